#include "statevector/cpu/apply_direct.h"

#include <cmath>

#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

/// A task has about 2^this multiplications.
constexpr int kTaskQubits = 16;

/// Visits groups of amplitudes that a gate mixes, by the index of the first of each.
template <typename Real>
class DirectGate {
 public:
  DirectGate(Amplitudes<Real>& amplitudes, const Gate& gate, const Progress& progress)
      : data_(amplitudes.data()), reachable_(amplitudes.touched), gate_(gate), progress_(progress) {}

  void apply() const {
    switch (gate_.kind) {
      case Gate::Kind::diagonal:
        return applyDiagonal();
      case Gate::Kind::pauliRotation:
        return applyPauliRotation();
      case Gate::Kind::excitation:
        return applyExcitation();
      case Gate::Kind::preparation:
        return applyPreparation();
      default:
        return gate_.targets.size() == 1 ? applyOneTarget() : applyMatrix();
    }
  }

 private:
  Complex load(Mask index) const { return data_[index]; }
  void store(Mask index, Complex value) const { data_[index] = static_cast<std::complex<Real>>(value); }

  /// Calls `visit` for each index that the controls allow and that is 0 on `excluded`; a visit costs 2^`visitQubits`.
  template <typename Visit>
  void forEachGroup(Mask excluded, int visitQubits, Visit visit) const {
    if (!isSubset(gate_.controls.values, reachable_)) return;
    const Mask free = reachable_ & ~excluded & ~gate_.controls.qubits;
    const Mask inner = depositBits(lowBits(std::max(0, kTaskQubits - visitQubits)), free);
    const auto runTask = [&](size_t task) {
      const Mask base = depositBits(task, free & ~inner) | gate_.controls.values;
      Mask index = 0;
      do {
        visit(base | index);
      } while ((index = nextSubset(index, inner)) != 0);
    };
    if (inner == free) return runTask(0);
    parallelFor(size_t{1} << std::popcount(free & ~inner), [&](size_t task) {
      progress_.throwIfCancelled();
      runTask(task);
    });
  }

  void applyDiagonal() const {
    forEachGroup(
        0, 0, [&](Mask index) { store(index, times(gate_.entries[gatherBits(index, gate_.targets)], load(index))); });
  }

  void applyOneTarget() const {
    const Mask target = bitAt(gate_.targets[0]);
    const Complex* entries = gate_.entries.data();
    forEachGroup(target, 2, [&](Mask index) {
      const Complex zero = load(index);
      const Complex one = load(index | target);
      store(index, times(entries[0], zero) + times(entries[1], one));
      store(index | target, times(entries[2], zero) + times(entries[3], one));
    });
  }

  void applyMatrix() const {
    const size_t dimension = gate_.dimension();
    std::vector<Mask> offsets(dimension);
    for (size_t n = 0; n < dimension; ++n) offsets[n] = scatterBits(n, gate_.targets);
    forEachGroup(maskOf(gate_.targets), 2 * static_cast<int>(gate_.targets.size()), [&](Mask index) {
      thread_local std::vector<Complex> storage;
      storage.resize(dimension);
      Complex* inputs = storage.data();
      for (size_t column = 0; column < dimension; ++column) inputs[column] = load(index | offsets[column]);
      for (size_t row = 0; row < dimension; ++row) {
        const Complex* entries = &gate_.entries[row * dimension];
        Complex sum = 0;
        for (size_t column = 0; column < dimension; ++column) sum += times(entries[column], inputs[column]);
        store(index | offsets[row], sum);
      }
    });
  }

  void applyPauliRotation() const {
    const PauliString& pauli = gate_.pauli;
    const double cosine = std::cos(gate_.parameter);
    const Complex cross = times(Complex{0, std::sin(gate_.parameter)}, pauli.factor(0));
    const auto crossFrom = [&](Mask index) { return hasOddParity(index & pauli.signs) ? -cross : cross; };
    forEachGroup(lowestBit(pauli.flips), 2, [&](Mask index) {
      const Mask partner = index ^ pauli.flips;
      const Complex own = load(index);
      const Complex other = load(partner);
      store(index, cosine * own + times(crossFrom(partner), other));
      store(partner, cosine * other + times(crossFrom(index), own));
    });
  }

  void applyExcitation() const {
    const Mask flips = gate_.pauli.flips;
    const Mask signs = gate_.pauli.signs;
    const Mask pattern = gate_.pattern;
    const double cosine = std::cos(gate_.parameter);
    const double sines[] = {std::sin(gate_.parameter), -std::sin(gate_.parameter)};
    forEachGroup(flips, 3, [&](Mask index) {
      const Mask from = index | pattern;
      const double sine = sines[__builtin_parityll(index & signs)];
      const Complex source = load(from);
      const Complex destination = load(from ^ flips);
      store(from, cosine * source - sine * destination);
      store(from ^ flips, cosine * destination + sine * source);
    });
  }

  void applyPreparation() const {
    forEachGroup(maskOf(gate_.targets), static_cast<int>(gate_.targets.size()), [&](Mask index) {
      const Complex rest = load(index);
      if (rest == 0.0) return;
      for (size_t n = 0; n < gate_.dimension(); ++n) {
        store(index | scatterBits(n, gate_.targets), times(rest, gate_.entries[n]));
      }
    });
  }

  std::complex<Real>* data_;
  Mask reachable_;
  const Gate& gate_;
  const Progress& progress_;
};

}  // namespace

template <typename Real>
void applyDirect(Amplitudes<Real>& amplitudes, const Gate& gate, const Progress& progress) {
  amplitudes.touched |= gate.mixedQubits();
  amplitudes.forEachReachableChunk([&](size_t chunk) { amplitudes.occupied[chunk] = 1; });
  DirectGate<Real>(amplitudes, gate, progress).apply();
}

template void applyDirect(Amplitudes<float>&, const Gate&, const Progress&);
template void applyDirect(Amplitudes<double>&, const Gate&, const Progress&);

}  // namespace ketwork::statevector
