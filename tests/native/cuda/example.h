#pragma once

#include "common/binding/value.h"

namespace ketwork::emulator {

/// The exports of examples/cuda-kernel, and `setLast(loan)`, which makes the last amplitude of a double state 2i.
Napi::Value loadExample(const binding::Arguments& arguments);

}  // namespace ketwork::emulator
