#include "statevector/plan/lower.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "statevector/plan/matrices.h"
#include "statevector/plan/single_qubit.h"

namespace ketwork::statevector {
namespace {

using Kind = Gate::Kind;

constexpr double kHalfRoot = std::numbers::sqrt2 / 2;
constexpr SingleQubit kNot{{0, 1, 1, 0}};
constexpr SingleQubit kHadamard{{kHalfRoot, kHalfRoot, kHalfRoot, -kHalfRoot}};
constexpr SingleQubit kYToZ{{kHalfRoot, Complex{0, -kHalfRoot}, kHalfRoot, Complex{0, kHalfRoot}}};

/// A diagonal gate with its controls, or some of them, made targets.
Gate absorbControls(const Gate& gate, Mask absorbed) {
  Gate wide{.kind = Kind::diagonal, .targets = gate.targets, .controls = gate.controls.within(~absorbed)};
  for (const int qubit : positionsOf(absorbed)) wide.targets.push_back(qubit);
  wide.entries.assign(wide.dimension(), 1);
  const size_t start = extractBits(gate.controls.values, absorbed) << gate.targets.size();
  std::copy(gate.entries.begin(), gate.entries.end(), &wide.entries[start]);
  return wide;
}

/// exp(iθ Z...Z) as a diagonal.
Gate tabulateParity(const Gate& rotation) {
  Gate gate{.kind = Kind::diagonal, .targets = positionsOf(rotation.pauli.signs), .controls = rotation.controls};
  const Complex even = std::polar(1.0, rotation.parameter);
  for (size_t index = 0; index < gate.dimension(); ++index) {
    gate.entries.push_back(hasOddParity(index) ? std::conj(even) : even);
  }
  return gate;
}

/// The true state is `factor_` times each qubit's `pending_` matrix, applied after the gates in `lowered_`.
class Lowering {
 public:
  explicit Lowering(int numQubits) : pending_(numQubits), places_(numQubits) {
    std::iota(places_.begin(), places_.end(), 0);
  }

  void add(Gate gate) {
    if (isSwap(gate)) {
      std::swap(places_[gate.targets[0]], places_[gate.targets[1]]);
      return;
    }
    renameQubits(gate, places_);
    detectDiagonal(gate);
    if (gate.kind == Kind::diagonal) {
      addDiagonal(std::move(gate));
    } else if (gate.kind == Kind::pauliRotation) {
      addPauliRotation(std::move(gate));
    } else if (gate.kind == Kind::matrix && gate.targets.size() == 1) {
      addOneTarget(std::move(gate));
    } else {
      emitMixing(std::move(gate));
    }
  }

  std::vector<Gate> finish(bool startsFromZero) {
    const int numQubits = static_cast<int>(places_.size());
    for (int qubit = 0; qubit < numQubits; ++qubit) flush(qubit);
    if (factor_ != 1.0) lowered_.insert(lowered_.begin(), Gate{.kind = Kind::diagonal, .entries = {factor_}});

    std::vector<int> occupants(numQubits);
    for (int qubit = 0; qubit < numQubits; ++qubit) occupants[places_[qubit]] = qubit;
    if (startsFromZero) {
      for (Gate& gate : lowered_) renameQubits(gate, occupants);
      return std::move(lowered_);
    }
    for (int place = 0; place < numQubits; ++place) {
      while (occupants[place] != place) {
        const int home = occupants[place];
        lowered_.push_back(swapGate(place, home));
        std::swap(occupants[place], occupants[home]);
      }
    }
    return std::move(lowered_);
  }

 private:
  void defer(int qubit, const SingleQubit& matrix) { pending_[qubit] = matrix * pending_[qubit]; }

  void scale(Complex factor) {
    factor_ = times(factor_, factor);
    // Only a factor near 1 in size may wait: the amplitudes could overflow or underflow without it.
    if (std::norm(factor_) > 0.5 && std::norm(factor_) < 2) return;
    lowered_.push_back({.kind = Kind::diagonal, .entries = {std::exchange(factor_, 1)}});
  }

  void addOneTarget(Gate gate) {
    const int target = gate.targets[0];
    const SingleQubit matrix = SingleQubit::of(gate);
    if (gate.controls.qubits == 0) {
      defer(target, matrix);
    } else if (matrix == kNot && pending_[target].isDense()) {
      // X is H Z H, and the target has to be rotated anyway.
      defer(target, kHadamard);
      addDiagonal({.kind = Kind::diagonal, .targets = {target}, .entries = {1, -1}, .controls = gate.controls});
      defer(target, kHadamard);
    } else {
      emitMixing(std::move(gate));
    }
  }

