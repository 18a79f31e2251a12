#pragma once

#include "chemistry/context.h"
#include "chemistry/matrices.h"

namespace ketwork::chemistry {

/// Pairs of orbitals, each orbital a column of coefficients.
struct OrbitalPairs {
  /// The pairs p >= q, by `pairIndex`.
  explicit OrbitalPairs(MatrixView both) : first(both), second(both), isPacked(true) {}
  /// Every pair, the second varying fastest.
  OrbitalPairs(MatrixView first, MatrixView second) : first(first), second(second), isPacked(false) {}

  size_t count() const { return isPacked ? pairCount(first.columns) : first.columns * second.columns; }

  MatrixView first;
  MatrixView second;
  bool isPacked;
};

struct CoulombAndExchange {
  Matrix coulomb;
  Matrix exchange;
};

/// The two-electron integrals (i j|k l), with one copy of each set of eight equal ones. They start as zeros.
class Repulsion {
 public:
  Repulsion(size_t functions, const Context& context);

  /// Takes the `pairIndex` of each side.
  double& at(size_t ij, size_t kl) { return values_.as<double>()[pairIndex(ij, kl)]; }

  /// J and K of a symmetric density.
  CoulombAndExchange contract(const Matrix& density) const;

  /// The integrals over orbitals, with a row for each left pair. It is faster if the left side is the smaller.
  Matrix transform(const OrbitalPairs& left, const OrbitalPairs& right, const Context& context) const;

 private:
  void copyRows(size_t first, linalg::View<double> rows) const;

  size_t functions_;
  ZeroedBuffer values_;
};

}  // namespace ketwork::chemistry
