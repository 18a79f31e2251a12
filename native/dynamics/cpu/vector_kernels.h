#pragma once

// The loops over whole states, for files that are compiled once for each level.

#include <algorithm>

#include "dynamics/cpu/kernels.h"
#include "dynamics/cpu/registers.h"

namespace ketwork::dynamics::KETWORK_SIMD {

template <typename Real>
struct VectorKernels {
  using L = Registers<Real>;
  using Values = typename L::Values;

  template <size_t Count>
  [[gnu::always_inline]] static void sumAt(Values (&sums)[Count], std::span<const Summand> summands, size_t at) {
    for (const Summand& summand : summands) {
      const Real* from = static_cast<const Real*>(summand.data) + at;
      const auto weight = static_cast<Real>(summand.weight);
#pragma GCC unroll 8
      for (size_t n = 0; n < Count; ++n) sums[n] += weight * L::load(from + n * L::kCount);
    }
  }

  /// Does as many tiles of `Count` registers as fit, and returns where they end.
  template <size_t Count>
  [[gnu::always_inline]] static size_t combineTiles(Real* out, std::span<const Summand> summands, size_t at,
                                                    size_t end) {
    for (; at + Count * L::kCount <= end; at += Count * L::kCount) {
      Values sums[Count] = {};
      sumAt(sums, summands, at);
#pragma GCC unroll 8
      for (size_t n = 0; n < Count; ++n) L::store(out + at + n * L::kCount, sums[n]);
    }
    return at;
  }

  static void combine(void* out, std::span<const Summand> summands, size_t begin, size_t end) {
    auto* target = static_cast<Real*>(out);
    begin = combineTiles<8>(target, summands, begin, end);
    begin = combineTiles<2>(target, summands, begin, end);
    combineTiles<1>(target, summands, begin, end);
  }

  template <size_t Count>
  static size_t errorTiles(Values& total, std::span<const Summand> summands, const ErrorScale& scale, size_t at,
                           size_t end) {
    const auto* before = static_cast<const Real*>(scale.before);
    const auto* after = static_cast<const Real*>(scale.after);
    for (; at + Count * L::kCount <= end; at += Count * L::kCount) {
      Values sums[Count] = {};
      sumAt(sums, summands, at);
#pragma GCC unroll 8
      for (size_t n = 0; n < Count; ++n) {
        const size_t place = at + n * L::kCount;
        const Values size = L::max(L::abs(L::load(before + place)), L::abs(L::load(after + place)));
        const Values scaled = sums[n] / (static_cast<Real>(scale.atol) + static_cast<Real>(scale.rtol) * size);
        total += scaled * scaled;
      }
    }
    return at;
  }

  static double squaredError(std::span<const Summand> summands, const ErrorScale& scale, size_t begin, size_t end) {
    Values total = {};
    errorTiles<1>(total, summands, scale, errorTiles<4>(total, summands, scale, begin, end), end);
    return L::sum(total);
  }

  static Complex dot(const void* left, const void* right, size_t imaginaryPlane, size_t begin, size_t end) {
    const auto* a = static_cast<const Real*>(left);
    const auto* b = static_cast<const Real*>(right);
    Values sums[4] = {};
    for (size_t at = begin; at < end; at += L::kCount) {
      sums[0] += L::load(a + at) * L::load(b + at);
      if (imaginaryPlane == 0) continue;
      sums[1] += L::load(a + imaginaryPlane + at) * L::load(b + imaginaryPlane + at);
      sums[2] += L::load(a + at) * L::load(b + imaginaryPlane + at);
      sums[3] += L::load(a + imaginaryPlane + at) * L::load(b + at);
    }
    return {L::sum(sums[0] + sums[1]), L::sum(sums[2] - sums[3])};
  }

  /// Zipping the upper half of the rows with the lower, once for each bit of a lane's number, transposes a square.
  static void transposeSquare(Real* out, const Real* in, size_t pitch) {
    constexpr size_t kHalf = L::kCount / 2;
    constexpr auto kLanes = std::make_index_sequence<L::kCount>{};
    Values rows[L::kCount];
#pragma GCC unroll 16
    for (size_t n = 0; n < L::kCount; ++n) rows[n] = L::load(in + n * pitch);
#pragma GCC unroll 4
    for (size_t bit = 1; bit < L::kCount; bit *= 2) {
      Values zipped[L::kCount];
#pragma GCC unroll 8
      for (size_t n = 0; n < kHalf; ++n) {
        zipped[2 * n] = L::template zip<0>(rows[n], rows[n + kHalf], kLanes);
        zipped[2 * n + 1] = L::template zip<1>(rows[n], rows[n + kHalf], kLanes);
      }
#pragma GCC unroll 16
      for (size_t n = 0; n < L::kCount; ++n) rows[n] = zipped[n];
    }
#pragma GCC unroll 16
    for (size_t n = 0; n < L::kCount; ++n) L::store(out + n * pitch, rows[n]);
  }

  static void transpose(const Layout& layout, void* out, const void* in, size_t firstRow, size_t endRow) {
    auto* target = static_cast<Real*>(out);
    const auto* source = static_cast<const Real*>(in);
    const size_t pitch = layout.pitch;
    const size_t wholeColumns = layout.columns / L::kCount * L::kCount;
    const size_t wholeRows = firstRow + (endRow - firstRow) / L::kCount * L::kCount;
    for (size_t column = 0; column < wholeColumns; column += L::kCount) {
      for (size_t row = firstRow; row < wholeRows; row += L::kCount) {
        transposeSquare(target + row * pitch + column, source + column * pitch + row, pitch);
      }
    }
    for (size_t row = firstRow; row < endRow; ++row) {
      for (size_t column = row < wholeRows ? wholeColumns : 0; column < layout.columns; ++column) {
        target[row * pitch + column] = source[column * pitch + row];
      }
    }
  }
};

}  // namespace ketwork::dynamics::KETWORK_SIMD
