#include "chemistry/correlation/reference.h"

#include <cmath>

namespace ketwork::chemistry {

Reference::Reference(const HartreeFock& solution, const Context& context) : energy(solution.field.energy) {
  const auto [alpha, beta] = solution.electrons;
  const size_t count = solution.orbitals[0].columns();
  spaces = {{alpha, beta}, {count - alpha, count - beta}, solution.field.fock.size() == 1, &context.progress};
  for (size_t spin = 0; spin < solution.field.fock.size(); ++spin) {
    const Matrix& before = ofSpin(solution.orbitals, spin);
    Matrix& after = orbitals.emplace_back(before.rows(), count);
    const auto diagonalize = [&](size_t first, size_t length) {
      const MatrixView part = before.view().columnRange(first, length);
      const Matrix mixing = linalg::hermitianEigen(inBasis(solution.field.fock[spin], part).view()).vectors;
      linalg::multiply(part, mixing.view(), after.output().columnRange(first, length));
    };
    diagonalize(0, spaces.occupied[spin]);
    diagonalize(spaces.occupied[spin], spaces.empty[spin]);
    fock.push_back(inBasis(solution.field.fock[spin], after.view()));
  }
}

MatrixView Reference::occupiedOrbitals(size_t spin) const {
  return ofSpin(orbitals, spin).view().columnRange(0, spaces.occupied[spin]);
}

MatrixView Reference::emptyOrbitals(size_t spin) const {
  return ofSpin(orbitals, spin).view().columnRange(spaces.occupied[spin], spaces.empty[spin]);
}

SpinTensor Reference::fockTensor(const std::string& letters) const {
  SpinTensor tensor(spaces, letters);
  tensor.fill([&](const auto& at) { return ofSpin(fock, at[0].spin)(at[0].index, at[1].index); });
  return tensor;
}

void Reference::divideByGaps(SpinTensor& amplitudes) const {
  constexpr double kLeastGap = 1e-9;
  const size_t rank = amplitudes.letters().size();
  SpinTensor gaps(spaces, amplitudes.letters());
  gaps.fill([&](const auto& at) {
    double gap = 0;
    for (size_t axis = 0; axis < rank; ++axis) {
      const double level = ofSpin(fock, at[axis].spin)(at[axis].index, at[axis].index);
      gap += axis < rank / 2 ? level : -level;
    }
    return gap;
  });
  for (size_t index = 0; index < gaps.elements().size(); ++index) {
    double& amplitude = amplitudes.elements()[index];
    if (std::abs(gaps.elements()[index]) > kLeastGap) {
      amplitude /= gaps.elements()[index];
    } else if (std::abs(amplitude) > kLeastGap) {
      throw Error("NOT_CONVERGED",
                  "An empty orbital has the energy of an occupied one, so MP2 and CCSD diverge. Use CASCI.");
    }
  }
}

}  // namespace ketwork::chemistry
