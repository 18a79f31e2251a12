#include "statevector/gradient/subspace.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/memory.h"

namespace ketwork::statevector {
namespace {

/// A subspace of this size is worth using even if it is the whole space; a larger one, if it is at most a quarter.
constexpr size_t kAlwaysSmall = 1024;
constexpr size_t kMostStates = size_t{1} << 26;
/// The pairs and the matrix may each take as much as one state vector would, or else this.
constexpr double kLeastBudget = 64 << 20;

/// Up to a phase, the basis state that the gate makes of `state`; nothing if it makes a superposition.
std::optional<Mask> imageOf(const Gate& gate, Mask state) {
  if (gate.kind == Gate::Kind::diagonal) return state;
  if (gate.kind != Gate::Kind::matrix) return std::nullopt;
  if (!gate.controls.allow(state)) return state;
  std::optional<Mask> image;
  const size_t column = gatherBits(state, gate.targets);
  for (size_t row = 0; row < gate.dimension(); ++row) {
    if (gate.entries[row * gate.dimension() + column] == 0.0) continue;
    if (image) return std::nullopt;
    image = (state & ~maskOf(gate.targets)) | scatterBits(row, gate.targets);
  }
  return image;
}

}  // namespace

bool Subspace::prepare(int numQubits, std::span<const Gate> gates, const PauliSum& hamiltonian,
                       const Progress& progress) {
  Mask start = 0;
  std::vector<Move> moves;
  for (const Gate& gate : gates) {
    if (gate.kind == Gate::Kind::excitation) {
      moves.push_back({gate.pauli.flips, gate.pauli.signs, gate.pattern, gate.controls.qubits, gate.controls.values});
      continue;
    }
    const std::optional<Mask> image = moves.empty() ? imageOf(gate, start) : std::nullopt;
    if (!image) return false;
    start = *image;
  }
  if (isPrepared_ && start == start_ && moves == moves_) return isUsable_;

  isPrepared_ = false;
  start_ = start;
  moves_ = std::move(moves);
  const double maxBytes = std::max(kLeastBudget, std::ldexp(sizeof(Complex), numQubits));
  const size_t maxStates = std::clamp<size_t>(bitAt(numQubits) / 4, kAlwaysSmall, kMostStates);
  Basis basis;
  isUsable_ = fitsInMemory(2 * maxBytes) && findPairs(basis, maxStates, maxBytes, progress);
  if (isUsable_ && (!matrix_ || basis.states() != states_)) {
    matrix_.reset();
    states_ = basis.states();
    matrix_ = ProjectedHamiltonian::build(hamiltonian, basis, maxBytes, progress);
    isUsable_ = matrix_.has_value();
  }
  if (!isUsable_) pairs_ = std::vector<Pair>();
  isPrepared_ = true;
  return isUsable_;
}

bool Subspace::findPairs(Basis& basis, size_t maxStates, double maxBytes, const Progress& progress) {
  basis.add(start_);
  pairs_.clear();
  pairStarts_ = {0};
  for (const Move& move : moves_) {
    progress.throwIfCancelled();
    const auto numReached = static_cast<uint32_t>(basis.states().size());
    for (uint32_t own = 0; own < numReached; ++own) {
      const Mask state = basis.states()[own];
      const Mask mismatch = (state & move.flips) ^ move.pattern;
      if ((mismatch != 0 && mismatch != move.flips) || (state & move.controlQubits) != move.controlValues) continue;
      const uint32_t partner = basis.add(state ^ move.flips);
      if (partner < own) continue;
      const bool isSource = (mismatch == 0) != hasOddParity(state & move.signs);
      pairs_.push_back(isSource ? Pair{own, partner} : Pair{partner, own});
    }
    pairStarts_.push_back(pairs_.size());
    if (basis.states().size() > maxStates || static_cast<double>(pairs_.size() * sizeof(Pair)) > maxBytes) return false;
  }
  return true;
}

std::span<const Subspace::Pair> Subspace::pairsOf(size_t move) const {
  return std::span(pairs_).subspan(pairStarts_[move], pairStarts_[move + 1] - pairStarts_[move]);
}

void Subspace::turn(size_t move, double angle, std::span<double> vector) const {
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  for (const auto [from, to] : pairsOf(move)) {
    const double source = vector[from];
    vector[from] = cosine * source - sine * vector[to];
    vector[to] = cosine * vector[to] + sine * source;
  }
}

double Subspace::evaluate(std::span<const Gate> gates, std::span<double> derivatives) const {
  const size_t first = gates.size() - moves_.size();
  std::vector<double> ket(states_.size());
  ket[0] = 1;
  for (size_t move = 0; move < moves_.size(); ++move) turn(move, gates[first + move].parameter, ket);
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): `prepare` has returned true.
  std::vector<double> bra = matrix_->multiply(ket);
  const double energy = std::inner_product(ket.begin(), ket.end(), bra.begin(), 0.0);
  if (derivatives.empty()) return energy;

  for (size_t move = moves_.size(); move-- > 0;) {
    double sum = 0;
    for (const auto [from, to] : pairsOf(move)) sum += bra[to] * ket[from] - bra[from] * ket[to];
    derivatives[first + move] = 2 * sum;
    turn(move, -gates[first + move].parameter, ket);
    turn(move, -gates[first + move].parameter, bra);
  }
  return energy;
}

}  // namespace ketwork::statevector
