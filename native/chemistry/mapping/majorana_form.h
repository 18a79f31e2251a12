#pragma once

#include <complex>
#include <functional>
#include <span>

// Mode p has the Majorana operators γ(2p) = a + a† and γ(2p + 1) = i (a† - a). A mapping takes each product of distinct
// ones to a Pauli word of its own. So each coefficient can be read off from a few integrals, and nothing is merged.
namespace ketwork::chemistry {

/// The elements of a row-major tensor.
struct Coefficients {
  std::span<const double> parts;
  /// If so, the parts are interleaved.
  bool isComplex = false;

  std::complex<double> operator[](size_t index) const {
    return isComplex ? std::complex(parts[2 * index], parts[2 * index + 1]) : parts[index];
  }
};

/// constant + Σ oneBody[p, q] a†p aq + Σ twoBody[p, q, r, s] a†p a†q ar as. `twoBody` may be empty.
struct FermionHamiltonian {
  size_t numModes;
  double constant;
  Coefficients oneBody;
  Coefficients twoBody;
};

/// Takes the coefficient of the product of the Majorana operators with these rising numbers.
using MajoranaSink = std::function<void(std::complex<double>, std::span<const size_t>)>;

/// It may leave out terms that are under `tolerance`.
void forEachMajoranaTerm(const FermionHamiltonian& hamiltonian, double tolerance, const MajoranaSink& sink);

}  // namespace ketwork::chemistry
