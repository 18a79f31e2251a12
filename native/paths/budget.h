#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "common/progress.h"
#include "paths/network.h"

namespace ketwork::paths {

/// What a search may spend. The clock starts when this is made.
class Budget {
 public:
  /// `seconds` is infinite and `trials` is 0 where there is no such limit.
  Budget(double seconds, uint64_t trials, Progress& progress)
      : seconds_(seconds), trials_(trials), progress_(progress) {}

  double seconds() const { return seconds_; }
  bool isTimed() const { return seconds_ < kInfinity; }
  /// Whether the caller set either limit.
  bool isGiven() const { return isTimed() || trials_ > 0; }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  /// For work that only cancellation may cut short.
  Budget untimed() const { return {kInfinity, 0, progress_}; }

  void throwIfCancelled() const { progress_.throwIfCancelled(); }

  /// Long loops call this every few milliseconds. It throws if the job is cancelled.
  bool isOutOfTime() const {
    throwIfCancelled();
    if (!isTimed()) return false;
    const double share = elapsed() / seconds_;
    report(share);
    return share >= 1;
  }

  /// How many of `wanted` trials may follow the `done` ones.
  uint64_t allow(uint64_t wanted, uint64_t done) const {
    if (isOutOfTime()) return 0;
    if (trials_ == 0) return wanted;
    report(static_cast<double>(done) / trials_);
    return std::min(wanted, trials_ - std::min(done, trials_));
  }

  void report(double share) const { progress_.report(std::min(std::max(share, progress_.fraction()), 1.0)); }

 private:
  using Clock = std::chrono::steady_clock;

  double seconds_;
  uint64_t trials_;
  Progress& progress_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace ketwork::paths
