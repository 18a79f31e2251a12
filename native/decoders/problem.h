#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ketwork::decoders {

/// A binary matrix by columns, with rising rows in each.
struct SparseColumns {
  uint32_t rows = 0;
  std::vector<uint32_t> offsets = {0};
  std::vector<uint32_t> indices;

  uint32_t columns() const { return offsets.size() - 1; }
  std::span<const uint32_t> operator[](size_t column) const {
    return {indices.data() + offsets[column], indices.data() + offsets[column + 1]};
  }

  void append(std::span<const uint32_t> column) {
    indices.insert(indices.end(), column.begin(), column.end());
    offsets.push_back(indices.size());
  }

  SparseColumns transposed() const;
};

/// A correction must be lighter than another by more than rounding, so that a tie goes to the one found first.
constexpr double kWeightMargin = 1e-9;

/// Shots and their answers. Tables have a row for each shot; those of bits are packed as in a `b8` file.
struct Batch {
  size_t shots = 0;
  std::vector<uint8_t> syndromes;
  /// Asks for everything below. Without it only `predictions` is filled.
  bool isDetailed = false;

  std::vector<uint8_t> predictions;
  std::vector<uint8_t> converged;
  /// A byte for each column.
  std::vector<uint8_t> corrections;
  std::vector<double> weights;
  /// These two are for belief propagation.
  std::vector<uint32_t> iterations;
  std::vector<double> posteriors;
};

/// A decoding problem in which no error is likelier than not, so that no weight is negative.
///
/// An error with a probability over a half is presumed to have happened, and its column then stands for its absence.
/// A column that cannot happen keeps its number, and loses its checks.
class Problem {
 public:
  /// Stands for infinity: e^700 is still a double.
  static constexpr double kImpossibleWeight = 700;

  Problem(const SparseColumns& checks, SparseColumns observables, std::span<const double> priors);

  const SparseColumns& checks() const { return checks_; }
  /// |log((1 - p) / p)| for each column.
  const std::vector<double>& weights() const { return weights_; }
  const std::vector<uint32_t>& presumedColumns() const { return presumed_; }

  void allocateAnswers(Batch& batch) const;

  /// The checks of a shot that the presumed errors leave unexplained, in rising order.
  void findFired(const Batch& batch, size_t shot, std::vector<uint32_t>& fired) const;

  /// Writes a shot's answer. A column named twice cancels.
  void record(Batch& batch, size_t shot, std::span<const uint32_t> columns, bool converged) const;

 private:
  SparseColumns checks_;
  SparseColumns observables_;
  std::vector<double> weights_;
  std::vector<uint32_t> presumed_;
  std::vector<uint64_t> presumedSyndrome_;
  double presumedWeight_ = 0;
};

}  // namespace ketwork::decoders
