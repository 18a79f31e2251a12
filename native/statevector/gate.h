#pragma once

#include <complex>
#include <vector>

#include "common/bits.h"

namespace ketwork::statevector {

using Complex = std::complex<double>;

/// Leaves room in a 64-bit byte count.
constexpr int kMaxQubits = 58;

/// The operator `*` checks for NaN on every call, which is several times slower.
template <typename Real>
constexpr std::complex<Real> times(std::complex<Real> a, std::complex<Real> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// `std::norm` may go by way of a square root.
constexpr double squaredSize(Complex a) {
  return a.real() * a.real() + a.imag() * a.imag();
}

/// Selects the amplitudes whose index has `values` on `qubits`.
struct Controls {
  Mask qubits = 0;
  Mask values = 0;

  bool allow(Mask index) const { return (index & qubits) == values; }
  Controls within(Mask mask) const { return {qubits & mask, values & mask}; }
};

/// X on `flips` alone, Z on `signs` alone, and Y on both.
struct PauliString {
  Mask flips = 0;
  Mask signs = 0;

  Mask qubits() const { return flips | signs; }
  int countY() const { return std::popcount(flips & signs); }
  /// The string maps |index> to this times |index ^ flips>.
  Complex factor(Mask index) const;
};

/// A linear map on a state. It need not be unitary.
struct Gate {
  enum class Kind {
    /// `entries` is row-major.
    matrix,
    diagonal,
    /// exp(i `parameter` `pauli`), with no `targets`.
    pauliRotation,
    /// Turns the amplitudes that have `pattern` on `pauli.flips` toward those with its opposite, by the angle
    /// `parameter`, or by its negative where `pauli.signs` has odd parity. Those two masks are disjoint.
    excitation,
    /// Turns `targets`, which are |0>, into the state `entries`. It takes no controls.
    preparation,
    /// [[1, -t], [t, 1]] / sqrt(1 + t²) with t = `parameter`. Only the planner makes it.
    realRotation,
  };

  Kind kind = Kind::matrix;
  /// The first is the least significant bit of an index into `entries`.
  std::vector<int> targets{};
  std::vector<Complex> entries{};
  Controls controls{};
  PauliString pauli{};
  double parameter = 0;
  Mask pattern = 0;

  size_t dimension() const { return size_t{1} << targets.size(); }

  /// Every qubit that it involves.
  Mask qubits() const { return maskOf(targets) | controls.qubits | pauli.qubits(); }

  /// The qubits whose values it mixes. Gates commute if neither mixes a qubit of the other.
  Mask mixedQubits() const { return kind == Kind::diagonal ? 0 : maskOf(targets) | pauli.flips; }
};

using GateList = std::span<const Gate* const>;

/// The addresses of `gates`, which make a `GateList`.
std::vector<const Gate*> listOf(std::span<const Gate> gates);

/// Renames qubit `q` to `names[q]`.
void renameQubits(Gate& gate, std::span<const int> names);

/// Projects `qubit` on `value`, an outcome that has the given probability, and normalizes.
Gate collapseGate(int qubit, bool value, double probability);

}  // namespace ketwork::statevector
