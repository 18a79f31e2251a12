#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "common/progress.h"
#include "tensornet/contraction/arena.h"
#include "tensornet/contraction/program.h"

namespace ketwork::contraction {

/// The slices numbered `first`, `first + step`, and so on.
struct SliceRange {
  uint64_t first;
  uint64_t step;
  uint64_t count;
};

/// A program with its memory.
class Executor {
 public:
  Executor(Program program, ElementType type, std::unique_ptr<Arena> arena);

  ElementType type() const { return type_; }

  /// `start` counts elements.
  void write(uint64_t start, std::span<const std::byte> source);
  void read(uint64_t start, std::span<std::byte> target);

  /// Leaves the sum over the slices in the results. The constant stage runs if `refreshes`, or if it never has.
  void run(std::span<const SliceRange> slices, bool refreshes, Progress& progress);

 private:
  class Meter;

  void requireRange(uint64_t start, size_t bytes) const;
  void requireSlices(const SliceRange& range) const;
  double workOf(Stage stage) const;
  void runStage(Stage stage, uint64_t slice, Meter& meter);

  Program program_;
  ElementType type_;
  std::unique_ptr<Arena> arena_;
  bool hasConstants_ = false;
};

}  // namespace ketwork::contraction
