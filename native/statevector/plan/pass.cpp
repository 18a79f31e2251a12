#include "statevector/plan/pass.h"

#include <algorithm>

namespace ketwork::statevector {

// The table doubles for each qubit, and a term is multiplied in as soon as all its qubits are there.
std::vector<Complex> PhaseTable::tabulate(std::span<const int> order) const {
  std::vector<Complex> table(size_t{1} << order.size());
  table[0] = factor;
  for (const Gate* term : terms) {
    if (term->targets.empty()) table[0] = times(table[0], term->entries[0]);
  }
  int bitOfQubit[kMaxQubits] = {};
  std::vector<int> bits;
  Mask present = 0;
  for (size_t bit = 0; bit < order.size(); ++bit) {
    const size_t half = size_t{1} << bit;
    std::copy_n(table.begin(), half, table.begin() + half);
    bitOfQubit[order[bit]] = static_cast<int>(bit);
    present |= bitAt(order[bit]);
    for (const Gate* term : terms) {
      const Mask termQubits = maskOf(term->targets);
      if (!hasBit(termQubits, order[bit]) || !isSubset(termQubits, present)) continue;
      bits.clear();
      for (const int target : term->targets) bits.push_back(bitOfQubit[target]);
      const Mask others = (2 * half - 1) & ~maskOf(bits);
      for (size_t value = 0; value < term->entries.size(); ++value) {
        const Complex entry = term->entries[value];
        if (entry == 1.0) continue;
        Complex* selected = &table[scatterBits(value, bits)];
        Mask offset = 0;
        do {
          selected[offset] = times(selected[offset], entry);
        } while ((offset = nextSubset(offset, others)) != 0);
      }
    }
  }
  return table;
}

}  // namespace ketwork::statevector
