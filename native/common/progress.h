#pragma once

#include <atomic>

#include "common/error.h"

namespace ketwork {

/// Links a running job to its caller. Any thread may use it.
class Progress {
 public:
  Progress() = default;
  /// For one part of a job: it is cancelled with the whole, and its reports go nowhere.
  explicit Progress(const Progress* whole) : whole_(whole) {}

  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }

  /// Long loops call this every few milliseconds.
  void throwIfCancelled() const {
    if (cancelled_.load(std::memory_order_relaxed)) throw Error("ABORTED", "The job was aborted.");
    if (whole_ != nullptr) whole_->throwIfCancelled();
  }

  void report(double fraction) { fraction_.store(fraction, std::memory_order_relaxed); }
  double fraction() const { return fraction_.load(std::memory_order_relaxed); }

 private:
  const Progress* whole_ = nullptr;
  std::atomic<bool> cancelled_ = false;
  std::atomic<double> fraction_ = 0;
};

}  // namespace ketwork
