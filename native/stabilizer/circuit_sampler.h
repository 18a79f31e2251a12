#pragma once

#include <optional>
#include <vector>

#include "stabilizer/program.h"
#include "stabilizer/sampler.h"

namespace ketwork::stabilizer {

/// Samples a circuit by Pauli frames, on whichever device a subclass runs them.
class CircuitSampler : public Sampler {
 public:
  CircuitSampler(Program program, bool keepsMeasurements);

 protected:
  /// As `fill`, but with measurements as flips from the reference run.
  virtual void fillFlips(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) = 0;

  const Program& program() const { return program_; }

 private:
  void fill(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) final;

  Program program_;
  /// Made by the first draw, which may be a job that can be cancelled.
  std::optional<std::vector<uint8_t>> reference_;
};

}  // namespace ketwork::stabilizer
