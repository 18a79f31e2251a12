#include "chemistry/scf/atomic_guess.h"

#include <algorithm>
#include <map>

#include "chemistry/scf/mean_field.h"

namespace ketwork::chemistry {
namespace {

using ByMomentum = std::array<int, kMaxAngularMomentum + 1>;

/// Fills subshells in order of n + l, and then of n.
ByMomentum electronsByMomentum(int electrons) {
  ByMomentum counts{};
  for (int sum = 1; electrons > 0; ++sum) {
    for (int l = std::min((sum - 1) / 2, kMaxAngularMomentum); l >= 0; --l) {
      const int taken = std::min(electrons, 4 * l + 2);
      counts[l] += taken;
      electrons -= taken;
    }
  }
  return counts;
}

/// The first basis function of each contraction with this angular momentum.
std::vector<size_t> radialFunctions(const Atom& atom, int l) {
  std::vector<size_t> starts;
  size_t next = 0;
  for (const Shell& shell : atom.shells) {
    for (const Contraction& contraction : shell.contractions) {
      if (contraction.l == l) starts.push_back(next);
      next += 2 * contraction.l + 1;
    }
  }
  return starts;
}

Matrix submatrix(const Matrix& matrix, const std::vector<size_t>& indices) {
  Matrix part(indices.size(), indices.size());
  for (size_t row = 0; row < indices.size(); ++row) {
    for (size_t column = 0; column < indices.size(); ++column)
      part(row, column) = matrix(indices[row], indices[column]);
  }
  return part;
}

/// In a spherical field every m has the same radial problem, and takes an equal share of the electrons.
Matrix sphericalDensity(const Atom& atom, const Matrix& overlap, const Matrix& fock) {
  const ByMomentum electrons = electronsByMomentum(atom.charge);
  Matrix density(overlap.rows(), overlap.rows());
  for (int l = 0; l <= kMaxAngularMomentum && electrons[l] > 0; ++l) {
    const std::vector<size_t> starts = radialFunctions(atom, l);
    const Matrix basis = orthonormalBasis(submatrix(overlap, starts));
    const Matrix mixing = linalg::hermitianEigen(inBasis(submatrix(fock, starts), basis.view()).view()).vectors;
    const Matrix orbitals = linalg::product(basis.view(), mixing.view());
    for (size_t orbital = 0; orbital < orbitals.columns(); ++orbital) {
      const double occupation = std::clamp(electrons[l] / (4.0 * l + 2) - orbital, 0.0, 1.0);
      for (size_t row = 0; row < starts.size(); ++row) {
        for (size_t column = 0; column < starts.size(); ++column) {
          const double share = occupation * orbitals(row, orbital) * orbitals(column, orbital);
          for (int m = 0; m <= 2 * l; ++m) density(starts[row] + m, starts[column] + m) += share;
        }
      }
    }
  }
  return density;
}

/// A guess need not be converged, so this takes a fixed number of damped steps.
Matrix densityOfAtom(const Atom& atom, const Context& context) {
  constexpr int kSteps = 10;
  constexpr double kKept = 0.4;
  const Integrals integrals = computeIntegrals({&atom, 1}, context);
  Matrix density = sphericalDensity(atom, integrals.overlap, integrals.oneElectron);
  for (int step = 0; step < kSteps; ++step) {
    const Matrix next = sphericalDensity(atom, integrals.overlap, meanField(integrals, {density}).fock[0]);
    scale(density.elements(), kKept);
    addScaled(density, 1 - kKept, next);
  }
  return density;
}

}  // namespace

Matrix atomicDensities(std::span<const Atom> atoms, const Context& context) {
  size_t size = 0;
  for (const Atom& atom : atoms) size += atom.functionCount();
  Matrix density(size, size);
  std::map<int, Matrix> ofElement;
  size_t first = 0;
  for (const Atom& atom : atoms) {
    Matrix& block = ofElement[atom.charge];
    if (block.rows() != atom.functionCount()) block = densityOfAtom(atom, context);
    for (size_t row = 0; row < block.rows(); ++row) {
      std::copy_n(block.row(row), block.columns(), density.row(first + row) + first);
    }
    first += block.rows();
  }
  return density;
}

}  // namespace ketwork::chemistry
