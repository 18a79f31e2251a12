#include "statevector/gradient/differentiator.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace ketwork::statevector {
namespace {

/// Up to this many controls are spelt out as Pauli strings, which share their trips through the states.
constexpr int kMostExpandedControls = 3;

Gate inverseOf(Gate gate) {
  gate.parameter = -gate.parameter;
  for (Complex& entry : gate.entries) entry = std::conj(entry);
  if (gate.kind != Gate::Kind::matrix) return gate;
  const size_t dimension = gate.dimension();
  for (size_t row = 0; row < dimension; ++row) {
    for (size_t column = 0; column < row; ++column) {
      std::swap(gate.entries[row * dimension + column], gate.entries[column * dimension + row]);
    }
  }
  return gate;
}

Gate projectorOnZero(Mask qubits) {
  Gate gate{.kind = Gate::Kind::diagonal, .targets = positionsOf(qubits), .entries = {1}};
  gate.entries.resize(gate.dimension());
  return gate;
}

void applyAll(State& state, std::span<const Gate> gates, const Progress& whole) {
  Progress part(&whole);
  state.apply(listOf(gates), part);
}

/// On its two patterns, an excitation's generator is a Pauli string with one Y.
double excitationElement(const State& bra, const State& ket, const Gate& gate) {
  const Mask flips = gate.pauli.flips;
  const PauliString string{flips, gate.pauli.signs | lowestBit(flips)};
  double sum = 0;
  for (const Mask pattern : {gate.pattern, gate.pattern ^ flips}) {
    sum += bra.maskedElement(ket, string, {gate.controls.qubits | flips, gate.controls.values | pattern});
  }
  return (gate.pattern & lowestBit(flips)) != 0 ? sum : -sum;
}

}  // namespace

Differentiator::Differentiator(Engine engine, Precision precision, int device, PauliSum hamiltonian)
    : engine_(engine), precision_(precision), device_(device), hamiltonian_(std::move(hamiltonian)) {}

Derivatives Differentiator::differentiate(int numQubits, std::span<const Gate> gates, std::span<const size_t> varied,
                                          Progress& progress) {
  Derivatives result;
  std::vector<double> byGate(gates.size());
  if (engine_.isOnHost && subspace_.prepare(numQubits, gates, hamiltonian_, progress)) {
    result.expectation = subspace_.evaluate(gates, varied.empty() ? std::span<double>() : byGate);
  } else if (varied.empty()) {
    prepareKet(numQubits, gates, progress);
    const std::vector<double> means = ket_->expectations(hamiltonian_.strings, progress);
    result.expectation = std::inner_product(means.begin(), means.end(), hamiltonian_.coefficients.begin(), 0.0);
  } else {
    prepareKet(numQubits, gates, progress);
    result.expectation = prepareBra(progress);
    for (const Checkpoint& checkpoint : scheduleBackward(gates, varied, engine_.isOnHost)) {
      undo(gates, checkpoint, progress);
      read(gates, checkpoint.read, byGate, progress);
    }
  }
  for (const size_t gate : varied) result.values.push_back(byGate[gate]);
  return result;
}

Derivatives Differentiator::slopes(int numQubits, std::span<const Gate> gates, const Observable& strings,
                                   Progress& progress) {
  prepareKet(numQubits, gates, progress);
  Derivatives result{prepareBra(progress)};
  result.values = bra_->matrixElements(*ket_, strings, progress);
  for (double& value : result.values) value *= 2;
  return result;
}

void Differentiator::prepareKet(int numQubits, std::span<const Gate> gates, const Progress& progress) {
  if (ket_ && ket_->numQubits() == numQubits) {
    ket_->clear();
  } else {
    bra_.reset();
    ket_.reset();
    ket_ = engine_.createState(numQubits, precision_, device_);
  }
  applyAll(*ket_, gates, progress);
}

double Differentiator::prepareBra(const Progress& progress) {
  if (!bra_) bra_ = ket_->createAlike(ket_->numQubits());
  bra_->assignTimeDerivative(hamiltonian_, *ket_, progress);
  return bra_->innerProduct(*ket_).imag();
}

void Differentiator::undo(std::span<const Gate> gates, const Checkpoint& checkpoint, const Progress& progress) {
  std::vector<Gate> inverses;
  inverses.reserve(checkpoint.undone.size() + 1);
  for (const size_t number : checkpoint.undone) inverses.push_back(inverseOf(gates[number]));
  // From the ket this takes only rounding errors, and from the bra a part that would never meet the ket again.
  if (checkpoint.released != 0) inverses.push_back(projectorOnZero(checkpoint.released));
  if (inverses.empty()) return;
  for (State* state : {ket_.get(), bra_.get()}) {
    applyAll(*state, inverses, progress);
    if (checkpoint.released != 0) state->confine(lowBits(state->numQubits()) & ~checkpoint.released);
  }
}

void Differentiator::read(std::span<const Gate> gates, std::span<const size_t> numbers, std::span<double> derivatives,
                          const Progress& progress) const {
  std::vector<PauliString> strings;
  std::vector<std::pair<size_t, double>> shares;
  for (const size_t number : numbers) {
    const Gate& gate = gates[number];
    const auto [controls, values] = gate.controls;
    if (gate.kind == Gate::Kind::excitation) {
      derivatives[number] = 2 * excitationElement(*bra_, *ket_, gate);
    } else if (std::popcount(controls) > kMostExpandedControls) {
      derivatives[number] = 2 * bra_->maskedElement(*ket_, gate.pauli, gate.controls);
    } else {
      // A control is the projector (1 ± Z) / 2.
      const double weight = std::ldexp(2, -std::popcount(controls));
      Mask subset = 0;
      do {
        strings.push_back({gate.pauli.flips, gate.pauli.signs | subset});
        shares.emplace_back(number, hasOddParity(subset & values) ? -weight : weight);
      } while ((subset = nextSubset(subset, controls)) != 0);
    }
  }
  if (strings.empty()) return;
  const std::vector<double> elements = bra_->matrixElements(*ket_, Observable(strings), progress);
  for (size_t n = 0; n < shares.size(); ++n) derivatives[shares[n].first] += shares[n].second * elements[n];
}

}  // namespace ketwork::statevector
