#pragma once

#include <napi.h>

#include <exception>

namespace ketwork::binding {

/// `factory(code, message, line)` makes the `KetworkError`s of this environment.
void setErrorFactory(Napi::Env env, Napi::Function factory);

Napi::Error toJavaScriptError(Napi::Env env, const std::exception_ptr& failure);

}  // namespace ketwork::binding
