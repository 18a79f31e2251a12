#include "statevector/plan/merge_pairs.h"

#include <optional>

#include "statevector/plan/matrices.h"

namespace ketwork::statevector {
namespace {

constexpr int kEntanglersWorthMerging = 3;

/// The gates since a two-qubit gate that act on its pair alone.
struct Run {
  int entanglers = 0;
  std::vector<size_t> members{};
};

class PairMerger {
 public:
  PairMerger(int numQubits, bool isAllowed) : isAllowed_(isAllowed), runs_(numQubits), partners_(numQubits, -1) {}

  void add(const Gate& gate) {
    const Mask qubits = gate.qubits();
    const bool hasEntries = gate.kind == Gate::Kind::matrix || gate.kind == Gate::Kind::diagonal;
    gates_.emplace_back(gate);
    if (!isAllowed_ || !hasEntries || std::popcount(qubits) > 2) {
      endRuns(qubits);
    } else if (std::popcount(qubits) == 2) {
      addEntangler(qubits);
    } else if (qubits != 0) {
      if (Run* run = runOn(std::countr_zero(qubits))) run->members.push_back(gates_.size() - 1);
    }
  }

  std::vector<Gate> finish() {
    std::vector<Gate> kept;
    kept.reserve(gates_.size());
    for (std::optional<Gate>& gate : gates_) {
      if (gate) kept.push_back(std::move(*gate));
    }
    return kept;
  }

 private:
  /// A run is kept under the lower qubit of its pair.
  Run* runOn(int qubit) { return partners_[qubit] < 0 ? nullptr : &runs_[std::min(qubit, partners_[qubit])]; }

  void endRuns(Mask qubits) {
    for (; qubits != 0; qubits &= qubits - 1) {
      int& partner = partners_[std::countr_zero(qubits)];
      if (partner < 0) continue;
      partners_[partner] = -1;
      partner = -1;
    }
  }

  void addEntangler(Mask pair) {
    const int lower = std::countr_zero(pair);
    const int upper = std::countr_zero(pair & (pair - 1));
    Run& run = runs_[lower];
    if (partners_[lower] != upper) {
      endRuns(pair);
      partners_[lower] = upper;
      partners_[upper] = lower;
      run.entanglers = 0;
      run.members.clear();
    }
    run.members.push_back(gates_.size() - 1);
    if (++run.entanglers > 1) mergeIfCheaper(run);
  }

  void mergeIfCheaper(Run& run) {
    Gate product = *gates_[run.members.front()];
    for (size_t n = 1; n < run.members.size(); ++n) product = compose(*gates_[run.members[n]], product);
    detectDiagonal(product);
    if (product.kind == Gate::Kind::diagonal) {
      run.entanglers = 1;
    } else if (run.entanglers < kEntanglersWorthMerging) {
      return;
    }
    for (const size_t member : run.members) gates_[member].reset();
    gates_.back() = std::move(product);
    run.members.assign(1, gates_.size() - 1);
  }

  bool isAllowed_;
  std::vector<std::optional<Gate>> gates_;
  std::vector<Run> runs_;
  std::vector<int> partners_;
};

}  // namespace

std::vector<Gate> mergePairs(GateList gates, int numQubits, const FusionLimits& limits) {
  PairMerger merger(numQubits, limits.matrixQubits >= 2);
  for (const Gate* gate : gates) merger.add(*gate);
  return merger.finish();
}

}  // namespace ketwork::statevector
