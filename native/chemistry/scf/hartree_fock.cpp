#include "chemistry/scf/hartree_fock.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "chemistry/diis.h"
#include "chemistry/orbital_descent.h"

namespace ketwork::chemistry {
namespace {

using linalg::product;

/// For the orbital gradient. The energy's error is its square, and that of a correlated energy is less than it.
constexpr double kTolerance = 1e-7;
constexpr double kDegenerate = 1e-7;
/// DIIS gets this many cycles, or a third of them if that is more, before direct minimization takes the rest.
constexpr size_t kFewestDiisCycles = 40;

/// Roothaan's: the mean of the two Fock matrices, but beta's between closed and open, and alpha's between open and
/// empty. It commutes with the total density when the energy is stationary.
Matrix openShellFock(const BySpin& fock, const BySpin& densities) {
  Matrix difference = fock[0];
  addScaled(difference, -1, fock[1]);
  Matrix open = densities[0];
  addScaled(open, -1, densities[1]);
  Matrix emptyLessClosed = Matrix::identity(open.rows());
  for (const Matrix& density : densities) addScaled(emptyLessClosed, -1, density);

  Matrix result = product(product(open.view(), difference.view()).view(), emptyLessClosed.view());
  addTranspose(result, 1);
  for (const Matrix& matrix : fock) addScaled(result, 1, matrix);
  scale(result.elements(), 0.5);
  return result;
}

/// Iterates in an orthonormal basis.
class Scf {
 public:
  Scf(const Integrals& integrals, const ScfSettings& settings)
      : integrals_(integrals), settings_(settings), basis_(orthonormalBasis(integrals.overlap)) {
    if (settings.electrons[0] <= basis_.columns()) return;
    throw Error("INVALID_OPTION", "The basis set has " + std::to_string(basis_.columns()) +
                                      " independent functions, too few for the electrons. Use a larger one.");
  }

  void start(const Matrix& guess) {
    alphaFock_ = inBasis(meanField(integrals_, {guess}).fock[0], basis_.view());
    occupy(BySpin(settings_.unrestricted ? 2 : 1, alphaFock_));
    // Equal orbitals for both spins would stay equal, even where a stretched bond makes unequal ones lower in energy.
    if (settings_.unrestricted && settings_.electrons[0] == settings_.electrons[1]) mixFrontier();
  }

  /// True once converged.
  bool step() {
    const BySpin densities = densitiesOf(orbitals_, settings_.electrons);
    BySpin fock = fockOf(orbitals_);
    alphaFock_ = fock[0];
    if (isOpenShell()) fock = {openShellFock(fock, densities)};

    Vector gradient = gradientOf(fock, densities);
    if (largestMagnitude(gradient) < kTolerance) {
      canonicalize(fock);
      return true;
    }
    Vector trial;
    for (const Matrix& matrix : fock) trial.insert(trial.end(), matrix.elements().begin(), matrix.elements().end());
    trial = diis_.extrapolate(std::move(trial), std::move(gradient));
    for (size_t spin = 0; spin < fock.size(); ++spin) {
      std::copy_n(trial.data() + spin * fock[spin].size(), fock[spin].size(), fock[spin].data());
    }
    occupy(fock);
    return false;
  }

  /// A stationary state with an empty orbital below a full one is no minimum, as H+ beside a distant H- is not.
  bool isInverted() const {
    for (size_t spin = 0; spin < orbitals_.size() && !isOpenShell(); ++spin) {
      const size_t full = settings_.electrons[spin];
      if (full > 0 && full < basis_.columns() && energies_[spin][full] < energies_[spin][full - 1] - kDegenerate)
        return true;
    }
    return false;
  }

  /// Goes downhill, which is slower than DIIS but cannot oscillate. True if it converged.
  bool minimize(size_t mostSteps, const Progress& progress) {
    mixFrontier();
    const auto evaluate = [&](const BySpin& orbitals) {
      progress.throwIfCancelled();
      return slopeAt(orbitals);
    };
    if (!descend(orbitals_, evaluate, 4 * kTolerance, mostSteps)) return false;
    const BySpin fock = fockOf(orbitals_);
    canonicalize(isOpenShell() ? BySpin{openShellFock(fock, densitiesOf(orbitals_, settings_.electrons))} : fock);
    return true;
  }

  HartreeFock result() const {
    BySpin orbitals = overBasisFunctions(orbitals_);
    for (size_t spin = 0; spin < orbitals.size(); ++spin) {
      for (const auto& [first, count] : shellsOf(spin)) {
        standardize(orbitals[spin].output().columnRange(first, count), {energies_[spin].data() + first, count},
                    kDegenerate);
      }
    }
    return {field_, std::move(orbitals), settings_.electrons};
  }

 private:
  bool isOpenShell() const { return !settings_.unrestricted && settings_.electrons[0] != settings_.electrons[1]; }

  /// The first and the count of the closed, open and empty orbitals.
  std::array<std::pair<size_t, size_t>, 3> shellsOf(size_t spin) const {
    const size_t closed = settings_.electrons[settings_.unrestricted ? spin : 1];
    const size_t occupied = settings_.electrons[spin];
    return {{{0, closed}, {closed, occupied - closed}, {occupied, basis_.columns() - occupied}}};
  }

  BySpin overBasisFunctions(BySpin orbitals) const {
    for (Matrix& matrix : orbitals) matrix = product(basis_.view(), matrix.view());
    return orbitals;
  }

