#pragma once

#include <napi.h>

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "statevector/sliced/ranks.h"

namespace ketwork::statevector {

/// Carries the messages of sliced states to JavaScript, where the communicators are.
class Courier : public std::enable_shared_from_this<Courier> {
 public:
  /// It works for as long as the environment lives.
  static std::shared_ptr<Courier> create(Napi::Env env);

  /// From a job's thread, the exchange calls `deliver(peer, send, receive, done)` and waits for `done(failure?)`. On
  /// JavaScript's own thread it leaves out `done`, and must be over when the call returns.
  Exchange exchangeThrough(Napi::Function deliver);

 private:
  using Chore = std::function<void(Napi::Env)>;
  struct Outcome;

  static void runChore(napi_env env, napi_value callback, void* context, void* chore);
  static void close(void* keeper);

  bool isAtHome() const { return std::this_thread::get_id() == home_; }
  /// Queues work for JavaScript's thread, unless that has ended.
  void post(Chore chore);
  void exchange(napi_ref deliver, int peer, const comm::Buffer& send, const comm::Buffer& receive);
  void release(napi_ref deliver);

  std::thread::id home_ = std::this_thread::get_id();
  napi_env env_ = nullptr;
  napi_threadsafe_function queue_ = nullptr;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool isClosed_ = false;
};

}  // namespace ketwork::statevector
