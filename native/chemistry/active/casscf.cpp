// The state is solved for anew at each set of orbitals, so the energy is a function of the orbitals alone, and its
// gradient needs only that state's densities. A channel is one spin, or both together if they share their orbitals.

#include "chemistry/active/casscf.h"

#include <algorithm>

#include "chemistry/active/full_ci.h"
#include "chemistry/orbital_descent.h"

namespace ketwork::chemistry {
namespace {

/// The reduced density matrices in the active space, from `FullCi::excitationOverlaps`.
class Densities {
 public:
  Densities(Matrix overlaps, size_t size) : overlaps_(std::move(overlaps)), size_(size) {}

  Matrix oneBody(size_t channel) const {
    Matrix density(size_, size_);
    for (size_t t = 0; t < size_; ++t) {
      for (size_t u = 0; u < size_; ++u) {
        density(t, u) = overlaps_(overlaps_.rows() - 1, rowOf(channel, t, u)) / (t == u ? 1 : 2);
      }
    }
    return density;
  }

  /// Over t and u of `channel`, for one pair v >= w of `other`, and summed over both orders of that pair.
  Matrix twoBody(size_t channel, size_t other, size_t v, size_t w) const {
    Matrix density(size_, size_);
    for (size_t t = 0; t < size_; ++t) {
      for (size_t u = 0; u < size_; ++u) {
        density(t, u) = overlaps_(rowOf(other, v, w), rowOf(channel, t, u)) / (t == u ? 2 : 4);
      }
    }
    if (channel == other) {
      const Matrix single = oneBody(channel);
      for (size_t t = 0; t < size_; ++t) {
        density(t, v) -= single(t, w) / 2;
        if (v != w) density(t, w) -= single(t, v) / 2;
      }
    }
    addTranspose(density, 1);
    return density;
  }

 private:
  size_t rowOf(size_t channel, size_t t, size_t u) const { return channel * pairCount(size_) + pairIndex(t, u); }

  Matrix overlaps_;
  size_t size_;
};

class ActiveEnergy {
 public:
  ActiveEnergy(const Integrals& integrals, const ActiveSpace& space, const Context& context)
      : integrals_(integrals), space_(space), context_(context), ci_(space, context) {}

  OrbitalSlope operator()(const BySpin& orbitals) {
    const size_t channels = orbitals.size();
    const double spinsOfChannel = channels == 1 ? 2 : 1;
    BySpin spinDensities = densitiesOf(orbitals, {space_.frozen, space_.frozen});
    const MeanField core = meanField(integrals_, spinDensities);
    transformIntegrals(orbitals);
    Eigenpair ground = ci_.groundState(hamiltonian(orbitals, core), std::move(state_));
    state_ = std::move(ground.vector);
    const Densities densities(ci_.excitationOverlaps(state_, channels), space_.size);
    for (size_t channel = 0; channel < channels; ++channel) {
      const Matrix active = inBasis(densities.oneBody(channel), space_.of(orbitals[channel]).transposed());
      addScaled(spinDensities[channel], 1 / spinsOfChannel, active);
    }
    const MeanField total = meanField(integrals_, spinDensities);

    OrbitalSlope slope{ground.value, {}, {}};
    for (size_t channel = 0; channel < channels; ++channel) {
      const Matrix fock = inBasis(total.fock[channel], orbitals[channel].view());
      Matrix generalized = activeColumns(channel, inBasis(core.fock[channel], orbitals[channel].view()), densities);
      for (size_t p = 0; p < fock.rows(); ++p) {
        for (size_t i = 0; i < space_.frozen; ++i) generalized(p, i) = spinsOfChannel * fock(p, i);
      }
      appendChannel(slope, generalized, fock, densities.oneBody(channel), spinsOfChannel);
    }
    return slope;
  }

 private:
  /// (vw|pu) as a matrix over any orbital p and an active u, both of `channel`, for one active pair of `other`.
  MatrixView repulsion(size_t channel, size_t other, size_t pair) const {
    const Matrix& all = repulsion_[channel][other];
    return {all.row(pair), all.columns() / space_.size, space_.size};
  }

