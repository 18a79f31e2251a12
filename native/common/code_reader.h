#pragma once

#include <cstdint>
#include <span>

#include "common/error.h"

namespace ketwork {

/// Reads instructions that JavaScript has written into an array of doubles, and never reads past its end.
class CodeReader {
 public:
  /// The messages of the `INVALID_ARGUMENT` errors that it throws.
  struct Refusals {
    const char* cutShort;
    const char* outOfRange;
  };

  CodeReader(std::span<const double> code, Refusals refusals) : rest_(code), refusals_(refusals) {}

  bool isAtEnd() const { return rest_.empty(); }
  size_t remaining() const { return rest_.size(); }

  const double* take(size_t count) {
    requireArgument(count <= rest_.size(), refusals_.cutShort);
    const double* first = rest_.data();
    rest_ = rest_.subspan(count);
    return first;
  }

  /// It may be NaN or infinite.
  double next() { return *take(1); }

  /// For bounds within 2^62 of zero.
  int64_t integer(int64_t lowest, int64_t highest) {
    const double value = next();
    const bool inRange = value >= static_cast<double>(lowest) && value <= static_cast<double>(highest);
    requireArgument(inRange && static_cast<double>(static_cast<int64_t>(value)) == value, refusals_.outOfRange);
    return static_cast<int64_t>(value);
  }

  /// The number of things that follow, each at least one number long.
  size_t count() { return integer(0, std::ssize(rest_)); }

 private:
  std::span<const double> rest_;
  Refusals refusals_;
};

}  // namespace ketwork
