#include "statevector/plan/fuse.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "statevector/plan/matrices.h"

namespace ketwork::statevector {
namespace {

/// Roughly the cycles for each SIMD register of the state.
double costOf(const Gate& gate) {
  constexpr double kPhaseCost = 3;
  constexpr double kLoadAndStoreCost = 4;
  if (gate.kind == Gate::Kind::diagonal) return kPhaseCost;
  double products = 0;
  for (const Complex entry : gate.entries) products += (entry.real() != 0 ? 1 : 0) + (entry.imag() != 0 ? 1 : 0);
  const double uncontrolled = kLoadAndStoreCost + products / static_cast<double>(gate.dimension());
  // A control seldom saves its full half: within a register or a cache line it saves nothing.
  return uncontrolled * std::pow(0.75, std::popcount(gate.controls.qubits));
}

class Fusion {
 public:
  Fusion(int numQubits, int mostQubits) : mostQubits_(mostQubits), histories_(numQubits) {}

  void add(Gate gate) {
    if (gate.kind == Gate::Kind::matrix) {
      while (absorbOne(gate)) {
      }
    }
    for (const int qubit : positionsOf(gate.qubits())) histories_[qubit].push_back(gates_.size());
    gates_.emplace_back(std::move(gate));
  }

  std::vector<Gate> finish() {
    std::vector<Gate> kept;
    for (std::optional<Gate>& gate : gates_) {
      if (gate) kept.push_back(std::move(*gate));
    }
    return kept;
  }

 private:
  bool absorbOne(Gate& gate) {
    for (const int qubit : positionsOf(gate.qubits())) {
      if (histories_[qubit].empty()) continue;
      const size_t index = histories_[qubit].back();
      const Gate& earlier = *gates_[index];
      if (!canJoin(index, gate)) continue;
      Gate product = compose(gate, earlier);
      if (costOf(product) >= costOf(gate) + costOf(earlier)) continue;

      for (const int shared : positionsOf(earlier.qubits())) histories_[shared].pop_back();
      gates_[index].reset();
      gate = std::move(product);
      return true;
    }
    return false;
  }

  /// The earlier gate moves up to the later one, so nothing else may have followed it on any of its qubits.
  bool canJoin(size_t index, const Gate& later) const {
    const Gate& earlier = *gates_[index];
    if (earlier.kind != Gate::Kind::matrix && earlier.kind != Gate::Kind::diagonal) return false;
    if (std::popcount(earlier.qubits() | later.qubits()) > mostQubits_) return false;
    const std::vector<int> qubits = positionsOf(earlier.qubits());
    return std::all_of(qubits.begin(), qubits.end(), [&](int qubit) { return histories_[qubit].back() == index; });
  }

  int mostQubits_;
  std::vector<std::optional<Gate>> gates_;
  /// For each qubit, the places in `gates_` of the gates on it.
  std::vector<std::vector<size_t>> histories_;
};

}  // namespace

std::vector<Gate> fuse(std::vector<Gate> gates, int numQubits, int mostQubits) {
  Fusion fusion(numQubits, mostQubits);
  for (Gate& gate : gates) fusion.add(std::move(gate));
  return fusion.finish();
}

}  // namespace ketwork::statevector
