// A kernel can run under emulation only in the emulator's own addon, so the example's addon is compiled into that one.
#include "example.h"

#undef NAPI_MODULE_INIT
#define NAPI_MODULE_INIT() napi_value ketwork::emulator::initializeExample(napi_env env, napi_value exports)
#include "../../../examples/cuda-kernel/addon.cpp"  // NOLINT(bugprone-suspicious-include)
