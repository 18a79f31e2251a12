#pragma once

#include <array>
#include <optional>

#include "statevector/gate.h"

namespace ketwork::statevector {

/// A 2 x 2 matrix, row-major.
struct SingleQubit {
  std::array<Complex, 4> entries = {1, 0, 0, 1};

  static SingleQubit diagonal(Complex first, Complex second) { return {{first, 0, 0, second}}; }
  /// The matrix of a `matrix` or `diagonal` gate with one target.
  static SingleQubit of(const Gate& gate);

  bool isDiagonal() const { return entries[1] == 0.0 && entries[2] == 0.0; }
  bool isAntiDiagonal() const { return entries[0] == 0.0 && entries[3] == 0.0 && !isDiagonal(); }
  bool isDense() const { return !isDiagonal() && !isAntiDiagonal(); }
  bool operator==(const SingleQubit&) const = default;

  SingleQubit operator*(const SingleQubit& earlier) const;
  SingleQubit adjoint() const;
  Gate on(int qubit) const;
};

/// diag(`after`) · realRotation(`tangent`) · diag(1, `before`).
struct RotationForm {
  Complex before;
  double tangent;
  std::array<Complex, 2> after;
};

/// Every dense unitary has this form. There is no result for other matrices that lack it, or if the tangent is so
/// large that single precision could overflow.
std::optional<RotationForm> toRotationForm(const SingleQubit& matrix);

}  // namespace ketwork::statevector
