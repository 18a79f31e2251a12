#pragma once

#include <napi.h>

#include <functional>
#include <memory>
#include <utility>

#include "common/progress.h"

namespace ketwork::binding {

/// Turns what a task computed into a JavaScript value, on the main thread.
using Finish = std::function<Napi::Value(Napi::Env)>;

/// Work that can run off the main thread, and so holds no JavaScript value and no view of one.
using Task = std::function<Finish(Progress&)>;

/// A task that runs `work(progress)` and later hands its result to `convert(env, result)`.
template <typename Work, typename Convert>
Task makeTask(Work work, Convert convert) {
  return [work = std::move(work), convert](Progress& progress) mutable -> Finish {
    auto result = std::make_shared<decltype(work(progress))>(work(progress));
    return [result, convert](Napi::Env env) -> Napi::Value { return convert(env, *result); };
  };
}

/// A task whose result is `undefined`.
template <typename Work>
Task makeTask(Work work) {
  return [work = std::move(work)](Progress& progress) mutable -> Finish {
    work(progress);
    return [](Napi::Env env) { return env.Undefined(); };
  };
}

Napi::Value runNow(Napi::Env env, const Task& task);

/// Returns `{ promise, cancel(), progress() }`, the `NativeJob` of native/job.ts.
Napi::Value startJob(Napi::Env env, Task task);

}  // namespace ketwork::binding
