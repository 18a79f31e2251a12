#include "common/cuda/stream.h"

#include "common/cuda/device.h"
#include "common/cuda/status.h"

namespace ketwork::cuda {

Stream::Stream(int device) : device_(device) {
  const DeviceScope scope(device);
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  stream_.reset(stream);
}

void Stream::synchronize() const {
  check(cudaStreamSynchronize(get()), "finish its work");
}

bool Stream::poll() const {
  const cudaError_t status = cudaStreamQuery(get());
  if (status == cudaErrorNotReady) return false;
  check(status, "finish its work");
  return true;
}

void Stream::waitFor(const Event& event) const {
  const DeviceScope scope(device_);
  check(cudaStreamWaitEvent(get(), event.get(), 0), "order two streams");
}

void Stream::Destroy::operator()(cudaStream_t stream) const {
  discard(cudaStreamSynchronize(stream));
  discard(cudaStreamDestroy(stream));
}

Event::Event(int device) {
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
  check(cudaEventSynchronize(get()), "finish its work");
}

void Event::Destroy::operator()(cudaEvent_t event) const {
  discard(cudaEventDestroy(event));
}

}  // namespace ketwork::cuda
