#pragma once

#include "common/binding/exports.h"

namespace ketwork::stabilizer {

void exportStabilizer(binding::Exports exports);

}  // namespace ketwork::stabilizer
