#pragma once

// What can be read from a chain. Those that take it by reference may change its form, and answer for the normalized
// state. In an index of values of `sites`, `sites[0]` is the least significant digit.

#include <cstdint>
#include <span>
#include <vector>

#include "mps/chain.h"

namespace ketwork::mps {

Complex innerProduct(const Chain& bra, const Chain& ket, const Settings& settings);

Complex amplitude(const Chain& chain, std::span<const size_t> levels);

/// `count` amplitudes, at least one, from index `start` on.
std::vector<Complex> amplitudes(const Chain& chain, uint64_t start, uint64_t count, const Settings& settings);

std::vector<double> probabilities(Chain& chain, std::span<const size_t> sites, const Settings& settings);

/// Row-major, with the other sites traced out.
std::vector<Complex> densityMatrix(Chain& chain, std::span<const size_t> sites, const Settings& settings);

/// Products of matrices that each act on one site.
struct Products {
  struct Factor {
    uint32_t site;
    /// An index into `matrices`.
    uint32_t matrix;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 mistakes the 0 that the compiler writes here.
    auto operator<=>(const Factor&) const = default;
  };

  std::vector<Matrix> matrices;
  /// Each has its factors in rising order of site.
  std::vector<std::vector<Factor>> words;
};

std::vector<Complex> expectations(Chain& chain, const Products& products, Progress& progress);

/// Rows of digits with their counts. A row may come more than once.
struct Tally {
  /// Digit n of a row takes the bits from n times the width of a digit on, low bits first. Rows are whole bytes.
  std::vector<uint8_t> rows;
  std::vector<double> counts;
};

struct SampleRequest {
  std::vector<size_t> sites;
  size_t digitBits;
  uint64_t shots;
  uint64_t seed;
};

Tally sample(Chain& chain, const SampleRequest& request, Progress& progress);

}  // namespace ketwork::mps
