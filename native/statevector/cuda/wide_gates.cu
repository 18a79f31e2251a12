#include <algorithm>
#include <cmath>

#include "common/cuda/launch.cuh"
#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"

namespace ketwork::statevector::gpu {
namespace {

/// A matrix or a permutation works on a copy of its inputs, of 2^this amplitudes at a time.
constexpr int kBatchQubits = 20;

/// The indices that have `fixed` outside `varying`.
struct Selection {
  Mask varying;
  Mask fixed;

  __device__ IndexWalk walk() const { return walkOverGrid(varying); }
  cuda::LaunchShape shape() const { return cuda::gridStrideShape(countIndices(varying)); }
};

template <typename Real>
__global__ void multiplyDiagonal(Amplitude<Real>* state, Selection selection, Mask targets,
                                 const Amplitude<Real>* __restrict__ entries) {
  for (IndexWalk walk = selection.walk(); !walk.isDone(); walk.advance()) {
    const Mask index = walk.index() | selection.fixed;
    state[index] = state[index] * entries[extract(index, targets)];
  }
}

/// The selection is of the amplitudes that have the excitation's pattern.
template <typename Real>
__global__ void turnPairs(Amplitude<Real>* state, Selection selection, PauliString pauli, Real cosine, Real sine) {
  for (IndexWalk walk = selection.walk(); !walk.isDone(); walk.advance()) {
    const Mask from = walk.index() | selection.fixed;
    const Real signedSine = parityOf(from & pauli.signs) == 0 ? sine : -sine;
    const Amplitude<Real> source = state[from];
    const Amplitude<Real> destination = state[from ^ pauli.flips];
    state[from] = source * cosine - destination * signedSine;
    state[from ^ pauli.flips] = destination * cosine + source * signedSine;
  }
}

/// Leaves alone the amplitudes whose targets are 0, which the other threads read.
template <typename Real>
__global__ void spreadPreparation(Amplitude<Real>* state, Selection selection, Mask targets,
                                  const Amplitude<Real>* __restrict__ entries) {
  for (IndexWalk walk = selection.walk(); !walk.isDone(); walk.advance()) {
    const Mask index = walk.index();
    if ((index & targets) != 0) state[index] = state[index & ~targets] * entries[extract(index, targets)];
  }
}

template <typename Real>
__global__ void copyInputs(const Amplitude<Real>* __restrict__ state, Selection selection, Amplitude<Real>* inputs) {
  for (IndexWalk walk = selection.walk(); !walk.isDone(); walk.advance()) {
    inputs[walk.number()] = state[walk.index() | selection.fixed];
  }
}

/// `targets` are bits of an index into `inputs`. The matrix is by columns, so neighbouring threads read it together.
template <typename Real>
__global__ void multiplyInputs(Amplitude<Real>* state, Selection selection, Mask targets,
                               const Amplitude<Real>* __restrict__ inputs, const Amplitude<Real>* __restrict__ matrix) {
  const uint64_t dimension = bitAt(__popcll(targets));
  for (IndexWalk walk = selection.walk(); !walk.isDone(); walk.advance()) {
    const Amplitude<Real>* group = inputs + (walk.number() & ~targets);
    const Amplitude<Real>* row = matrix + extract(walk.number(), targets);
    Amplitude<double> sum{};
    Mask offset = 0;
    for (uint64_t column = 0; column < dimension; ++column, offset = nextSubset(offset, targets)) {
      sum = sum + (row[column * dimension] * group[offset]).widen();
    }
    state[walk.index() | selection.fixed] = {static_cast<Real>(sum.re), static_cast<Real>(sum.im)};
  }
}

template <typename Real>
struct Move {
  Amplitude<Real> factor;
  uint64_t source;
};

template <typename Real>
__global__ void permuteInputs(Amplitude<Real>* state, Selection selection, Mask targets,
                              const Amplitude<Real>* __restrict__ inputs, const Move<Real>* __restrict__ moves) {
  for (IndexWalk walk = selection.walk(); !walk.isDone(); walk.advance()) {
    const Move<Real> move = moves[extract(walk.number(), targets)];
    const uint64_t source = (walk.number() & ~targets) | deposit(move.source, targets);
    state[walk.index() | selection.fixed] = move.factor * inputs[source];
  }
}

/// Kernels take targets in rising order. This gives, for each value of `targets`, the value that they know it by.
std::vector<Mask> sortedValues(std::span<const int> targets) {
  const Mask all = maskOf(targets);
  std::vector<int> ranks;
  for (const int target : targets) ranks.push_back(std::popcount(all & lowBits(target)));
  return indexTable(ranks);
}

/// A matrix is also transposed.
template <typename Real>
std::vector<Amplitude<Real>> sortedEntries(const Gate& gate) {
  const std::vector<Mask> sorted = sortedValues(gate.targets);
  const size_t dimension = gate.dimension();
  std::vector<Amplitude<Real>> entries(gate.entries.size());
  for (size_t n = 0; n < entries.size(); ++n) {
    const bool isMatrix = gate.kind == Gate::Kind::matrix;
    const size_t place = isMatrix ? sorted[n % dimension] * dimension + sorted[n / dimension] : sorted[n];
    entries[place] = Amplitude<Real>::from(gate.entries[n]);
  }
  return entries;
}

template <typename Real, typename Entry>
using BatchKernel = void (*)(Amplitude<Real>*, Selection, Mask, const Amplitude<Real>*, const Entry*);

/// Runs a kernel that cannot work in place, on one batch after another.
template <typename Real, typename Entry>
void runOnCopies(BatchKernel<Real, Entry> kernel, Turn& turn, Amplitude<Real>* state, Selection selection, Mask targets,
                 const Entry* entries) {
  const int spareQubits = std::max(0, kBatchQubits - std::popcount(targets));
  const Mask inBatch = targets | depositBits(lowBits(spareQubits), selection.varying & ~targets);
  const Mask acrossBatches = selection.varying & ~inBatch;
  auto* inputs = turn.allocate<Amplitude<Real>>(countIndices(inBatch));
  for (uint64_t n = 0; n < countIndices(acrossBatches); ++n) {
    const Selection batch{inBatch, selection.fixed | depositBits(n, acrossBatches)};
    cuda::launch(copyInputs<Real>, batch.shape(), turn.stream(), state, batch, inputs);
    cuda::launch(kernel, batch.shape(), turn.stream(), state, batch, extractBits(targets, inBatch), inputs, entries);
  }
}

}  // namespace

template <typename Real>
void applyWideGate(const DeviceVector<Real>& state, const Gate& gate) {
  if (!isSubset(gate.controls.values, state.touched)) return;
  const Selection selection{state.touched & ~gate.controls.qubits, gate.controls.values};
  const Mask targets = maskOf(gate.targets);
  Turn turn(state.workspace);
  if (gate.kind == Gate::Kind::excitation) {
    const Selection sources{selection.varying & ~gate.pauli.flips, selection.fixed | gate.pattern};
    cuda::launch(turnPairs<Real>, sources.shape(), turn.stream(), state.data, sources, gate.pauli,
                 static_cast<Real>(std::cos(gate.parameter)), static_cast<Real>(std::sin(gate.parameter)));
    return;
  }
  const Amplitude<Real>* entries = turn.upload(sortedEntries<Real>(gate));
  if (gate.kind == Gate::Kind::matrix) {
    runOnCopies(multiplyInputs<Real>, turn, state.data, selection, targets, entries);
  } else if (gate.kind == Gate::Kind::diagonal) {
    cuda::launch(multiplyDiagonal<Real>, selection.shape(), turn.stream(), state.data, selection, targets, entries);
  } else {
    cuda::launch(spreadPreparation<Real>, selection.shape(), turn.stream(), state.data, selection, targets, entries);
    const Selection sources{selection.varying & ~targets, 0};
    cuda::launch(multiplyDiagonal<Real>, sources.shape(), turn.stream(), state.data, sources, targets, entries);
  }
}

template <typename Real>
void permuteAmplitudes(const DeviceVector<Real>& state, const Permutation& permutation) {
  const auto& [targets, sources, factors, controls] = permutation;
  if (!isSubset(controls.values, state.touched)) return;
  const std::vector<Mask> sorted = sortedValues(targets);
  std::vector<Move<Real>> moves(sorted.size());
  for (size_t n = 0; n < moves.size(); ++n) moves[sorted[n]] = {Amplitude<Real>::from(factors[n]), sorted[sources[n]]};
  Turn turn(state.workspace);
  const Selection selection{state.touched & ~controls.qubits, controls.values};
  runOnCopies(permuteInputs<Real>, turn, state.data, selection, maskOf(targets), turn.upload(moves));
}

template void permuteAmplitudes(const DeviceVector<float>&, const Permutation&);
template void permuteAmplitudes(const DeviceVector<double>&, const Permutation&);
template void applyWideGate(const DeviceVector<float>&, const Gate&);
template void applyWideGate(const DeviceVector<double>&, const Gate&);

}  // namespace ketwork::statevector::gpu