  /// Sets `field_` too.
  BySpin fockOf(const BySpin& orbitals) {
    field_ = meanField(integrals_, densitiesOf(overBasisFunctions(orbitals), settings_.electrons));
    BySpin fock;
    for (const Matrix& matrix : field_.fock) fock.push_back(inBasis(matrix, basis_.view()));
    return fock;
  }

  OrbitalSlope slopeAt(const BySpin& orbitals) {
    const BySpin fock = fockOf(orbitals);
    const size_t size = basis_.columns();
    OrbitalSlope slope{field_.energy, {}, {}};
    for (size_t set = 0; set < orbitals.size(); ++set) {
      Matrix generalized(size, size);
      Vector levels(size);
      Vector occupations(size);
      for (size_t spin = set; spin < 2; spin += orbitals.size()) {
        const Matrix elements = inBasis(ofSpin(fock, spin), orbitals[set].view());
        for (size_t p = 0; p < size; ++p) {
          levels[p] += elements(p, p) * orbitals.size() / 2;
          occupations[p] += p < settings_.electrons[spin] ? 1 : 0;
          for (size_t q = 0; q < settings_.electrons[spin]; ++q) generalized(p, q) += elements(p, q);
        }
      }
      slope.append(generalized, levels, occupations, {occupations.begin(), occupations.end()});
    }
    return slope;
  }

  Vector gradientOf(const BySpin& fock, const BySpin& densities) const {
    Vector gradient;
    for (size_t spin = 0; spin < fock.size(); ++spin) {
      Matrix density = densities[spin];
      if (isOpenShell()) addScaled(density, 1, densities[1]);
      Matrix commutator = product(fock[spin].view(), density.view());
      addTranspose(commutator, -1);
      gradient.insert(gradient.end(), commutator.elements().begin(), commutator.elements().end());
    }
    return gradient;
  }

  void occupy(const BySpin& fock) {
    orbitals_.clear();
    for (const Matrix& matrix : fock) orbitals_.push_back(linalg::hermitianEigen(matrix.view()).vectors);
    if (isOpenShell()) chooseOpenShell();
  }

  /// An unpaired electron feels alpha's Fock matrix, so that decides which orbitals above the closed ones it takes.
  void chooseOpenShell() {
    const Matrix before = orbitals_[0];
    const Matrix energies = inBasis(alphaFock_, before.view());
    std::vector<size_t> order(before.columns());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin() + settings_.electrons[1], order.end(),
                     [&](size_t a, size_t b) { return energies(a, a) < energies(b, b); });
    for (size_t row = 0; row < before.rows(); ++row) {
      for (size_t column = 0; column < order.size(); ++column) orbitals_[0](row, column) = before(row, order[column]);
    }
  }

  /// Turns the highest full orbital toward the lowest empty one, the other way for spin beta.
  void mixFrontier() {
    constexpr double kAngle = 0.6;
    for (size_t spin = 0; spin < orbitals_.size(); ++spin) {
      const size_t lowestEmpty = settings_.electrons[spin];
      if (lowestEmpty == 0 || lowestEmpty == basis_.columns()) continue;
      const double sine = std::sin(spin == 0 ? kAngle : -kAngle);
      for (size_t row = 0; row < basis_.columns(); ++row) {
        double* pair = orbitals_[spin].row(row) + lowestEmpty - 1;
        const double highestFull = pair[0];
        pair[0] = std::cos(kAngle) * highestFull + sine * pair[1];
        pair[1] = std::cos(kAngle) * pair[1] - sine * highestFull;
      }
    }
  }

  /// Diagonalizes within each shell, which leaves the densities, and so the energy, as they are.
  void canonicalize(const BySpin& fock) {
    for (size_t spin = 0; spin < fock.size(); ++spin) {
      const Matrix before = orbitals_[spin];
      energies_[spin].clear();
      for (const auto& [first, count] : shellsOf(spin)) {
        const MatrixView shell = before.view().columnRange(first, count);
        const auto [values, vectors] = linalg::hermitianEigen(inBasis(fock[spin], shell).view());
        linalg::multiply(shell, vectors.view(), orbitals_[spin].output().columnRange(first, count));
        energies_[spin].insert(energies_[spin].end(), values.begin(), values.end());
      }
    }
  }

  const Integrals& integrals_;
  const ScfSettings& settings_;
  Matrix basis_;
  BySpin orbitals_;
  Matrix alphaFock_;
  MeanField field_{};
  std::array<Vector, 2> energies_;
  Diis diis_;
};

}  // namespace

std::optional<HartreeFock> solveHartreeFock(const Integrals& integrals, const Matrix& guess,
                                            const ScfSettings& settings, const Context& context) {
  Scf scf(integrals, settings);
  scf.start(guess);
  const size_t diisCycles = std::min(settings.mostCycles, std::max(kFewestDiisCycles, settings.mostCycles / 3));
  size_t cycles = 0;
  bool isStationary = false;
  for (; !isStationary && cycles < diisCycles; ++cycles) {
    context.progress.throwIfCancelled();
    isStationary = scf.step();
  }
  if (isStationary && !scf.isInverted()) return scf.result();
  if (cycles < settings.mostCycles && scf.minimize(settings.mostCycles - cycles, context.progress)) return scf.result();
  return std::nullopt;
}

}  // namespace ketwork::chemistry
