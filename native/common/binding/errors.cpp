#include "common/binding/errors.h"

#include <memory>
#include <new>
#include <stdexcept>

#include "common/error.h"

namespace ketwork::binding {
namespace {

Napi::Error makeError(Napi::Env env, const char* code, const char* message, int line = 0) {
  const auto* factory = env.GetInstanceData<Napi::FunctionReference>();
  if (factory == nullptr) return Napi::Error::New(env, message);
  const Napi::Value lineValue = line > 0 ? Napi::Number::New(env, line) : env.Undefined();
  return {env, factory->Call({Napi::String::New(env, code), Napi::String::New(env, message), lineValue})};
}

}  // namespace

void setErrorFactory(Napi::Env env, Napi::Function factory) {
  if (auto* present = env.GetInstanceData<Napi::FunctionReference>()) {
    *present = Napi::Persistent(factory);
  } else {
    env.SetInstanceData(std::make_unique<Napi::FunctionReference>(Napi::Persistent(factory)).release());
  }
}

Napi::Error toJavaScriptError(Napi::Env env, const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Error& error) {
    return makeError(env, error.code(), error.what(), error.line());
  } catch (const std::bad_alloc&) {
    return makeError(env, "OUT_OF_MEMORY", "The job ran out of memory. Make it smaller, or free some memory.");
  } catch (const std::length_error&) {
    return makeError(env, "OUT_OF_MEMORY", "The job needs an array that is too large. Make the job smaller.");
  } catch (const std::exception& error) {
    return makeError(env, "INTERNAL", error.what());
  }
}

}  // namespace ketwork::binding
