#pragma once

#include "common/binding/value.h"

namespace ketwork::emulator {

/// `planPasses(code, numQubits, isSingle)` plans gates on |0...0> as the CUDA engine does, without running them. For
/// each pass it gives the share of the state that is read and written.
Napi::Value planPasses(const binding::Arguments& arguments);

}  // namespace ketwork::emulator
