#include "statevector/plan/matrices.h"

#include <algorithm>
#include <cmath>

namespace ketwork::statevector {
namespace {

constexpr Complex kSwap[] = {1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1};

}  // namespace

Gate widen(const Gate& gate, const std::vector<int>& targets) {
  Gate wide{.targets = targets};
  const size_t dimension = wide.dimension();
  wide.entries.resize(dimension * dimension);
  const Mask ownTargets = maskOf(gate.targets);
  for (size_t row = 0; row < dimension; ++row) {
    Complex* wideRow = &wide.entries[row * dimension];
    const Mask index = scatterBits(row, targets);
    const size_t ownRow = gatherBits(index, gate.targets);
    if (!gate.controls.allow(index)) {
      wideRow[row] = 1;
    } else if (gate.kind == Gate::Kind::diagonal) {
      wideRow[row] = gate.entries[ownRow];
    } else {
      for (size_t column = 0; column < gate.dimension(); ++column) {
        const Complex entry = gate.entries[ownRow * gate.dimension() + column];
        if (entry == 0.0) continue;
        wideRow[gatherBits((index & ~ownTargets) | scatterBits(column, gate.targets), targets)] = entry;
      }
    }
  }
  return wide;
}

Gate compose(const Gate& later, const Gate& earlier) {
  Gate product{.targets = positionsOf(later.qubits() | earlier.qubits())};
  const std::vector<Complex> left = widen(later, product.targets).entries;
  const std::vector<Complex> right = widen(earlier, product.targets).entries;
  const size_t dimension = product.dimension();
  product.entries.resize(dimension * dimension);
  for (size_t row = 0; row < dimension; ++row) {
    for (size_t inner = 0; inner < dimension; ++inner) {
      const Complex factor = left[row * dimension + inner];
      if (factor == 0.0) continue;
      for (size_t column = 0; column < dimension; ++column) {
        product.entries[row * dimension + column] += times(factor, right[inner * dimension + column]);
      }
    }
  }
  dropRoundingError(product.entries);
  return product;
}

void dropRoundingError(std::span<Complex> entries) {
  double largest = 0;
  for (const Complex entry : entries) largest = std::max({largest, std::abs(entry.real()), std::abs(entry.imag())});
  const auto clean = [limit = largest * kRoundingError](double part) { return std::abs(part) < limit ? 0 : part; };
  for (Complex& entry : entries) entry = {clean(entry.real()), clean(entry.imag())};
}

void detectDiagonal(Gate& gate) {
  if (gate.kind != Gate::Kind::matrix) return;
  const size_t dimension = gate.dimension();
  for (size_t row = 0; row < dimension; ++row) {
    for (size_t column = 0; column < dimension; ++column) {
      if (row != column && gate.entries[row * dimension + column] != 0.0) return;
    }
  }
  for (size_t row = 0; row < dimension; ++row) gate.entries[row] = gate.entries[row * (dimension + 1)];
  gate.entries.resize(dimension);
  gate.kind = Gate::Kind::diagonal;
}

Gate swapGate(int first, int second) {
  return {.targets = {first, second}, .entries = {std::begin(kSwap), std::end(kSwap)}};
}

bool isSwap(const Gate& gate) {
  return gate.kind == Gate::Kind::matrix && gate.controls.qubits == 0 &&
         std::equal(gate.entries.begin(), gate.entries.end(), std::begin(kSwap), std::end(kSwap));
}

}  // namespace ketwork::statevector
