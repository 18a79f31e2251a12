#include "emulator/streams.h"

#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "emulator/arena.h"
#include "emulator/machine.h"

using namespace ketwork::emulator;

struct CUstream_st {
  int device = 0;
  std::deque<std::function<void()>> queue;
  uint64_t queued = 0;
  uint64_t finished = 0;
  /// How far a thread in the background has been asked to run.
  uint64_t requested = 0;
  bool isRunning = false;
};

namespace {

/// The point in a stream after its first `count` pieces of work.
struct Mark {
  std::shared_ptr<CUstream_st> stream;
  uint64_t count = 0;
};

/// The mutex guards every stream and event.
struct Streams {
  std::mutex mutex;
  std::condition_variable advanced;
  std::map<cudaStream_t, std::shared_ptr<CUstream_st>> live;
};

Streams& streams() {
  static auto* const instance = new Streams;
  return *instance;
}

cudaError_t markEnd(cudaStream_t stream, Mark& mark) {
  currentDevice();
  const std::lock_guard lock(streams().mutex);
  const auto found = streams().live.find(stream);
  if (found == streams().live.end()) {
    return fail(cudaErrorInvalidResourceHandle,
                "the stream is destroyed, or is the default one, which is not emulated");
  }
  mark = {found->second, stream->queued};
  return cudaSuccess;
}

void runTo(const Mark& mark) {
  CUstream_st& stream = *mark.stream;
  std::optional<Arena::Access> access;
  std::unique_lock lock(streams().mutex);
  while (stream.finished < mark.count) {
    if (stream.isRunning) {
      streams().advanced.wait(lock);
      continue;
    }
    const std::function<void()> work = std::move(stream.queue.front());
    stream.queue.pop_front();
    stream.isRunning = true;
    lock.unlock();
    if (!access) access.emplace();
    if (deviceStatus(stream.device) == cudaSuccess) work();
    lock.lock();
    stream.isRunning = false;
    // Device memory closes before a waiting host thread hears that the work is done.
    if (++stream.finished == mark.count) access.reset();
    streams().advanced.notify_all();
  }
}

}  // namespace

struct CUevent_st {
  int device = 0;
  Mark mark;

  Mark latest() const {
    const std::lock_guard lock(streams().mutex);
    return mark;
  }
};

cudaError_t ketwork::emulator::enqueue(cudaStream_t stream, std::function<void()> work) {
  Mark end;
  if (const cudaError_t status = markEnd(stream, end)) return status;
  if (stream->device != currentDevice()) {
    return fail(cudaErrorInvalidResourceHandle, "the stream does not belong to the current device");
  }
  if (const cudaError_t status = deviceStatus(stream->device)) return status;
  const std::lock_guard lock(streams().mutex);
  stream->queue.push_back(std::move(work));
  ++stream->queued;
  return cudaSuccess;
}

void ketwork::emulator::finishStreams(std::optional<int> device) {
  std::vector<Mark> ends;
  {
    const std::lock_guard lock(streams().mutex);
    for (const auto& [handle, stream] : streams().live) {
      if (!device || stream->device == *device) ends.push_back({stream, stream->queued});
    }
  }
  for (const Mark& end : ends) runTo(end);
}

cudaError_t cudaDeviceSynchronize() {
  finishStreams(currentDevice());
  return deviceStatus(currentDevice());
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  if (const cudaError_t status = deviceStatus(currentDevice())) return status;
  const auto created = std::make_shared<CUstream_st>();
  created->device = currentDevice();
  *stream = created.get();
  const std::lock_guard lock(streams().mutex);
  streams().live[*stream] = created;
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const cudaError_t status = cudaStreamSynchronize(stream);
  const std::lock_guard lock(streams().mutex);
  streams().live.erase(stream);
  return status;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  Mark end;
  if (const cudaError_t status = markEnd(stream, end)) return status;
  runTo(end);
  return deviceStatus(stream->device);
}

cudaError_t cudaStreamQuery(cudaStream_t stream) {
  Mark end;
  if (const cudaError_t status = markEnd(stream, end)) return status;
  const std::lock_guard lock(streams().mutex);
  if (stream->finished >= end.count) return deviceStatus(stream->device);
  if (stream->requested < end.count) {
    stream->requested = end.count;
    std::thread(runTo, end).detach();
  }
  return cudaErrorNotReady;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
  return enqueue(stream, [mark = event->latest()] {
    if (mark.stream) runTo(mark);
  });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
  if (const cudaError_t status = deviceStatus(currentDevice())) return status;
  *event = std::make_unique<CUevent_st>(CUevent_st{currentDevice(), {}}).release();
  return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  currentDevice();
  const std::unique_ptr<CUevent_st> destroyed(event);
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  Mark end;
  if (const cudaError_t status = markEnd(stream, end)) return status;
  if (event->device != stream->device) {
    return fail(cudaErrorInvalidResourceHandle, "the event and the stream belong to different devices");
  }
  const std::lock_guard lock(streams().mutex);
  event->mark = end;
  return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  currentDevice();
  const Mark mark = event->latest();
  if (mark.stream) runTo(mark);
  return deviceStatus(event->device);
}
