#pragma once

#include "common/binding/value.h"

namespace ketwork::emulator {

/// The exports of examples/cuda-kernel, and `setLast(loan)`, which makes the last amplitude of a double state 2i.
Napi::Value loadExample(const binding::Arguments& arguments);

/// The exports of the addon of examples/plugins/union-find.
Napi::Value loadUnionFind(const binding::Arguments& arguments);

}  // namespace ketwork::emulator
