#include "common/cuda/stream.h"

#include "common/cuda/device.h"
#include "common/cuda/status.h"

namespace ketwork::cuda {

Stream::Stream(int device) : stream_(nullptr, Destroy{device}) {
  const DeviceScope scope(device);
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  stream_.reset(stream);
}

void Stream::synchronize() const {
  const DeviceScope scope(device());
  check(cudaStreamSynchronize(get()), "finish its work");
}

bool Stream::poll() const {
  const DeviceScope scope(device());
  const cudaError_t status = cudaStreamQuery(get());
  if (status == cudaErrorNotReady) return false;
  check(status, "finish its work");
  return true;
}

void Stream::waitFor(const Event& event) const {
  const DeviceScope scope(device());
  check(cudaStreamWaitEvent(get(), event.get(), 0), "order two streams");
}

void Stream::Destroy::operator()(cudaStream_t stream) const {
  const ReleaseScope scope(device);
  discard(cudaStreamSynchronize(stream));
  discard(cudaStreamDestroy(stream));
}

Event::Event(int device) : event_(nullptr, Destroy{device}) {
  const DeviceScope scope(device);
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "create an event");
  event_.reset(event);
}

void Event::record(const Stream& stream) const {
  const DeviceScope scope(stream.device());
  check(cudaEventRecord(get(), stream.get()), "record an event");
}

void Event::synchronize() const {
  const DeviceScope scope(event_.get_deleter().device);
  check(cudaEventSynchronize(get()), "finish its work");
}

void Event::Destroy::operator()(cudaEvent_t event) const {
  const ReleaseScope scope(device);
  discard(cudaEventDestroy(event));
}

}  // namespace ketwork::cuda
