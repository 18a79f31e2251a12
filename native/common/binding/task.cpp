#include "common/binding/task.h"

#include <exception>
#include <thread>

#include "common/binding/errors.h"

namespace ketwork::binding {
namespace {

/// A job has a thread of its own: on libuv's four, long jobs would hold up the application's file and DNS work.
class Job {
 public:
  Job(Napi::Env env, Task task) : task_(std::move(task)), deferred_(env) {}

  /// Takes over the job, which is freed when it has settled, or when its environment ends.
  static void start(Napi::Env env, std::unique_ptr<Job> job) {
    const napi_value name = Napi::String::New(env, "ketwork");
    const napi_status status = napi_create_threadsafe_function(env, nullptr, nullptr, name, 0, 1, job.get(), finalize,
                                                               job.get(), settle, &job->channel_);
    if (status != napi_ok) throw Napi::Error::New(env);
    Job* running = job.release();
    try {
      running->thread_ = std::thread([running] { running->run(); });
    } catch (...) {
      napi_release_threadsafe_function(running->channel_, napi_tsfn_abort);
      throw;
    }
  }

  Napi::Promise promise() const { return deferred_.Promise(); }
  std::shared_ptr<Progress> progress() const { return progress_; }

 private:
  void run() {
    try {
      finish_ = task_(*progress_);
    } catch (...) {
      failure_ = std::current_exception();
    }
    // Unlocks what the task held before JavaScript hears that it is done.
    task_ = nullptr;
    if (napi_call_threadsafe_function(channel_, nullptr, napi_tsfn_nonblocking) == napi_ok) {
      napi_release_threadsafe_function(channel_, napi_tsfn_release);
    }
  }

  static void settle(napi_env env, napi_value /*callback*/, void* context, void* /*data*/) {
    if (env == nullptr) return;
    try {
      static_cast<Job*>(context)->settleIn(env);
    } catch (const Napi::Error&) {
      // The worker is being terminated, and nobody is left to tell.
    }
  }

  void settleIn(Napi::Env env) {
    try {
      if (failure_) std::rethrow_exception(failure_);
      deferred_.Resolve(std::exchange(finish_, nullptr)(env));
    } catch (...) {
      deferred_.Reject(toJavaScriptError(env, std::current_exception()).Value());
    }
  }

  static void finalize(napi_env /*env*/, void* data, void* /*hint*/) {
    const std::unique_ptr<Job> job(static_cast<Job*>(data));
    job->progress_->cancel();
    if (job->thread_.joinable()) job->thread_.join();
  }

  Task task_;
  Finish finish_;
  std::exception_ptr failure_;
  std::shared_ptr<Progress> progress_ = std::make_shared<Progress>();
  Napi::Promise::Deferred deferred_;
  napi_threadsafe_function channel_ = nullptr;
  std::thread thread_;
};

}  // namespace

Napi::Value runNow(Napi::Env env, const Task& task) {
  Progress progress;
  return task(progress)(env);
}

Napi::Value startJob(Napi::Env env, Task task) {
  auto job = std::make_unique<Job>(env, std::move(task));
  const std::shared_ptr<Progress> progress = job->progress();
  Napi::Object controls = Napi::Object::New(env);
  controls["promise"] = job->promise();
  controls["cancel"] = Napi::Function::New(env, [progress](const Napi::CallbackInfo& /*info*/) { progress->cancel(); });
  controls["progress"] = Napi::Function::New(
      env, [progress](const Napi::CallbackInfo& info) { return Napi::Number::New(info.Env(), progress->fraction()); });
  Job::start(env, std::move(job));
  return controls;
}

}  // namespace ketwork::binding
