#pragma once

#include <memory>

#include "common/binding/exports.h"
#include "common/binding/handle.h"
#include "statevector/state.h"

namespace ketwork::statevector {

using StateHandle = binding::Handle<State>;

/// The most qubits of a density matrix that is handed to JavaScript.
constexpr size_t kMaxMatrixQubits = 15;

inline std::shared_ptr<State> lockState(const binding::Arguments& arguments) {
  return StateHandle::from(arguments.at(0, "state")).lock();
}

inline Napi::Value wrapState(Napi::Env env, const std::shared_ptr<State>& state) {
  return StateHandle::wrap(env, state, state->bytes());
}

/// A scratch state is sure to be disposed of, so V8 is not told its size, which would only set off a full collection.
inline Napi::Value wrapNewState(const std::shared_ptr<State>& state, const binding::Value& isScratch) {
  const bool isCounted = isScratch.isUndefined() || !isScratch.boolean();
  return StateHandle::wrap(isScratch.raw().Env(), state, isCounted ? state->bytes() : 0);
}

}  // namespace ketwork::statevector
