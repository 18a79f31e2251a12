#pragma once

#include <cuda_runtime.h>

#include <memory>

namespace ketwork::cuda {

class Event;

/// A queue of work on one device, ordered against no other stream. Destroying it waits for that work.
class Stream {
 public:
  explicit Stream(int device = 0);

  cudaStream_t get() const { return stream_.get(); }
  int device() const { return stream_.get_deleter().device; }

  /// Waits for all queued work, and throws if any of it failed.
  void synchronize() const;

  /// Starts the queued work without waiting for it, and says whether all of it is done.
  bool poll() const;

  /// Work queued from now on waits for the event's latest `record`, which may be on another device.
  void waitFor(const Event& event) const;

 private:
  struct Destroy {
    int device;
    void operator()(cudaStream_t stream) const;
  };

  std::unique_ptr<CUstream_st, Destroy> stream_;
};

/// A point in a stream of its device.
class Event {
 public:
  explicit Event(int device = 0);

  cudaEvent_t get() const { return event_.get(); }

  void record(const Stream& stream) const;

  /// Waits for the work that was queued before the latest `record`, if there was one.
  void synchronize() const;

 private:
  struct Destroy {
    int device;
    void operator()(cudaEvent_t event) const;
  };

  std::unique_ptr<CUevent_st, Destroy> event_;
};

}  // namespace ketwork::cuda
