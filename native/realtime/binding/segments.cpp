#include "common/binding/handle.h"
#include "realtime/binding/exports.h"
#include "realtime/segment.h"

namespace ketwork::realtime {
namespace {

using binding::Arguments;
using SegmentHandle = binding::Handle<Segment>;

std::shared_ptr<Segment> segmentOf(const Arguments& arguments) {
  return SegmentHandle::from(arguments.at(0, "segment")).share();
}

size_t wordOf(const Arguments& arguments, const Segment& segment) {
  return arguments.at(1, "word").integer(0, static_cast<int64_t>(segment.words().size()) - 1);
}

Napi::Value openSegment(const Arguments& arguments) {
  const std::string path = arguments.at(0, "path").string();
  auto segment = std::make_shared<Segment>(path, arguments.at(1, "isOwner").boolean());
  const std::span<int32_t> words = segment->words();
  const auto keepAddresses = [addresses = segment->addresses()](Napi::Env /*env*/, void* /*data*/) {};
  Napi::Object opened = Napi::Object::New(arguments.env());
  opened["buffer"] = Napi::ArrayBuffer::New(arguments.env(), words.data(), words.size_bytes(), keepAddresses);
  opened["handle"] = SegmentHandle::wrap(arguments.env(), std::move(segment), words.size_bytes());
  return opened;
}

}  // namespace

void exportSegments(binding::Exports exports) {
  exports.function("open", openSegment);
  exports.function("close", binding::disposeHandle<Segment>);
  exports.function("isOwnerAlive", [](const Arguments& arguments) {
    return Napi::Boolean::New(arguments.env(), segmentOf(arguments)->isOwnerAlive());
  });
  exports.function("sleep", [](const Arguments& arguments) {
    const std::shared_ptr<Segment> segment = segmentOf(arguments);
    const auto expected = static_cast<int32_t>(arguments.at(2, "expected").integer(INT32_MIN, INT32_MAX));
    // A worker cannot be terminated while it sleeps, so one sleep is short.
    const std::chrono::microseconds limit(arguments.at(3, "microseconds").integer(0, 100'000));
    segment->sleep(wordOf(arguments, *segment), expected, limit);
    return arguments.env().Undefined();
  });
  exports.function("wake", [](const Arguments& arguments) {
    const std::shared_ptr<Segment> segment = segmentOf(arguments);
    segment->wake(wordOf(arguments, *segment));
    return arguments.env().Undefined();
  });
}

}  // namespace ketwork::realtime
