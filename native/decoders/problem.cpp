#include "decoders/problem.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "common/error.h"
#include "common/memory.h"
#include "common/rounding.h"

namespace ketwork::decoders {

static_assert(std::endian::native == std::endian::little, "Packed shots are read a word at a time.");

SparseColumns SparseColumns::transposed() const {
  SparseColumns result{columns(), std::vector<uint32_t>(rows + 1), std::vector<uint32_t>(indices.size())};
  for (const uint32_t row : indices) ++result.offsets[row + 1];
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  std::vector<uint32_t> next = result.offsets;
  for (uint32_t column = 0; column < columns(); ++column) {
    for (const uint32_t row : (*this)[column]) result.indices[next[row]++] = column;
  }
  return result;
}

Problem::Problem(const SparseColumns& checks, SparseColumns observables, std::span<const double> priors)
    : observables_(std::move(observables)), presumedSyndrome_(dividedUp(checks.rows, 64)) {
  requireArgument(observables_.columns() == checks.columns() && priors.size() == checks.columns(),
                  "The checks, the observables and the priors must have the same columns.");
  checks_.rows = checks.rows;
  for (uint32_t column = 0; column < checks.columns(); ++column) {
    const double prior = priors[column];
    requireArgument(prior >= 0 && prior <= 1, "A prior must lie from 0 to 1.");
    const bool isCertain = prior == 0 || prior == 1;
    weights_.push_back(std::min(std::abs(std::log((1 - prior) / prior)), kImpossibleWeight));
    checks_.append(isCertain ? std::span<const uint32_t>() : checks[column]);
    if (prior <= 0.5) continue;
    presumed_.push_back(column);
    if (!isCertain) presumedWeight_ -= weights_.back();
    for (const uint32_t row : checks[column]) presumedSyndrome_[row / 64] ^= uint64_t{1} << (row % 64);
  }
}

void Problem::allocateAnswers(Batch& batch) const {
  // A detailed answer has a byte and may have a posterior for each column, here and again in JavaScript.
  const double detailBytes = batch.isDetailed ? 18.0 * checks_.columns() + 32 : 0;
  const double bytes = static_cast<double>(batch.shots) * (detailBytes + bytesForBits(observables_.rows));
  if (bytes > 0x1p24) requireMemory(bytes, "This batch", "Decode fewer shots at once, or call predictObservables.");
  batch.predictions.assign(batch.shots * bytesForBits(observables_.rows), 0);
  if (!batch.isDetailed) return;
  batch.converged.assign(batch.shots, 0);
  batch.corrections.assign(batch.shots * checks_.columns(), 0);
  batch.weights.assign(batch.shots, presumedWeight_);
}

void Problem::findFired(const Batch& batch, size_t shot, std::vector<uint32_t>& fired) const {
  const size_t stride = bytesForBits(checks_.rows);
  const uint8_t* bytes = batch.syndromes.data() + shot * stride;
  const auto collect = [&](uint64_t bits, size_t word) {
    for (bits ^= presumedSyndrome_[word]; bits != 0; bits &= bits - 1)
      fired.push_back(word * 64 + std::countr_zero(bits));
  };
  fired.clear();
  const size_t wholeWords = checks_.rows / 64;
  for (size_t word = 0; word < wholeWords; ++word) {
    uint64_t bits = 0;
    std::memcpy(&bits, bytes + word * 8, 8);
    collect(bits, word);
  }
  if (checks_.rows % 64 == 0) return;
  uint64_t last = 0;
  for (size_t byte = wholeWords * 8; byte < stride; ++byte) last |= uint64_t{bytes[byte]} << (byte % 8 * 8);
  collect(last & ((uint64_t{1} << (checks_.rows % 64)) - 1), wholeWords);
}

void Problem::record(Batch& batch, size_t shot, std::span<const uint32_t> columns, bool converged) const {
  uint8_t* prediction = batch.predictions.data() + shot * bytesForBits(observables_.rows);
  const auto flip = [&](uint32_t column) {
    for (const uint32_t observable : observables_[column]) prediction[observable / 8] ^= 1 << (observable % 8);
  };
  std::for_each(presumed_.begin(), presumed_.end(), flip);
  std::for_each(columns.begin(), columns.end(), flip);
  if (!batch.isDetailed) return;

  uint8_t* correction = batch.corrections.data() + shot * checks_.columns();
  for (const uint32_t column : columns) {
    correction[column] ^= 1;
    batch.weights[shot] += correction[column] ? weights_[column] : -weights_[column];
  }
  for (const uint32_t column : presumed_) correction[column] ^= 1;
  batch.converged[shot] = converged;
}

}  // namespace ketwork::decoders
