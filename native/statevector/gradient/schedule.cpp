#include "statevector/gradient/schedule.h"

namespace ketwork::statevector {
namespace {

/// Looking past no more gates than this keeps scheduling linear in their number.
constexpr size_t kMostKeptGates = 512;

}  // namespace

BackwardSchedule::Axes BackwardSchedule::Axes::of(const Gate& gate) {
  const auto [flips, signs] = gate.pauli;
  if (gate.kind == Gate::Kind::pauliRotation) {
    return {flips & ~signs, flips & signs, (signs & ~flips) | gate.controls.qubits};
  }
  return {gate.mixedQubits(), gate.mixedQubits(), gate.qubits()};
}

bool BackwardSchedule::Axes::commutesWith(const Axes& other) const {
  return ((x & (other.y | other.z)) | (y & (other.x | other.z)) | (z & (other.x | other.y))) == 0;
}

void BackwardSchedule::Axes::add(const Axes& other) {
  x |= other.x;
  y |= other.y;
  z |= other.z;
}

BackwardSchedule::BackwardSchedule(std::span<const Gate> gates, std::span<const size_t> varied) {
  std::vector<bool> isVaried(gates.size());
  for (const size_t gate : varied) isVaried[gate] = true;
  for (size_t gate = 0; gate < gates.size(); ++gate) {
    numUnread_ += isVaried[gate] ? 1 : 0;
    // A preparation is on untouched qubits, so it could as well come before the first varied gate.
    if (numUnread_ == 0 || gates[gate].kind == Gate::Kind::preparation) continue;
    remaining_.push_back({gate, Axes::of(gates[gate]), isVaried[gate]});
  }
}

std::optional<Checkpoint> BackwardSchedule::next() {
  if (numUnread_ == 0) return std::nullopt;
  Checkpoint checkpoint;
  std::vector<Entry> kept;
  Axes keptAxes;
  Axes readAxes;
  for (; numUnread_ > 0 && !remaining_.empty() && kept.size() < kMostKeptGates; remaining_.pop_back()) {
    Entry entry = remaining_.back();
    const bool isOutermost = entry.axes.commutesWith(keptAxes);
    const bool canBeUndone = isOutermost && entry.axes.commutesWith(readAxes);
    if (isOutermost && entry.isUnread) {
      checkpoint.read.push_back(entry.gate);
      readAxes.add(entry.axes);
      entry.isUnread = false;
      --numUnread_;
    }
    if (canBeUndone) {
      checkpoint.undone.push_back(entry.gate);
    } else {
      keptAxes.add(entry.axes);
      kept.push_back(entry);
    }
  }
  remaining_.insert(remaining_.end(), kept.rbegin(), kept.rend());
  return checkpoint;
}

}  // namespace ketwork::statevector
