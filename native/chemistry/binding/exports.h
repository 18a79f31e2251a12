#pragma once

#include "common/binding/exports.h"

namespace ketwork::chemistry {

void exportChemistry(binding::Exports exports);

}  // namespace ketwork::chemistry
