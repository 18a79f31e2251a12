#include "statevector/sliced/rewrite.h"

#include "statevector/plan/matrices.h"
#include "statevector/plan/merge_pairs.h"

namespace ketwork::statevector {
namespace {

Gate controlledNot(int control, int target) {
  return {.targets = {target}, .entries = {0, 1, 1, 0}, .controls = {bitAt(control), bitAt(control)}};
}

std::vector<Gate> between(const std::vector<Gate>& ladder, Gate middle) {
  std::vector<Gate> gates = ladder;
  gates.push_back(std::move(middle));
  gates.insert(gates.end(), ladder.begin(), ladder.end());
  return gates;
}

std::vector<Gate> splitRotation(Gate gate, int localBits) {
  const Narrowed narrowed = narrow(gate.pauli, localBits);
  gate.pauli = narrowed.string;
  gate.parameter *= narrowed.sign;
  return between(narrowed.ladder, std::move(gate));
}

/// After the ladder, an excitation's two patterns differ on one qubit, and the others control it.
std::vector<Gate> splitExcitation(Gate gate) {
  const Mask pivot = lowestBit(gate.pauli.flips);
  const Mask others = gate.pauli.flips & ~pivot;
  const Narrowed narrowed = narrow({gate.pauli.flips, 0}, 1);
  gate.controls.qubits |= others;
  gate.controls.values |= ((gate.pattern & pivot) != 0 ? ~gate.pattern : gate.pattern) & others;
  gate.pauli.flips = pivot;
  gate.pattern &= pivot;
  return between(narrowed.ladder, std::move(gate));
}

/// Copies the amplitude at which the targets are 0 to all their values, and then weighs the copies.
std::vector<Gate> splitPreparation(Gate gate) {
  std::vector<Gate> gates;
  gates.reserve(gate.targets.size() + 1);
  for (const int target : gate.targets) gates.push_back({.targets = {target}, .entries = {1, -1, 1, 1}});
  gate.kind = Gate::Kind::diagonal;
  gates.push_back(std::move(gate));
  return gates;
}

std::vector<Gate> split(Gate gate, int localBits) {
  if (gate.kind == Gate::Kind::pauliRotation) return splitRotation(std::move(gate), localBits);
  if (gate.kind == Gate::Kind::excitation) return splitExcitation(std::move(gate));
  return splitPreparation(std::move(gate));
}

}  // namespace

Narrowed narrow(PauliString string, int mostFlips) {
  Narrowed narrowed{{}, string};
  const int pivot = std::countr_zero(string.flips);
  Mask& signs = narrowed.string.signs;
  for (const int target : positionsOf(string.flips & ~depositBits(lowBits(mostFlips), string.flips))) {
    narrowed.ladder.push_back(controlledNot(pivot, target));
    narrowed.string.flips ^= bitAt(target);
    if (!hasBit(signs, target)) continue;
    // On pivot and target, a CNOT turns XY into YZ, and YY into -XZ.
    if (hasBit(signs, pivot)) narrowed.sign = -narrowed.sign;
    signs ^= bitAt(pivot);
  }
  return narrowed;
}

Rewritten rewriteForSlices(GateList gates, int numQubits, int localBits, const FusionLimits& limits) {
  Rewritten rewritten{{}, positionsOf(lowBits(numQubits))};
  std::vector<Gate> renamed;
  for (const Gate* original : gates) {
    if (isSwap(*original)) {
      std::swap(rewritten.carriers[original->targets[0]], rewritten.carriers[original->targets[1]]);
      continue;
    }
    Gate gate = *original;
    renameQubits(gate, rewritten.carriers);
    detectDiagonal(gate);
    if (gate.kind == Gate::Kind::matrix || std::popcount(gate.mixedQubits()) <= localBits) {
      renamed.push_back(std::move(gate));
    } else {
      for (Gate& part : split(std::move(gate), localBits)) renamed.push_back(std::move(part));
    }
  }
  // Merging finds that cx, rz, cx is diagonal.
  rewritten.gates = localBits < 2 ? std::move(renamed) : mergePairs(listOf(renamed), numQubits, limits);
  return rewritten;
}

std::optional<Controls> restrictToSlice(Controls controls, Mask localBits, Mask base) {
  if (!controls.within(~localBits).allow(base)) return std::nullopt;
  return controls.within(localBits);
}

std::optional<Gate> restrictToSlice(const Gate& gate, Mask localBits, Mask base) {
  const std::optional<Controls> controls = restrictToSlice(gate.controls, localBits, base);
  if (!controls) return std::nullopt;
  Gate own{.kind = gate.kind,
           .controls = *controls,
           .pauli = {gate.pauli.flips, gate.pauli.signs & localBits},
           .parameter = hasOddParity(gate.pauli.signs & base) ? -gate.parameter : gate.parameter,
           .pattern = gate.pattern};
  for (const int target : gate.targets) {
    if (hasBit(localBits, target)) own.targets.push_back(target);
  }
  if (own.targets.size() == gate.targets.size()) {
    own.entries = gate.entries;
    return own;
  }
  const Mask varying = gatherBits(localBits, gate.targets);
  const Mask fixed = gatherBits(base, gate.targets);
  Mask entry = 0;
  do {
    own.entries.push_back(gate.entries[fixed | entry]);
  } while ((entry = nextSubset(entry, varying)) != 0);
  return own;
}

}  // namespace ketwork::statevector
