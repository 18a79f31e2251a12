#include "common/binding/value.h"

#include <cmath>

#include "common/error.h"
#include "common/memory.h"

namespace ketwork::binding {
namespace {

const char* describe(napi_typedarray_type type) {
  switch (type) {
    case napi_uint8_array:
      return "a Uint8Array";
    case napi_int32_array:
      return "an Int32Array";
    case napi_uint32_array:
      return "a Uint32Array";
    case napi_float32_array:
      return "a Float32Array";
    default:
      return "a Float64Array";
  }
}

}  // namespace

void Value::refuse(const std::string& expected) const {
  throw Error("INVALID_ARGUMENT", "`" + std::string(name_) + "` must be " + expected + ".");
}

bool Value::boolean() const {
  if (!value_.IsBoolean()) refuse("true or false");
  return value_.As<Napi::Boolean>().Value();
}

double Value::number() const {
  const double number = value_.IsNumber() ? value_.As<Napi::Number>().DoubleValue() : NAN;
  if (!std::isfinite(number)) refuse("a finite number");
  return number;
}

int64_t Value::integer(int64_t lowest, int64_t highest) const {
  const double number = value_.IsNumber() ? value_.As<Napi::Number>().DoubleValue() : NAN;
  const bool inRange = number >= static_cast<double>(lowest) && number <= static_cast<double>(highest);
  if (!inRange || number != std::floor(number)) {
    refuse("an integer from " + std::to_string(lowest) + " to " + std::to_string(highest));
  }
  return static_cast<int64_t>(number);
}

std::string Value::string() const {
  if (!value_.IsString()) refuse("a string");
  return value_.As<Napi::String>().Utf8Value();
}

Napi::Function Value::function() const {
  if (!value_.IsFunction()) refuse("a function");
  return value_.As<Napi::Function>();
}

Value Value::field(const char* name) const {
  if (!value_.IsObject()) refuse("an object");
  return {value_.As<Napi::Object>().Get(name), name};
}

std::vector<Value> Value::members() const {
  if (!value_.IsArray()) refuse("an array");
  const auto array = value_.As<Napi::Array>();
  std::vector<Value> members;
  for (uint32_t index = 0; index < array.Length(); ++index) {
    members.emplace_back(array.Get(index), name_);
    if (members.back().isUndefined()) refuse("an array with no gaps");
  }
  return members;
}

void* Value::typedArrayData(napi_typedarray_type type, size_t& length) const {
  napi_typedarray_type actual = napi_int8_array;
  void* data = nullptr;
  const napi_status status = napi_get_typedarray_info(value_.Env(), value_, &actual, &length, &data, nullptr, nullptr);
  if (status != napi_ok || actual != type) refuse(describe(type));
  return data;
}

void requireTypedArrayFits(size_t length, size_t elementBytes) {
  // The limit of Node 20; later versions allow more.
  constexpr double kMaxBytes = 0x1p32;
  const double bytes = static_cast<double>(length) * static_cast<double>(elementBytes);
  if (bytes > kMaxBytes) {
    throw Error("OUT_OF_MEMORY", "The result has " + formatBytes(bytes) + ", over 4 GiB. Ask for it in parts.");
  }
  requireMemory(bytes, "The result", "Ask for it in parts.");
}

}  // namespace ketwork::binding