  void addDiagonal(Gate gate) {
    const Mask controls = gate.controls.qubits;
    if (controls != 0 && std::popcount(gate.qubits()) <= kMaxPhaseQubits) gate = absorbControls(gate, controls);
    if (gate.controls.qubits != 0 && gate.targets.size() <= kMaxMixedQubits) {
      // Too wide for a table; as a matrix it visits only the amplitudes that its controls select.
      if (gate.targets.empty()) gate = absorbControls(gate, lowestBit(controls));
      const Controls kept = std::exchange(gate.controls, {});
      gate = widen(gate, gate.targets);
      gate.controls = kept;
      emitMixing(std::move(gate));
    } else if (gate.targets.empty()) {
      scale(gate.entries[0]);
    } else if (gate.targets.size() == 1) {
      defer(gate.targets[0], SingleQubit::of(gate));
    } else {
      emitDiagonal(std::move(gate));
    }
  }

  void addPauliRotation(Gate gate) {
    const PauliString pauli = gate.pauli;
    const bool inZBasis = std::popcount(pauli.qubits()) <= 2 || std::popcount(pauli.flips) > kMaxMixedQubits;
    const std::vector<int> turned = positionsOf(inZBasis ? pauli.flips : 0);
    const auto toZ = [&](int qubit) { return hasBit(pauli.signs, qubit) ? kYToZ : kHadamard; };

    for (const int qubit : turned) defer(qubit, toZ(qubit));
    if (inZBasis) gate.pauli = {0, pauli.qubits()};
    if (gate.pauli.flips == 0 && std::popcount(gate.pauli.signs) <= kMaxPhaseQubits) {
      addDiagonal(tabulateParity(gate));
    } else {
      emitMixing(std::move(gate));
    }
    for (const int qubit : turned) defer(qubit, toZ(qubit).adjoint());
  }

  void emitDiagonal(Gate gate) {
    passControls(gate.controls);
    const size_t flipped = gatherBits(passDiagonally(maskOf(gate.targets)), gate.targets);
    for (size_t index = 0; index < gate.entries.size(); ++index) {
      if (index < (index ^ flipped)) std::swap(gate.entries[index], gate.entries[index ^ flipped]);
    }
    lowered_.push_back(std::move(gate));
  }

  void emitMixing(Gate gate) {
    passControls(gate.controls);
    if (hasOddParity(passDiagonally(gate.pauli.signs & ~gate.pauli.flips))) gate.parameter = -gate.parameter;
    const bool absorbs = gate.kind == Kind::matrix && gate.controls.qubits == 0 && gate.targets.size() == 2;
    for (const int qubit : positionsOf(gate.mixedQubits())) {
      if (!absorbs) {
        flush(qubit);
      } else if (pending_[qubit] != SingleQubit{}) {
        gate = compose(gate, std::exchange(pending_[qubit], {}).on(qubit));
      }
    }
    lowered_.push_back(std::move(gate));
  }

  void passControls(Controls& controls) { controls.values ^= passDiagonally(controls.qubits); }

  /// Lets a gate that is diagonal on `qubits` go before what is pending there. It will see the returned ones flipped.
  Mask passDiagonally(Mask qubits) {
    Mask flipped = 0;
    for (; qubits != 0; qubits &= qubits - 1) {
      const int qubit = std::countr_zero(qubits);
      if (pending_[qubit].isDense()) emitDensePart(qubit);
      if (pending_[qubit].isAntiDiagonal()) flipped |= bitAt(qubit);
    }
    return flipped;
  }

  void emitDensePart(int qubit) {
    const auto form = toRotationForm(pending_[qubit]);
    if (!form) {
      lowered_.push_back(std::exchange(pending_[qubit], {}).on(qubit));
      return;
    }
    if (form->before != 1.0) lowered_.push_back(SingleQubit::diagonal(1, form->before).on(qubit));
    lowered_.push_back({.kind = Kind::realRotation, .targets = {qubit}, .parameter = form->tangent});
    pending_[qubit] = SingleQubit::diagonal(form->after[0], form->after[1]);
  }

  void flush(int qubit) {
    if (pending_[qubit].isDense()) emitDensePart(qubit);
    const SingleQubit rest = std::exchange(pending_[qubit], {});
    if (rest.isDiagonal() && rest.entries[0] == rest.entries[3]) {
      scale(rest.entries[0]);
    } else {
      lowered_.push_back(rest.on(qubit));
    }
  }

  std::vector<Gate> lowered_;
  std::vector<SingleQubit> pending_;
  /// Where each qubit of the circuit is, after the swaps so far.
  std::vector<int> places_;
  Complex factor_ = 1;
};

}  // namespace

bool isWide(const Gate& gate) {
  if (gate.kind == Kind::preparation || gate.kind == Kind::excitation) return true;
  if (gate.kind == Kind::diagonal) return gate.controls.qubits != 0 || gate.targets.size() > kMaxPhaseQubits;
  return gate.targets.size() > kMaxMixedQubits;
}

std::vector<Gate> lower(std::vector<Gate> gates, int numQubits, bool startsFromZero) {
  Lowering lowering(numQubits);
  for (Gate& gate : gates) lowering.add(std::move(gate));
  return lowering.finish(startsFromZero);
}

}  // namespace ketwork::statevector
