#pragma once

#include <napi.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>

#include "common/binding/value.h"
#include "common/error.h"

namespace ketwork::binding {

/// A C++ object that JavaScript holds as an opaque value. It is freed by `dispose`, or else by the garbage collector,
/// which is told its size. A job that is using it keeps it alive through either.
template <typename T>
class Handle {
 public:
  static Napi::Value wrap(Napi::Env env, std::shared_ptr<T> object, size_t bytes) {
    auto handle = std::make_unique<Handle>();
    handle->object_ = std::move(object);
    const Napi::Object holder = Napi::Object::New(env);
    if (napi_wrap(env, holder, handle.get(), destroy, nullptr, nullptr) != napi_ok) throw Napi::Error::New(env);
    handle.release()->setBytes(env, bytes);
    const napi_type_tag tag = typeTag();
    holder.TypeTag(&tag);
    return holder;
  }

  /// The reference is valid until JavaScript next runs.
  static Handle& from(const Value& value) {
    thread_local Handle disposed;
    void* handle = nullptr;
    return napi_unwrap(value.raw().Env(), holderOf(value), &handle) == napi_ok ? *static_cast<Handle*>(handle)
                                                                               : disposed;
  }

  /// Leaves nothing for a finalizer, which would wait until the event loop turns.
  static void dispose(const Value& value) {
    const Napi::Env env = value.raw().Env();
    void* handle = nullptr;
    if (napi_remove_wrap(env, holderOf(value), &handle) == napi_ok) destroy(env, handle, nullptr);
  }

  /// For the `const` methods of an object that never changes, which any number of jobs may use at once.
  std::shared_ptr<T> share() const {
    if (!object_) throw Error("DISPOSED", "This object was disposed of; make a new one.");
    return object_;
  }

  /// Sole use, until the last copy of the pointer is dropped.
  std::shared_ptr<T> lock() const {
    std::shared_ptr<T> object = share();
    if (busy_->exchange(true)) {
      throw Error("BUSY", "An asynchronous job is using this object; await that job first.");
    }
    return {object.get(), [object, busy = busy_](T* /*borrowed*/) { *busy = false; }};
  }

  void setBytes(Napi::Env env, size_t bytes) {
    int64_t total = 0;
    napi_adjust_external_memory(env, static_cast<int64_t>(bytes) - bytes_, &total);
    bytes_ = static_cast<int64_t>(bytes);
  }

 private:
  static Napi::Object holderOf(const Value& value) {
    const napi_type_tag tag = typeTag();
    if (!value.raw().IsObject() || !value.raw().As<Napi::Object>().CheckTypeTag(&tag)) {
      value.refuse("a native object of the right kind");
    }
    return value.raw().As<Napi::Object>();
  }

  static void destroy(napi_env env, void* handle, void* /*hint*/) {
    std::unique_ptr<Handle>(static_cast<Handle*>(handle))->setBytes(env, 0);
  }

  /// Unique to `T` in this copy of this addon, because it holds the address of a static.
  static napi_type_tag typeTag() {
    static char anchor = 0;
    return {0x6b6574776f726b, reinterpret_cast<uintptr_t>(&anchor)};
  }

  std::shared_ptr<T> object_;
  std::shared_ptr<std::atomic<bool>> busy_ = std::make_shared<std::atomic<bool>>(false);
  int64_t bytes_ = 0;
};

/// Exported as `disposeX(handle)`; calling it twice is harmless.
template <typename T>
Napi::Value disposeHandle(const Arguments& arguments) {
  Handle<T>::dispose(arguments.at(0, "handle"));
  return arguments.env().Undefined();
}

}  // namespace ketwork::binding
