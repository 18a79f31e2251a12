#include "statevector/binding/courier.h"

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "comm/binding/buffer_value.h"
#include "common/error.h"

namespace ketwork::statevector {
namespace {

Napi::Function functionOf(Napi::Env env, napi_ref reference) {
  napi_value function = nullptr;
  if (napi_get_reference_value(env, reference, &function) != napi_ok) throw Napi::Error::New(env);
  return {env, function};
}

std::vector<napi_value> argumentsFor(Napi::Env env, int peer, const comm::Buffer& send, const comm::Buffer& receive) {
  return {Napi::Number::New(env, peer), comm::wrapBuffer(env, send), comm::wrapBuffer(env, receive)};
}

}  // namespace

struct Courier::Outcome {
  bool isKnown = false;
  std::optional<std::string> failure;
};

std::shared_ptr<Courier> Courier::create(Napi::Env env) {
  auto courier = std::make_shared<Courier>();
  courier->env_ = env;
  const napi_status status =
      napi_create_threadsafe_function(env, nullptr, nullptr, Napi::String::New(env, "ketwork"), 0, 1, nullptr, nullptr,
                                      nullptr, runChore, &courier->queue_);
  if (status != napi_ok) throw Napi::Error::New(env);
  napi_unref_threadsafe_function(env, courier->queue_);
  // An environment that ends waits for its jobs, so they must first stop waiting for it.
  napi_add_env_cleanup_hook(env, close, std::make_unique<std::shared_ptr<Courier>>(courier).release());
  return courier;
}

void Courier::close(void* keeper) {
  const std::unique_ptr<std::shared_ptr<Courier>> kept(static_cast<std::shared_ptr<Courier>*>(keeper));
  Courier& courier = **kept;
  const std::lock_guard lock(courier.mutex_);
  courier.isClosed_ = true;
  courier.changed_.notify_all();
}

void Courier::runChore(napi_env env, napi_value /*callback*/, void* /*context*/, void* chore) {
  const std::unique_ptr<Chore> posted(static_cast<Chore*>(chore));
  if (env != nullptr) (*posted)(env);
}

void Courier::post(Chore chore) {
  auto posted = std::make_unique<Chore>(std::move(chore));
  const std::lock_guard lock(mutex_);
  if (isClosed_) return;
  isClosed_ = napi_call_threadsafe_function(queue_, posted.get(), napi_tsfn_nonblocking) != napi_ok;
  if (!isClosed_) std::ignore = posted.release();
}

Exchange Courier::exchangeThrough(Napi::Function deliver) {
  napi_ref reference = nullptr;
  if (napi_create_reference(env_, deliver, 1, &reference) != napi_ok) throw Napi::Error::New(env_);
  const std::shared_ptr<napi_ref__> kept(reference, std::bind_front(&Courier::release, shared_from_this()));
  return [this, kept](int peer, const comm::Buffer& send, const comm::Buffer& receive) {
    exchange(kept.get(), peer, send, receive);
  };
}

void Courier::release(napi_ref deliver) {
  if (!isAtHome()) return post([deliver](Napi::Env env) { napi_delete_reference(env, deliver); });
  // An environment that has ended frees its references itself.
  const std::lock_guard lock(mutex_);
  if (!isClosed_) napi_delete_reference(env_, deliver);
}

void Courier::exchange(napi_ref deliver, int peer, const comm::Buffer& send, const comm::Buffer& receive) {
  if (isAtHome()) {
    const Napi::HandleScope scope(env_);
    functionOf(env_, deliver).Call(argumentsFor(env_, peer, send, receive));
    return;
  }
  const auto outcome = std::make_shared<Outcome>();
  const auto finish = [self = shared_from_this(), outcome](std::optional<std::string> failure) {
    const std::lock_guard lock(self->mutex_);
    *outcome = {true, std::move(failure)};
    self->changed_.notify_all();
  };
  post([=](Napi::Env env) {
    try {
      std::vector<napi_value> arguments = argumentsFor(env, peer, send, receive);
      arguments.push_back(Napi::Function::New(env, [finish](const Napi::CallbackInfo& info) {
        finish(info[0].IsString() ? std::optional(info[0].As<Napi::String>().Utf8Value()) : std::nullopt);
      }));
      functionOf(env, deliver).Call(arguments);
    } catch (const Napi::Error&) {
      finish("A message to another rank could not be started.");
    }
  });
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return outcome->isKnown || isClosed_; });
  if (!outcome->isKnown) throw Error("ABORTED", "The job's JavaScript environment has ended.");
  if (const std::optional<std::string>& failure = outcome->failure) throw Error("COMM_FAILED", *failure);
}

}  // namespace ketwork::statevector
