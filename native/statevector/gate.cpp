#include "statevector/gate.h"

#include <cmath>

namespace ketwork::statevector {

Complex PauliString::factor(Mask index) const {
  // Y = iXZ.
  constexpr Complex kPowersOfI[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  return kPowersOfI[(countY() + 2 * std::popcount(index & signs)) % 4];
}

std::vector<const Gate*> listOf(std::span<const Gate> gates) {
  std::vector<const Gate*> list;
  list.reserve(gates.size());
  for (const Gate& gate : gates) list.push_back(&gate);
  return list;
}

void renameQubits(Gate& gate, std::span<const int> names) {
  for (int& target : gate.targets) target = names[target];
  for (Mask* mask :
       {&gate.controls.qubits, &gate.controls.values, &gate.pauli.flips, &gate.pauli.signs, &gate.pattern}) {
    if (*mask != 0) *mask = scatterBits(*mask, names);
  }
}

Gate collapseGate(int qubit, bool value, double probability) {
  Gate gate{.kind = Gate::Kind::diagonal, .targets = {qubit}, .entries = {0, 0}};
  gate.entries[value ? 1 : 0] = 1 / std::sqrt(probability);
  return gate;
}

}  // namespace ketwork::statevector
