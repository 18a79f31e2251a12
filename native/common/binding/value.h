#pragma once

#include <napi.h>

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace ketwork::binding {

template <typename T>
constexpr napi_typedarray_type typedArrayType() {
  if constexpr (std::is_same_v<T, uint8_t>) {
    return napi_uint8_array;
  } else if constexpr (std::is_same_v<T, int32_t>) {
    return napi_int32_array;
  } else if constexpr (std::is_same_v<T, uint32_t>) {
    return napi_uint32_array;
  } else if constexpr (std::is_same_v<T, float>) {
    return napi_float32_array;
  } else {
    static_assert(std::is_same_v<T, double>);
    return napi_float64_array;
  }
}

/// A value from JavaScript. Each way of reading it checks type and range, and throws `INVALID_ARGUMENT` with its name.
class Value {
 public:
  static constexpr int64_t kMaxSafeInteger = (int64_t{1} << 53) - 1;

  Value(Napi::Value value, const char* name) : value_(value), name_(name) {}

  Napi::Value raw() const { return value_; }
  bool isUndefined() const { return value_.IsUndefined(); }

  bool boolean() const;
  /// Finite.
  double number() const;
  int64_t integer(int64_t lowest, int64_t highest) const;
  uint64_t seed() const { return integer(0, kMaxSafeInteger); }
  std::string string() const;
  Napi::Function function() const;
  Value field(const char* name) const;
  /// The members of an ordinary array.
  std::vector<Value> members() const;

  /// A typed array's own memory, valid only until JavaScript next runs: it can then be changed or detached.
  template <typename T>
  std::span<T> view() const {
    size_t length = 0;
    void* data = typedArrayData(typedArrayType<std::remove_const_t<T>>(), length);
    return {static_cast<T*>(data), length};
  }

  /// A typed array's contents, for work that runs off the main thread.
  template <typename T>
  std::vector<T> copy() const {
    const std::span<const T> source = view<const T>();
    return {source.begin(), source.end()};
  }

  [[noreturn]] void refuse(const std::string& expected) const;

 private:
  void* typedArrayData(napi_typedarray_type type, size_t& length) const;

  Napi::Value value_;
  const char* name_;
};

class Arguments {
 public:
  explicit Arguments(const Napi::CallbackInfo& info) : info_(info) {}

  Napi::Env env() const { return info_.Env(); }
  Value at(size_t index, const char* name) const { return {info_[index], name}; }

 private:
  const Napi::CallbackInfo& info_;
};

/// Throws `OUT_OF_MEMORY` where V8 would end the process.
void requireTypedArrayFits(size_t length, size_t elementBytes);

template <typename T>
Napi::TypedArrayOf<T> newTypedArray(Napi::Env env, size_t length) {
  requireTypedArrayFits(length, sizeof(T));
  return Napi::TypedArrayOf<T>::New(env, length, typedArrayType<T>());
}

template <typename Container>
Napi::Value toTypedArray(Napi::Env env, const Container& values) {
  using T = typename Container::value_type;
  auto array = newTypedArray<T>(env, values.size());
  if (!values.empty()) std::memcpy(array.Data(), values.data(), values.size() * sizeof(T));
  return array;
}

}  // namespace ketwork::binding
