#include "statevector/cpu/products.h"

#include <numeric>

#include "common/thread_pool.h"
#include "statevector/cpu/blocks.h"

namespace ketwork::statevector {
namespace {

/// The sum of conj(bra) ket. Each lane has sums of its own, so that the compiler may vectorize.
template <typename Real>
Complex dot(const std::complex<Real>* bra, const std::complex<Real>* ket, size_t count) {
  constexpr size_t kLanes = 8;
  const auto* left = reinterpret_cast<const Real*>(bra);
  const auto* right = reinterpret_cast<const Real*>(ket);
  double straight[kLanes] = {};
  double crossed[kLanes] = {};
  size_t part = 0;
  for (; part + kLanes <= 2 * count; part += kLanes) {
    for (size_t lane = 0; lane < kLanes; ++lane) {
      straight[lane] += double{left[part + lane]} * right[part + lane];
      crossed[lane] += double{left[part + lane]} * right[part + (lane ^ 1)];
    }
  }
  Complex sum = 0;
  for (size_t n = part / 2; n < count; ++n) sum += times<double>(std::conj(bra[n]), ket[n]);
  for (size_t lane = 0; lane < kLanes; lane += 2) {
    sum += Complex{straight[lane] + straight[lane + 1], crossed[lane] - crossed[lane + 1]};
  }
  return sum;
}

/// Adds the products of each two `rows` to the upper triangle of `matrix`.
template <typename Real>
void addProducts(std::span<const std::complex<Real>* const> rows, size_t length, Complex* matrix) {
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t column = row; column < rows.size(); ++column) {
      matrix[row * rows.size() + column] += dot(rows[column], rows[row], length);
    }
  }
}

}  // namespace

template <typename Real>
Complex braKet(const Amplitudes<Real>& bra, const Amplitudes<Real>& ket) {
  const Blocks blocks(bra);
  std::vector<Complex> sums(blocks.numSlices());
  parallelFor(sums.size(), [&](size_t slice) {
    blocks.forEachInSlice(slice, [&](Mask start) {
      if (bra.isZero(start, blocks.size) || ket.isZero(start, blocks.size)) return;
      sums[slice] += dot(bra.data() + start, ket.data() + start, blocks.size);
    });
  });
  return std::accumulate(sums.begin(), sums.end(), Complex{});
}

// The state is a matrix with a row for each value of `kept`. A run of its columns at a time is packed and multiplied.
template <typename Real>
std::vector<Complex> partialTrace(const Amplitudes<Real>& amplitudes, std::span<const int> kept) {
  constexpr int kRunQubits = 7;
  constexpr int kFewestRunQubitsInSlice = 5;
  // The slices' own matrices have at most 2^this entries together.
  constexpr int kPartialSumQubits = 21;
  const int numKept = static_cast<int>(kept.size());
  const size_t dimension = size_t{1} << numKept;
  const Mask traced = amplitudes.touched & ~maskOf(kept);
  const Mask withinRun = depositBits(lowBits(kRunQubits), traced);
  const Mask runs = traced & ~withinRun;
  const int sliceQubits = std::clamp(
      std::min(kPartialSumQubits - 2 * numKept, std::popcount(runs) - kFewestRunQubitsInSlice), 0, kSliceQubits);
  const Mask withinSlice = depositBits(lowBits(std::popcount(runs) - sliceQubits), runs);
  const std::vector<Mask> rowStarts = indexTable(kept);
  const std::vector<Mask> columns = indexTable(positionsOf(withinRun));
  const bool isContiguous = withinRun + 1 == columns.size();

  std::vector<Complex> sums(dimension * dimension << sliceQubits);
  parallelFor(size_t{1} << sliceQubits, [&](size_t slice) {
    std::vector<std::complex<Real>> packed(isContiguous ? 0 : dimension * columns.size());
    std::vector<const std::complex<Real>*> rows(dimension);
    const Mask base = depositBits(slice, runs & ~withinSlice);
    Mask run = 0;
    do {
      for (size_t row = 0; row < dimension; ++row) {
        rows[row] = amplitudes.data() + (base | run | rowStarts[row]);
        if (isContiguous) continue;
        std::complex<Real>* copy = &packed[row * columns.size()];
        for (size_t n = 0; n < columns.size(); ++n) copy[n] = rows[row][columns[n]];
        rows[row] = copy;
      }
      addProducts<Real>(rows, columns.size(), &sums[slice * dimension * dimension]);
    } while ((run = nextSubset(run, withinSlice)) != 0);
  });
  for (size_t n = dimension * dimension; n < sums.size(); ++n) sums[n % (dimension * dimension)] += sums[n];
  sums.resize(dimension * dimension);
  for (size_t row = 0; row < dimension; ++row) {
    for (size_t column = 0; column < row; ++column)
      sums[row * dimension + column] = std::conj(sums[column * dimension + row]);
  }
  return sums;
}

template Complex braKet(const Amplitudes<float>&, const Amplitudes<float>&);
template Complex braKet(const Amplitudes<double>&, const Amplitudes<double>&);
template std::vector<Complex> partialTrace(const Amplitudes<float>&, std::span<const int>);
template std::vector<Complex> partialTrace(const Amplitudes<double>&, std::span<const int>);

}  // namespace ketwork::statevector
