#pragma once

#include "common/binding/exports.h"

namespace ketwork::chemistry {

void exportMapping(binding::Exports& exports);

}  // namespace ketwork::chemistry
