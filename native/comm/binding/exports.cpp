#include "comm/binding/exports.h"

#include <atomic>
#include <chrono>
#include <cstring>
#include <thread>
#include <unordered_map>
#include <utility>

#include "comm/binding/buffer_value.h"
#include "comm/link.h"
#include "comm/shared_library.h"
#include "common/error.h"
#include "common/memory.h"

namespace ketwork::comm {
namespace {

using binding::Arguments;
using binding::Value;
using Clock = std::chrono::steady_clock;

constexpr int64_t kMostPatientMicroseconds = 1000;

struct Message {
  Link::Request request;
  bool isReceive;
  /// For a native buffer. A typed array is kept alive by the caller.
  std::shared_ptr<void> owner;
};

/// MPI starts once in a process, and takes calls from one thread.
struct Session {
  std::atomic<std::thread::id> thread;
  std::unique_ptr<Link> link;
  std::unordered_map<int64_t, Message> messages;
  int64_t started = 0;
};

Session& session() {
  // Never destroyed: the library may write to an unfinished message until the process ends.
  static Session& instance = *new Session;
  return instance;
}

Link& openLink() {
  if (session().thread != std::this_thread::get_id() || !session().link) {
    throw Error("DISPOSED", "This thread has no open link to other ranks.");
  }
  return *session().link;
}

std::string sonameOf(const Arguments& arguments) {
  const Value value = arguments.at(0, "soname");
  std::string soname = value.string();
  if (soname.empty() || soname.find('\0') != std::string::npos) value.refuse("the name of a library");
  return soname;
}

Napi::Value identify(const Arguments& arguments) {
  const MpiIdentity identity = identifyMpi(sonameOf(arguments));
  Napi::Object result = Napi::Object::New(arguments.env());
  result["family"] = identity.family == MpiFamily::openMpi ? "openmpi" : "mpich";
  result["version"] = identity.version;
  return result;
}

Napi::Value open(const Arguments& arguments) {
  const std::string soname = sonameOf(arguments);
  const bool isExternal = arguments.at(1, "isExternal").boolean();
  std::thread::id nobody;
  if (!session().thread.compare_exchange_strong(nobody, std::this_thread::get_id())) {
    throw Error("UNSUPPORTED", "This process has opened a communication library already, and can open only one.");
  }
  try {
    session().link = isExternal ? openExternal(soname) : openMpi(soname);
  } catch (...) {
    session().thread = std::thread::id();
    throw;
  }
  const Link::Facts& facts = session().link->facts();
  Napi::Object result = Napi::Object::New(arguments.env());
  result["rank"] = facts.rank;
  result["size"] = facts.size;
  result["takesDeviceMemory"] = facts.takesDeviceMemory;
  return result;
}

Buffer wholeOf(const Value& data) {
  if (!data.raw().IsTypedArray()) return bufferFrom(data);
  const std::span<uint8_t> bytes = data.view<uint8_t>();
  return {reinterpret_cast<std::byte*>(bytes.data()), bytes.size(), kHost, nullptr};
}

/// Takes `(data, offset, bytes, peer, tag)`, and returns the number that `test` takes.
Napi::Value start(const Arguments& arguments, bool isReceive) {
  Link& link = openLink();
  const size_t bytes = arguments.at(2, "bytes").integer(0, Link::kMaxMessageBytes);
  Buffer part = partOf(wholeOf(arguments.at(0, "data")), arguments.at(1, "offset"), bytes);
  const int peer = static_cast<int>(arguments.at(3, "peer").integer(0, link.facts().size - 1));
  const int64_t wideTag = arguments.at(4, "tag").integer(0, Value::kMaxSafeInteger);
  // Tag 0 stays apart from all others, however few the library has.
  const int tag = wideTag == 0 ? 0 : static_cast<int>(1 + (wideTag - 1) % link.facts().maxTag);
  const std::span<std::byte> data(part.data, part.bytes);
  Link::Request request = isReceive ? link.startReceive(data, peer, tag) : link.startSend(data, peer, tag);
  session().messages[++session().started] = {request, isReceive, std::move(part.owner)};
  return Napi::Number::New(arguments.env(), static_cast<double>(session().started));
}

/// Offers the core to other processes between tests.
std::optional<size_t> testUntil(Link& link, const Message& message, Clock::time_point deadline) {
  while (true) {
    const std::optional<size_t> bytes = link.test(message.request, message.isReceive);
    if (bytes || Clock::now() >= deadline) return bytes;
    std::this_thread::yield();
  }
}

Napi::Value test(const Arguments& arguments) {
  Link& link = openLink();
  const std::chrono::microseconds patience(arguments.at(1, "microseconds").integer(0, kMostPatientMicroseconds));
  auto& messages = session().messages;
  const Value number = arguments.at(0, "message");
  // Taken out meanwhile, so that a request that has failed is never tested again.
  auto entry = messages.extract(number.integer(0, Value::kMaxSafeInteger));
  if (entry.empty()) number.refuse("an unfinished message");
  const std::optional<size_t> bytes = testUntil(link, entry.mapped(), Clock::now() + patience);
  if (bytes) return Napi::Number::New(arguments.env(), static_cast<double>(*bytes));
  messages.insert(std::move(entry));
  return arguments.env().Undefined();
}

Buffer allocateOnHost(size_t bytes, const Value& /*device*/) {
  requireMemory(static_cast<double>(bytes), "The buffer", "Send the data in parts.");
  return hostBuffer(bytes);
}

}  // namespace

void exportLink(binding::Exports exports) {
  exports.function("identify", identify);
  exports.function("isLoaded", [](const Arguments& arguments) {
    return Napi::Boolean::New(arguments.env(), SharedLibrary::isLoaded(sonameOf(arguments)));
  });
  exports.function("open", open);
  exports.function("send", [](const Arguments& arguments) { return start(arguments, false); });
  exports.function("receive", [](const Arguments& arguments) { return start(arguments, true); });
  exports.function("test", test);
  exports.function("wasClosedByOthers", [](const Arguments& arguments) {
    return Napi::Boolean::New(arguments.env(), openLink().wasClosedByOthers());
  });
  exports.function("abort", [](const Arguments& arguments) {
    openLink().abort(static_cast<int>(arguments.at(0, "exitCode").integer(1, 255)));
    return arguments.env().Undefined();
  });
  exports.function("close", [](const Arguments& arguments) {
    openLink();
    std::exchange(session().link, nullptr)->close();
    return arguments.env().Undefined();
  });
}

void exportHostBuffers(binding::Exports exports) {
  const auto read = [](const Buffer& source, std::byte* target) { std::memcpy(target, source.data, source.bytes); };
  const auto write = [](const Buffer& target, const std::byte* source) {
    std::memcpy(target.data, source, target.bytes);
  };
  exportBuffers(exports, {.allocate = allocateOnHost, .read = read, .write = write, .isDevice = false});
}

}  // namespace ketwork::comm
