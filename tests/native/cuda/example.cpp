// A kernel can run under emulation only in the emulator's own addon, so the example's addon is compiled into that one.
#include "example.h"

#include "common/cuda/status.h"

#undef NAPI_MODULE_INIT
#define NAPI_MODULE_INIT() static napi_value initializeExample(napi_env env, napi_value exports)
#include "../../../examples/cuda-kernel/addon.cpp"  // NOLINT(bugprone-suspicious-include)

namespace ketwork::emulator {
namespace {

void setLast(const Napi::CallbackInfo& call) {
  const ketwork_state* state = ketwork_state_from(call.Env(), call[0]);
  if (state == nullptr) throw Napi::TypeError::New(call.Env(), "That is not a loan.");
  const double value = 2;
  double* last = static_cast<double*>(state->amplitudes) + 2 * state->num_amplitudes - 1;
  if (state->device == KETWORK_DEVICE_CPU) {
    *last = value;
    return;
  }
  auto* stream = static_cast<cudaStream_t>(state->stream);
  cuda::check(cudaMemcpyAsync(last, &value, sizeof value, cudaMemcpyHostToDevice, stream), "write an amplitude");
}

}  // namespace

Napi::Value loadExample(const binding::Arguments& arguments) {
  Napi::Object exports = Napi::Object::New(arguments.env());
  initializeExample(arguments.env(), exports);
  exports["setLast"] = Napi::Function::New(arguments.env(), setLast);
  return exports;
}

}  // namespace ketwork::emulator
