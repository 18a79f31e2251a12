#include <atomic>
#include <chrono>
#include <string>
#include <thread>

#include "common/cuda/buffer.h"
#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "common/error.h"
#include "include/ketwork_ring.cuh"
#include "realtime/cuda/packet_sum.h"

namespace ketwork::realtime {

class PinnedRing {
 public:
  explicit PinnedRing(std::span<int32_t> words) : ring_(Ring::describe(words.data(), words.size())) {
    requireArgument(ring_.capacity > 0, "The memory is not a ring of the shared-memory transport.");
    const cuda::DeviceScope scope(0);
    cuda::check(cudaHostRegister(words.data(), words.size_bytes(), cudaHostRegisterMapped), "pin a ring");
    registration_.reset(words.data());
    void* address = nullptr;
    cuda::check(cudaHostGetDevicePointer(&address, words.data(), 0), "map a ring");
    ring_.words = static_cast<uint32_t*>(address);
  }

  const Ring& ring() const { return ring_; }

 private:
  struct Unregister {
    void operator()(void* memory) const {
      const cuda::ReleaseScope scope(0);
      cuda::discard(cudaHostUnregister(memory));
    }
  };

  Ring ring_;
  std::unique_ptr<void, Unregister> registration_;
};

namespace {

constexpr unsigned kThreads = 64;

/// How the host and the running kernel talk.
struct Status {
  uint32_t mustStop;
  uint32_t replies;
  uint32_t hasOverflowed;
};

/// Thread 0 polls while the others wait at the barrier. False if the host has said to stop.
__device__ bool awaitTurn(const Ring& incoming, const Ring& outgoing, uint32_t count, volatile Status* status) {
  bool mustStop = false;
  if (threadIdx.x == 0) {
    while (true) {
      mustStop = status->mustStop != 0;
      if (mustStop || (incoming.has(count) && outgoing.hasRoom())) break;
      __nanosleep(200);
    }
  }
  return __syncthreads_or(mustStop) == 0;
}

__global__ void answerWithSums(Ring incoming, Ring outgoing, uint32_t count, uint32_t replies,
                               volatile Status* status) {
  for (uint32_t reply = 0; reply < replies && awaitTurn(incoming, outgoing, count, status); ++reply) {
    for (uint32_t word = 0; word < incoming.packetWords; ++word) {
      long long share = 0;
      for (uint32_t index = threadIdx.x; index < count; index += blockDim.x) share += incoming.packet(index)[word];
      // Its barriers also keep every thread's reads ahead of the release below.
      const long long sum = cuda::blockReduce(share);
      if (sum < INT32_MIN || sum > INT32_MAX) {
        if (threadIdx.x == 0) status->hasOverflowed = 1;
        return;
      }
      if (threadIdx.x == 0) outgoing.draft()[word] = static_cast<int32_t>(sum);
    }
    if (threadIdx.x == 0) {
      outgoing.send();
      incoming.release(count);
      status->replies = reply + 1;
    }
  }
}

}  // namespace

std::shared_ptr<PinnedRing> pinRing(std::span<int32_t> words) {
  return std::make_shared<PinnedRing>(words);
}

void sumPackets(const PinnedRing& incoming, const PinnedRing& outgoing, uint32_t packetsPerReply, uint32_t replies,
                Progress& progress) {
  requireArgument(packetsPerReply <= incoming.ring().capacity, "The ring cannot hold packetsPerReply packets.");
  requireArgument(incoming.ring().packetWords == outgoing.ring().packetWords, "The rings' packets differ in size.");
  const cuda::PinnedBuffer<Status> memory(1);
  Status& status = *memory.data();
  status = {};
  const cuda::Stream stream;
  cuda::launch(answerWithSums, {1, kThreads}, stream, incoming.ring(), outgoing.ring(), packetsPerReply, replies,
               memory.mapped());
  try {
    while (!stream.poll()) {
      progress.throwIfCancelled();
      progress.report(static_cast<double>(std::atomic_ref(status.replies).load()) / replies);
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  } catch (...) {
    // Destroying the stream waits for the kernel.
    std::atomic_ref(status.mustStop).store(1);
    throw;
  }
  if (status.hasOverflowed == 0) return;
  const std::string reply = std::to_string(status.replies);
  throw Error("LIMIT_EXCEEDED", "A sum in reply " + reply + " is out of its field's range. Its packets still wait.");
}

}  // namespace ketwork::realtime
