#pragma once

#include "common/binding/exports.h"

namespace ketwork::linalg {

void exportLinearAlgebra(binding::Exports exports);

}  // namespace ketwork::linalg
