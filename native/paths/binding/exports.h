#pragma once

#include "common/binding/exports.h"

namespace ketwork::paths {

void exportPathFinders(binding::Exports exports);

}  // namespace ketwork::paths
