#include <algorithm>

#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"

namespace ketwork::statevector::gpu {
namespace {

/// 2^this threads fill any GPU.
constexpr int kThreadQubits = 17;
/// A thread adds at least 2^this amplitudes, where there are that many, to pay for its shuffles.
constexpr int kFewestLoopQubits = 4;
/// One launch makes at most 2^this sums.
constexpr int kBatchQubits = 22;

/// What becomes of each bit of an index.
struct Marginal {
  /// They number the threads, and include the lanes.
  Mask threads;
  /// Those of `threads` that number the sums. The others are lanes, which are added by shuffles.
  Mask kept;
  /// Each thread adds over these.
  Mask looped;
  Mask fixed;
  /// On the lanes; other masked qubits are in `fixed`.
  Controls mask;
};

template <typename Real>
__global__ void addProbabilities(const Amplitude<Real>* __restrict__ state, Marginal marginal, double* sums) {
  const Mask own = deposit(cuda::globalThread(), marginal.threads);
  double sum = 0;
  Mask offset = 0;
  do {
    sum += state[marginal.fixed | own | offset].squaredNorm();
  } while ((offset = nextSubset(offset, marginal.looped)) != 0);
  if ((own & marginal.mask.qubits) != marginal.mask.values) sum = 0;

  const auto addedLanes = static_cast<unsigned>(marginal.threads & ~marginal.kept);
  for (unsigned distance = 1; distance < cuda::kWarpSize; distance *= 2) {
    if ((addedLanes & distance) != 0) sum += cuda::shuffle(sum, cuda::laneIndex() ^ distance);
  }
  if ((own & addedLanes) == 0) sums[extract(own, marginal.kept)] = sum;
}

}  // namespace

template <typename Real>
std::vector<double> marginalProbabilities(const DeviceVector<Real>& state, std::span<const int> qubits, Controls mask) {
  std::vector<double> probabilities(size_t{1} << qubits.size());
  if (!isSubset(mask.values, state.touched)) return probabilities;
  const Mask lanes = lowBits(kWarpQubits);
  const Mask varying = (state.touched & ~mask.qubits) | lanes;
  const Mask wanted = maskOf(qubits) & varying;
  const Mask inBatch = depositBits(lowBits(kBatchQubits), wanted);
  const Mask needed = inBatch | lanes;
  const Mask rest = varying & ~wanted & ~needed;
  // Further qubits make more threads, and partial sums that the host adds up.
  const int numExtra = std::min(kThreadQubits - std::popcount(needed), std::popcount(rest) - kFewestLoopQubits);
  const Mask extra = depositBits(lowBits(std::max(0, numExtra)), rest);
  Marginal marginal{.threads = needed | extra,
                    .kept = inBatch | extra,
                    .looped = rest & ~extra,
                    .fixed = 0,
                    .mask = mask.within(lanes)};

  const auto threads = static_cast<unsigned>(countIndices(marginal.threads));
  const unsigned blockSize = std::min(threads, cuda::kDefaultBlockSize);
  Turn turn(state.workspace);
  auto* sums = turn.allocate<double>(countIndices(marginal.kept));
  const Mask acrossBatches = wanted & ~inBatch;
  for (uint64_t batch = 0; batch < countIndices(acrossBatches); ++batch) {
    marginal.fixed = (mask.values & ~lanes) | depositBits(batch, acrossBatches);
    cuda::launch(addProbabilities<Real>, {threads / blockSize, blockSize}, turn.stream(), state.data, marginal, sums);
    Mask index = 0;
    for (const double sum : turn.download(sums, countIndices(marginal.kept))) {
      probabilities[gatherBits(marginal.fixed | index, qubits)] += sum;
      index = nextSubset(index, marginal.kept);
    }
  }
  return probabilities;
}

template std::vector<double> marginalProbabilities(const DeviceVector<float>&, std::span<const int>, Controls);
template std::vector<double> marginalProbabilities(const DeviceVector<double>&, std::span<const int>, Controls);

}  // namespace ketwork::statevector::gpu
