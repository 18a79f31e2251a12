#include <atomic>
#include <thread>

#include "common/cuda/buffer.h"
#include "common/cuda/launch.cuh"
#include "scenarios/scenario.h"

// Where a scenario takes a flag, 1 makes the wait that it needs and 0 forgets it.
namespace ketwork::emulator {
namespace {

using namespace cuda;

__global__ void store(double* target, double value) {
  *target = value;
}

Numbers readBackPinned(const Numbers& input) {
  const Stream stream;
  const DeviceBuffer<double> buffer(stream, 1);
  const PinnedBuffer<double> result(1);
  launch(store, {}, stream, buffer.data(), 7);
  buffer.queueDownload(stream, result.span());
  if (input.at(0) == 1) stream.synchronize();
  return {*result.data()};
}

Numbers reusePinnedSource(const Numbers& input) {
  const Stream stream;
  DeviceBuffer<double> buffer(stream, 1);
  const PinnedBuffer<double> source(1);
  const Event copied;
  *source.data() = 7;
  buffer.upload(stream, source.span());
  copied.record(stream);
  if (input.at(0) == 1) copied.synchronize();
  *source.data() = 8;
  return buffer.download(stream);
}

/// The second number is the consumer's device.
Numbers crossStreams(const Numbers& input) {
  const Stream producer;
  const Stream consumer(static_cast<int>(input.at(1)));
  const DeviceBuffer<double> produced(producer, 1);
  DeviceBuffer<double> consumed(consumer, 1);
  const Event ready;
  launch(store, {}, producer, produced.data(), 7);
  ready.record(producer);
  if (input.at(0) == 1) consumer.waitFor(ready);
  consumed.copyFrom(consumer, produced, 1);
  return consumed.download(consumer);
}

Numbers recordOnOtherDevice(const Numbers& /*input*/) {
  Event(1).record(Stream(0));
  return {};
}

struct Mailbox {
  unsigned requests;
  unsigned replies;
  double value;
};

__global__ void serveSquares(volatile Mailbox* mailbox, unsigned count) {
  for (unsigned served = 0; served < count; ++served) {
    while (mailbox->requests == served) __nanosleep(100);
    __threadfence_system();
    mailbox->value = mailbox->value * mailbox->value;
    __threadfence_system();
    mailbox->replies = served + 1;
  }
}

/// One kernel answers every request, while the host also runs other kernels on another stream.
Numbers converse(const Numbers& input) {
  const Stream server;
  const Stream other;
  const DeviceBuffer<double> scratch(other, 1);
  const PinnedBuffer<Mailbox> memory(1);
  Mailbox& mailbox = *memory.data();
  mailbox = {};
  launch(serveSquares, {}, server, memory.mapped(), input.size());
  server.poll();
  Numbers replies;
  for (const double request : input) {
    launch(store, {}, other, scratch.data(), request);
    mailbox.value = scratch.download(other).at(0);
    const unsigned sent = ++std::atomic_ref(mailbox.requests);
    while (std::atomic_ref(mailbox.replies) != sent) std::this_thread::yield();
    replies.push_back(mailbox.value);
  }
  while (!server.poll()) std::this_thread::yield();
  return replies;
}

}  // namespace

Scenarios streamScenarios() {
  return {
      {"readBackPinned", readBackPinned},
      {"reusePinnedSource", reusePinnedSource},
      {"crossStreams", crossStreams},
      {"recordOnOtherDevice", recordOnOtherDevice},
      {"converse", converse},
  };
}

}  // namespace ketwork::emulator
