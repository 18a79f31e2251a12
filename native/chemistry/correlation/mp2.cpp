#include "chemistry/correlation/mp2.h"

namespace ketwork::chemistry {
namespace {

/// <ij||ab>.
SpinTensor excitationIntegrals(const Integrals& integrals, const Reference& reference, const Context& context) {
  const OrbitalSpaces& spaces = reference.spaces;
  const double pairs = 1.0 * spaces.occupied[0] * spaces.empty[1];
  const double blocksHeld = spaces.isSpinSymmetric ? 9 : 18;
  context.requireMemory(blocksHeld * pairs * pairs * sizeof(double), "MP2", "Use a smaller basis set.");

  const auto pairsOf = [&](size_t spin) {
    return OrbitalPairs(reference.occupiedOrbitals(spin), reference.emptyOrbitals(spin));
  };
  // (ia|jb) for alpha with alpha, alpha with beta, and beta with beta.
  std::vector<Matrix> coulomb;
  for (size_t sum = 0; sum < (spaces.isSpinSymmetric ? 1 : 3); ++sum) {
    coulomb.push_back(integrals.repulsion.transform(pairsOf(sum / 2), pairsOf((sum + 1) / 2), context));
  }
  using Orbital = SpinTensor::Orbital;
  const auto direct = [&](Orbital i, Orbital j, Orbital a, Orbital b) -> double {
    if (i.spin != a.spin) return 0;
    const size_t ia = i.index * spaces.empty[i.spin] + a.index - spaces.occupied[i.spin];
    const size_t jb = j.index * spaces.empty[j.spin] + b.index - spaces.occupied[j.spin];
    const Matrix& block = coulomb[spaces.isSpinSymmetric ? 0 : i.spin + j.spin];
    return i.spin <= j.spin ? block(ia, jb) : block(jb, ia);
  };
  SpinTensor tensor(spaces, "ijab");
  tensor.fill([&](const auto& at) { return direct(at[0], at[1], at[2], at[3]) - direct(at[0], at[1], at[3], at[2]); });
  return tensor;
}

}  // namespace

Mp2::Mp2(const Integrals& integrals, const Reference& reference, const Context& context)
    : reference_(reference),
      singles_(reference.fockTensor("ia")),
      doubles_(excitationIntegrals(integrals, reference, context)) {
  const SpinTensor fock = singles_;
  const SpinTensor repulsion = doubles_;
  reference.divideByGaps(singles_);
  reference.divideByGaps(doubles_);
  energy_ = reference.energy + fock.dot(singles_) + repulsion.dot(doubles_) / 4;
}

Matrix Mp2::naturalOrbitals(const Matrix& overlap) const {
  constexpr double kDegenerate = 1e-10;
  SpinTensor occupied(reference_.spaces, "ij");
  occupied.fill([](const auto& at) { return at[0].index == at[1].index ? 1 : 0; });
  occupied.add("ij", -0.5, doubles_, "imab", doubles_, "jmab");
  occupied.add("ij", -1, singles_, "ia", singles_, "ja");
  SpinTensor empty(reference_.spaces, "ab");
  empty.add("ab", 0.5, doubles_, "ijea", doubles_, "ijeb");
  empty.add("ab", 1, singles_, "ia", singles_, "ib");
  SpinTensor mixed = singles_;
  mixed.add("ia", 1, doubles_, "ijab", singles_, "jb");

  // Minus the density, over alpha's orbitals, so that rising eigenvalues are falling occupations.
  const Matrix& basis = reference_.orbitals[0];
  const Matrix dual = linalg::product(basis.transposed(), overlap.view());
  Matrix negated(basis.columns(), basis.columns());
  const auto subtract = [&](MatrixView left, MatrixView block, MatrixView right) {
    const Matrix half = linalg::product(linalg::product(dual.view(), left).view(), block);
    linalg::multiply(half.view(), linalg::product(dual.view(), right).transposed(), negated.output(), -1, 1);
  };
  for (size_t spin = 0; spin < 2; ++spin) {
    const MatrixView full = reference_.occupiedOrbitals(spin);
    const MatrixView vacant = reference_.emptyOrbitals(spin);
    subtract(full, occupied.matrix(spin), full);
    subtract(vacant, empty.matrix(spin), vacant);
    subtract(full, mixed.matrix(spin), vacant);
    subtract(vacant, mixed.matrix(spin).transposed(), full);
  }
  const auto [values, vectors] = linalg::hermitianEigen(negated.view());
  Matrix orbitals = linalg::product(basis.view(), vectors.view());
  standardize(orbitals.output(), values, kDegenerate);
  return orbitals;
}

}  // namespace ketwork::chemistry
