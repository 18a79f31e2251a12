#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "stabilizer/program.h"
#include "stabilizer/sampler.h"

namespace ketwork::stabilizer {

std::shared_ptr<Sampler> makeCircuitSampler(Program program, bool keepsMeasurements);

/// A sparse matrix with a column for each error: column `c` is `rows[starts[c]]` up to `rows[starts[c + 1]]`.
struct ErrorColumns {
  uint32_t numRows;
  std::span<const uint32_t> starts;
  std::span<const uint32_t> rows;
};

/// Samples independent errors, each of which flips some detectors and observables.
std::shared_ptr<Sampler> makeModelSampler(std::span<const double> chances, const ErrorColumns& detectors,
                                          const ErrorColumns& observables);

}  // namespace ketwork::stabilizer
