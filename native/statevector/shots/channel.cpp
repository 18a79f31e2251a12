#include "statevector/shots/channel.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "statevector/multinomial.h"

namespace ketwork::statevector {
namespace {

/// A share of the whole this small may be no more than rounding.
constexpr double kNegligibleChance = 1e-14;

Gate pauliGate(PauliString string, int qubit) {
  const PauliString own{(string.flips >> qubit) & 1, (string.signs >> qubit) & 1};
  Gate gate{.targets = {qubit}, .entries = {0, 0, 0, 0}};
  for (const Mask column : {0, 1}) gate.entries[2 * (column ^ own.flips) + column] = own.factor(column);
  return gate;
}

std::vector<Complex> effectOf(std::span<const Complex> matrix, size_t size) {
  std::vector<Complex> effect(size * size);
  for (size_t entry = 0; entry < effect.size(); ++entry) {
    for (size_t inner = 0; inner < size; ++inner) {
      effect[entry] += std::conj(matrix[inner * size + entry / size]) * matrix[inner * size + entry % size];
    }
  }
  return effect;
}

double offDiagonalSum(std::span<const Complex> matrix, size_t size, size_t row) {
  double sum = 0;
  for (size_t column = 0; column < size; ++column) sum += column == row ? 0 : std::abs(matrix[row * size + column]);
  return sum;
}

}  // namespace

Channel::Channel(int width, std::span<const PauliError> errors) : width_(width) {
  for (const PauliError& error : errors) {
    floors_.push_back(error.probability);
    std::vector<Gate>& gates = errors_.emplace_back().gates;
    for (const int qubit : positionsOf(error.string.qubits())) gates.push_back(pauliGate(error.string, qubit));
  }
  floors_.push_back(0);
}

Channel::Channel(int width, std::span<const std::vector<Complex>> operators) : width_(width) {
  const size_t size = size_t{1} << width;
  double rest = 1;
  for (const std::vector<Complex>& matrix : operators) {
    const std::vector<Complex> effect = effectOf(matrix, size);
    // Gershgorin's bound, which is exact for a diagonal matrix.
    double floor = 1;
    for (size_t row = 0; row < size; ++row) {
      const double radius = offDiagonalSum(effect, size, row);
      floor = std::clamp(effect[row * (size + 1)].real() - radius, 0.0, floor);
      hasDiagonalEffects_ &= radius == 0;
    }
    errors_.push_back({{Gate{.targets = positionsOf(lowBits(width)), .entries = matrix}}, effect});
    floors_.push_back(floor);
    rest -= floor;
  }
  floors_.push_back(rest > kNegligibleChance ? rest : 0);
}

std::vector<IndexCount> Channel::dealBlindly(uint64_t shots, Random& random) const {
  if (shots > 1) return drawMultinomial(floors_, shots, random);
  // Most branches of a noisy circuit have one shot, and the first error is usually the likeliest.
  double rest = random.uniform();
  for (size_t index = 0; index < floors_.size(); ++index) {
    rest -= floors_[index];
    if (rest < 0) return {{index, 1}};
  }
  return drawMultinomial(floors_, 1, random);
}

std::vector<double> Channel::chances(const State& state, std::span<const int> targets) const {
  const size_t size = size_t{1} << width_;
  std::vector<Complex> reduced(size * size);
  if (hasDiagonalEffects_) {
    const std::vector<double> diagonal = state.probabilities(targets);
    for (size_t row = 0; row < size; ++row) reduced[row * (size + 1)] = diagonal[row];
  } else {
    reduced = state.densityMatrix(targets);
  }
  std::vector<double> chances(errors_.size());
  for (size_t error = 0; error < errors_.size(); ++error) {
    const std::vector<Complex>& effect = errors_[error].effect;
    for (size_t at = 0; at < effect.size(); ++at) chances[error] += times(effect[at], std::conj(reduced[at])).real();
  }
  return chances;
}

void Channel::dealUndecided(std::vector<IndexCount>& shares, std::span<const double> chances, Random& random) const {
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  std::vector<double> excess(errors_.size());
  for (size_t error = 0; error < errors_.size(); ++error) {
    const double above = chances[error] / total - floors_[error];
    excess[error] = above > kNegligibleChance ? above : 0;
  }
  // Operators that are complete only to a few digits can leave shots over, and no excess to deal them by.
  if (std::ranges::max(excess) == 0) std::copy_n(floors_.begin(), excess.size(), excess.begin());

  const uint64_t undecided = shares.back().count;
  shares.pop_back();
  for (const IndexCount& extra : drawMultinomial(excess, undecided, random)) {
    const auto known = std::ranges::find(shares, extra.index, &IndexCount::index);
    if (known == shares.end()) {
      shares.push_back(extra);
    } else {
      known->count += extra.count;
    }
  }
}

std::vector<Gate> Channel::gatesOf(size_t error, std::span<const int> targets, std::span<const double> chances) const {
  std::vector<Gate> gates = errors_[error].gates;
  for (Gate& gate : gates) renameQubits(gate, targets);
  if (errors_[error].effect.empty()) return gates;
  const double scale = 1 / std::sqrt(chances.empty() ? floors_[error] : std::max(chances[error], floors_[error]));
  for (Complex& entry : gates[0].entries) entry *= scale;
  return gates;
}

}  // namespace ketwork::statevector
