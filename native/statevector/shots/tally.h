#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/random.h"
#include "common/rounding.h"
#include "statevector/shots/program.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// Rows of classical bits with their counts: the `Outcomes` of core/circuits/outcomes.ts.
class Tally {
 public:
  explicit Tally(size_t numBits) : rowBytes_(bytesForBits(numBits)) {}

  /// Samples `state`, and adds a row for each index drawn: `bits`, with the measurements written over it. No two
  /// of them have the same bit.
  void addSamples(const State& state, std::span<const Measurement> measurements, const BitRow& bits, uint64_t shots,
                  uint64_t seed, const Progress& progress);

  void add(const Tally& other);

  /// Flips the measurement's bit in some of the shots of each row, by its chances of misreading.
  void misread(const Measurement& measurement, Random& random);

  /// Makes the rows distinct, in an order that does not depend on the order in which they were added.
  void merge();

  const std::vector<uint8_t>& rows() const { return rows_; }
  const std::vector<double>& counts() const { return counts_; }

 private:
  void mergeIfBloated();

  size_t rowBytes_;
  std::vector<uint8_t> rows_;
  std::vector<double> counts_;
  /// How many rows there were when they were last known to be distinct.
  size_t distinctRows_ = 0;
};

}  // namespace ketwork::statevector