  void transformIntegrals(const BySpin& orbitals) {
    repulsion_.assign(orbitals.size(), {});
    for (size_t channel = 0; channel < orbitals.size(); ++channel) {
      const OrbitalPairs anyWithActive(orbitals[channel].view(), space_.of(orbitals[channel]));
      for (const Matrix& other : orbitals) {
        const OrbitalPairs active(space_.of(other));
        repulsion_[channel].push_back(integrals_.repulsion.transform(active, anyWithActive, context_));
      }
    }
  }

  /// What `activeIntegrals` gives, without transforming again.
  OrbitalIntegrals hamiltonian(const BySpin& orbitals, const MeanField& core) const {
    OrbitalIntegrals result{core.energy, {}, {}};
    for (size_t channel = 0; channel < orbitals.size(); ++channel) {
      result.oneBody.push_back(inBasis(core.fock[channel], space_.of(orbitals[channel])));
      for (size_t other = 0; other <= channel; ++other) {
        Matrix& block = result.twoBody.emplace_back(pairCount(space_.size), pairCount(space_.size));
        for (size_t pair = 0; pair < block.rows(); ++pair) {
          for (size_t t = 0; t < space_.size; ++t) {
            const double* row = &repulsion(channel, other, pair).stored(space_.frozen + t, 0);
            std::copy_n(row, t + 1, block.row(pair) + pairCount(t));
          }
        }
      }
    }
    return result;
  }

  /// The generalized Fock matrix, with only the columns of active orbitals filled in.
  Matrix activeColumns(size_t channel, const Matrix& coreFock, const Densities& densities) const {
    Matrix generalized(coreFock.rows(), coreFock.rows());
    const linalg::View<double> columns = generalized.output().columnRange(space_.frozen, space_.size);
    linalg::multiply(space_.of(coreFock), densities.oneBody(channel).view(), columns);
    for (size_t other = 0; other < repulsion_.size(); ++other) {
      for (size_t v = 0; v < space_.size; ++v) {
        for (size_t w = 0; w <= v; ++w) {
          const Matrix density = densities.twoBody(channel, other, v, w);
          linalg::multiply(repulsion(channel, other, pairIndex(v, w)), density.view(), columns, 1, 1);
        }
      }
    }
    return generalized;
  }

  void appendChannel(OrbitalSlope& slope, const Matrix& generalized, const Matrix& fock, const Matrix& density,
                     double full) const {
    Vector levels;
    Vector occupations;
    std::vector<int> groups;
    for (size_t p = 0; p < fock.rows(); ++p) {
      const bool isFrozen = p < space_.frozen;
      const bool isActive = !isFrozen && p < space_.frozen + space_.size;
      levels.push_back(fock(p, p));
      occupations.push_back(isActive ? density(p - space_.frozen, p - space_.frozen) : isFrozen ? full : 0);
      groups.push_back(isActive ? 1 : isFrozen ? 0 : 2);
    }
    slope.append(generalized, levels, occupations, groups);
  }

  const Integrals& integrals_;
  const ActiveSpace& space_;
  const Context& context_;
  FullCi ci_;
  Vector state_;
  std::vector<std::vector<Matrix>> repulsion_;
};

}  // namespace

double optimizeActiveSpace(const Integrals& integrals, BySpin& orbitals, const ActiveSpace& space,
                           const Context& context) {
  constexpr double kTolerance = 2e-6;
  constexpr size_t kMostSteps = 1000;
  ActiveEnergy activeEnergy(integrals, space, context);
  const std::optional<double> energy = descend(orbitals, std::ref(activeEnergy), kTolerance, kMostSteps);
  if (!energy) throw Error("NOT_CONVERGED", "CASSCF did not converge. Try natural orbitals, or another active space.");
  return *energy;
}

}  // namespace ketwork::chemistry
