#include "statevector/observable.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ketwork::statevector {

Observable::Observable(std::span<const PauliString> strings) : size_(strings.size()) {
  const auto sortKey = [&](size_t index) {
    const PauliString& string = strings[index];
    return std::tuple(string.flips, string.countY() % 2, string.signs & lowBits(kBlockQubits), index);
  };
  std::vector<size_t> order(strings.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t left, size_t right) { return sortKey(left) < sortKey(right); });

  for (const size_t index : order) {
    const PauliString& string = strings[index];
    const bool imaginary = string.countY() % 2 == 1;
    if (groups_.empty() || groups_.back().flips != string.flips || groups_.back().imaginary != imaginary) {
      groups_.push_back({string.flips, imaginary, {}});
    }
    groups_.back().terms.push_back({string.signs, index, string.countY() % 4 >= 2});
    qubits_ |= string.qubits();
  }
}

}  // namespace ketwork::statevector
