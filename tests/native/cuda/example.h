#pragma once

#include <node_api.h>

namespace ketwork::emulator {

/// Fills `exports` as the addon of examples/cuda-kernel does.
napi_value initializeExample(napi_env env, napi_value exports);

}  // namespace ketwork::emulator
