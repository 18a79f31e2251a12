#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/any_device.h"
#include "dynamics/layout.h"

namespace ketwork::dynamics {

struct Complex {
  double re = 0;
  double im = 0;
};

KETWORK_ANY_DEVICE inline Complex operator+(Complex a, Complex b) {
  return {a.re + b.re, a.im + b.im};
}

KETWORK_ANY_DEVICE inline Complex operator*(Complex a, Complex b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

struct Entry {
  uint32_t row;
  uint32_t column;
  Complex value;
};

/// Where the row starts of a side would be, if it were not the identity.
constexpr uint64_t kIdentity = ~uint64_t{0};

/// Adds `coefficients[slot] * left[r, r'] * right[c, c'] * in[r', c']` to `out[r, c]`. Each side is an index into
/// `KroneckerSum::starts`, from which on that array says where each of its rows begins among the entries.
struct KroneckerTerm {
  uint64_t left;
  uint64_t right;
  uint32_t slot;
};

/// A linear map on states. Its matrices are as large as one side of a state, and their products are never formed.
struct KroneckerSum {
  /// Sorts the entries, which lie within `size`, adds up those at one place, and returns the side.
  uint64_t addSide(std::vector<Entry> given, uint32_t size);

  std::vector<KroneckerTerm> terms;
  std::vector<uint64_t> starts;
  std::vector<Entry> entries;
  uint32_t numSlots = 0;
};

/// A `KroneckerSum` with its coefficients, and a state, all in the memory of one device.
template <typename Real>
struct MappedState {
  const KroneckerTerm* terms;
  uint64_t numTerms;
  const uint64_t* starts;
  const Entry* entries;
  /// Interleaved.
  const double* coefficients;
  const Real* state;
  uint64_t pitch;
  /// 0 for a Hermitian state.
  uint64_t imaginaryPlane;

  KETWORK_ANY_DEVICE Complex input(uint64_t row, uint64_t column) const {
    const double first = state[row * pitch + column];
    if (imaginaryPlane != 0) return {first, state[imaginaryPlane + row * pitch + column]};
    const double mirrored = state[column * pitch + row];
    return {(first + mirrored) / 2, (first - mirrored) / 2};
  }

  KETWORK_ANY_DEVICE Complex alongRow(uint64_t side, uint64_t row, uint64_t column) const {
    if (side == kIdentity) return input(row, column);
    Complex sum;
    for (uint64_t n = starts[side + column]; n < starts[side + column + 1]; ++n) {
      sum = sum + entries[n].value * input(row, entries[n].column);
    }
    return sum;
  }

  /// One element of the map's result.
  KETWORK_ANY_DEVICE Complex output(uint64_t row, uint64_t column) const {
    Complex total;
    for (uint64_t index = 0; index < numTerms; ++index) {
      const KroneckerTerm term = terms[index];
      Complex sum;
      if (term.left == kIdentity) {
        sum = alongRow(term.right, row, column);
      } else {
        for (uint64_t n = starts[term.left + row]; n < starts[term.left + row + 1]; ++n) {
          sum = sum + entries[n].value * alongRow(term.right, entries[n].column, column);
        }
      }
      total = total + Complex{coefficients[2 * term.slot], coefficients[2 * term.slot + 1]} * sum;
    }
    return total;
  }
};

}  // namespace ketwork::dynamics
