#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "common/memory.h"
#include "common/progress.h"
#include "stabilizer/batch.h"

namespace ketwork::stabilizer {

/// Draws shots into tables of its own, which it reuses so that a long stream touches no fresh memory.
class Sampler {
 public:
  /// Bits in a row of each table.
  using Widths = std::array<uint64_t, kNumTables>;

  explicit Sampler(const Widths& widths);
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;
  virtual ~Sampler() = default;

  /// Batch `n` of a seed is always the same, however the batches are asked for.
  void draw(uint64_t seed, uint64_t firstBatch, uint64_t shots, Progress& progress);

  /// The rows of the last draw.
  std::span<const uint8_t> table(Table table) const { return {tables_[table].data(), shots_ * rowBytes_[table]}; }

  virtual size_t bytes() const;

 protected:
  /// Fills `batches` batches in a row, of which the first is number `firstBatch`.
  virtual void fill(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) = 0;

  BatchOutput outputOf(size_t batch);
  const Widths& widths() const { return widths_; }

 private:
  Widths widths_;
  std::array<size_t, kNumTables> rowBytes_{};
  std::array<AlignedVector<uint8_t>, kNumTables> tables_;
  uint64_t shots_ = 0;
};

}  // namespace ketwork::stabilizer
