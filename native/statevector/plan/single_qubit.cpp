#include "statevector/plan/single_qubit.h"

#include <algorithm>
#include <cmath>

#include "statevector/plan/matrices.h"

namespace ketwork::statevector {
namespace {

constexpr double kLargestTangent = 0x1p8;

}  // namespace

SingleQubit SingleQubit::of(const Gate& gate) {
  const std::vector<Complex>& given = gate.entries;
  if (gate.kind == Gate::Kind::diagonal) return diagonal(given[0], given[1]);
  return {{given[0], given[1], given[2], given[3]}};
}

SingleQubit SingleQubit::operator*(const SingleQubit& earlier) const {
  SingleQubit product;
  for (size_t row = 0; row < 2; ++row) {
    for (size_t column = 0; column < 2; ++column) {
      product.entries[2 * row + column] =
          times(entries[2 * row], earlier.entries[column]) + times(entries[2 * row + 1], earlier.entries[2 + column]);
    }
  }
  dropRoundingError(product.entries);
  return product;
}

SingleQubit SingleQubit::adjoint() const {
  return {{std::conj(entries[0]), std::conj(entries[2]), std::conj(entries[1]), std::conj(entries[3])}};
}

Gate SingleQubit::on(int qubit) const {
  Gate gate{.targets = {qubit}, .entries = {entries.begin(), entries.end()}};
  detectDiagonal(gate);
  return gate;
}

std::optional<RotationForm> toRotationForm(const SingleQubit& matrix) {
  // The form is cos · [[after0, -t after0 before], [t after1, after1 before]].
  const auto [a, b, c, d] = matrix.entries;
  if (a == 0.0 || b == 0.0 || c == 0.0 || d == 0.0) return std::nullopt;
  // t² = -bc / ad, which is real and positive just when the form exists.
  const Complex tangentSquared = -(b / a) * (c / d);
  constexpr double kSlack = 64 * kRoundingError;
  double tangent = std::sqrt(tangentSquared.real());
  if (!(tangent > 0 && tangent <= kLargestTangent)) return std::nullopt;
  // A phase error in the smaller pair of entries counts only in proportion to their size.
  const double phaseError = std::abs(tangentSquared.imag()) / tangentSquared.real();
  if (phaseError * std::min(tangent, 1 / tangent) > kSlack) return std::nullopt;

  // The larger pair is kept exactly, and a signed tangent spares real matrices a phase.
  Complex before = tangent > 1 ? -b / (tangent * a) : tangent * d / c;
  if (before.real() < 0) {
    tangent = -tangent;
    before = -before;
  }
  if (std::norm(before - 1.0) < kRoundingError * kRoundingError) before = 1;
  const double secant = std::sqrt(1 + tangent * tangent);
  if (std::abs(tangent) > 1) return RotationForm{before, tangent, {a * secant, c * (secant / tangent)}};
  return RotationForm{before, tangent, {a * secant, d / before * secant}};
}

}  // namespace ketwork::statevector
