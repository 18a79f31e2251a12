#include "comm/binding/buffer_value.h"

#include <memory>
#include <utility>

#include "common/error.h"

namespace ketwork::comm {
namespace {

using binding::Arguments;
using binding::Value;

// Fixed, where a `Handle`'s is each addon's own. Change it with the layout of `Held`.
constexpr napi_type_tag kBufferTag = {0x6b6574776f726b00, 0x6275666665720001};

struct Held {
  Buffer buffer;
  int64_t ownBytes;
};

void tellCollector(napi_env env, int64_t change) {
  int64_t total = 0;
  if (change != 0) napi_adjust_external_memory(env, change, &total);
}

void destroy(napi_env env, void* held, void* /*hint*/) {
  tellCollector(env, -std::unique_ptr<Held>(static_cast<Held*>(held))->ownBytes);
}

Napi::Object holderOf(const Value& value) {
  if (!value.raw().IsObject() || !value.raw().As<Napi::Object>().CheckTypeTag(&kBufferTag)) {
    value.refuse("the handle of a native buffer");
  }
  return value.raw().As<Napi::Object>();
}

Napi::Value describe(const Arguments& arguments) {
  const Buffer buffer = bufferFrom(arguments.at(0, "buffer"));
  Napi::Object description = Napi::Object::New(arguments.env());
  description["byteLength"] = static_cast<double>(buffer.bytes);
  description["device"] = buffer.device;
  return description;
}

Napi::Value dispose(const Arguments& arguments) {
  void* held = nullptr;
  const Napi::Env env = arguments.env();
  if (napi_remove_wrap(env, holderOf(arguments.at(0, "buffer")), &held) == napi_ok) destroy(env, held, nullptr);
  return env.Undefined();
}

/// Exports `name(buffer, offset, bytes)`, which copies one way or the other.
template <typename Copy>
void exportCopy(binding::Exports& exports, const char* name, bool isDevice, Copy copy) {
  exports.function(name, [isDevice, copy](const Arguments& arguments) {
    const std::span<uint8_t> bytes = arguments.at(2, "bytes").view<uint8_t>();
    const Buffer part = partOf(bufferFrom(arguments.at(0, "buffer")), arguments.at(1, "offset"), bytes.size());
    requireArgument((part.device != kHost) == isDevice, "The buffer is in another kind of memory.");
    if (!bytes.empty()) copy(part, reinterpret_cast<std::byte*>(bytes.data()));
    return arguments.env().Undefined();
  });
}

}  // namespace

Napi::Value wrapBuffer(Napi::Env env, Buffer buffer, size_t ownBytes) {
  auto held = std::make_unique<Held>(Held{std::move(buffer), static_cast<int64_t>(ownBytes)});
  const Napi::Object holder = Napi::Object::New(env);
  if (napi_wrap(env, holder, held.get(), destroy, nullptr, nullptr) != napi_ok) throw Napi::Error::New(env);
  tellCollector(env, held.release()->ownBytes);
  holder.TypeTag(&kBufferTag);
  return holder;
}

Buffer bufferFrom(const Value& value) {
  void* held = nullptr;
  if (napi_unwrap(value.raw().Env(), holderOf(value), &held) != napi_ok) {
    throw Error("DISPOSED", "This buffer was disposed of; make a new one.");
  }
  return static_cast<Held*>(held)->buffer;
}

Buffer partOf(Buffer buffer, const Value& offset, size_t bytes) {
  requireArgument(bytes <= buffer.bytes, "The range does not fit in the buffer.");
  buffer.data += offset.integer(0, static_cast<int64_t>(buffer.bytes - bytes));
  buffer.bytes = bytes;
  return buffer;
}

void exportBuffers(binding::Exports exports, const MemoryAccess& access) {
  exports.function("allocate", [allocate = access.allocate](const Arguments& arguments) {
    const size_t bytes = arguments.at(0, "byteLength").integer(0, Value::kMaxSafeInteger);
    return wrapBuffer(arguments.env(), allocate(bytes, arguments.at(1, "deviceId")), bytes);
  });
  exports.function("describe", describe);
  exports.function("dispose", dispose);
  exportCopy(exports, "read", access.isDevice, access.read);
  exportCopy(exports, "write", access.isDevice, access.write);
}

}  // namespace ketwork::comm
