#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "common/progress.h"
#include "tensornet/contraction/step.h"

namespace ketwork::contraction {

struct ElementType {
  bool isComplex;
  bool isSingle;

  size_t bytes() const { return (isComplex ? 2 : 1) * (isSingle ? sizeof(float) : sizeof(double)); }
};

/// An array of elements on one device, and the steps that work on it. Callers check every range.
class Arena {
 public:
  virtual ~Arena() = default;

  virtual void write(uint64_t start, std::span<const std::byte> source) = 0;
  virtual void read(uint64_t start, std::span<std::byte> target) = 0;
  virtual void clear(uint64_t start, uint64_t count) = 0;
  /// It may only queue the step.
  virtual void run(const Step& step, const Offsets& starts, const Progress& progress) = 0;
  /// Waits for the steps that are queued.
  virtual void finish() = 0;
};

/// What differs between the CPU addon and the CUDA one.
struct Device {
  /// Whether its arenas take the memory of this process.
  bool isHost;
  /// Throws `OUT_OF_MEMORY` unless an arena of so many bytes fits.
  void (*requireRoom)(double bytes, int deviceId);
  std::unique_ptr<Arena> (*makeArena)(ElementType type, uint64_t size, int deviceId);
};

constexpr const char* kMemoryCure =
    "Set a lower `memoryLimit`, which slices it, or search longer for a path. The operands and the result must fit "
    "whole.";

}  // namespace ketwork::contraction
