#include "statevector/cpu/readout.h"

#include "common/thread_pool.h"
#include "statevector/cpu/kernels.h"
#include "statevector/multinomial.h"

namespace ketwork::statevector {
namespace {

/// There are at most 2^this tasks with partial sums of their own.
constexpr int kSliceQubits = 6;
/// A task has at least 2^this blocks, where there are that many.
constexpr int kFewestBlockQubits = 4;

/// Cuts the part of a state that can be nonzero into blocks, and deals runs of them out to slices.
struct Blocks {
  template <typename Real>
  Blocks(const Amplitudes<Real>& amplitudes, Mask fixedQubits = 0, int sliceQubits = kSliceQubits)
      : size(std::min(amplitudes.size(), size_t{1} << Observable::kBlockQubits)) {
    const Mask varying = amplitudes.touched & ~(size - 1) & ~fixedQubits;
    withinSlice = depositBits(lowBits(std::max(kFewestBlockQubits, std::popcount(varying) - sliceQubits)), varying);
    acrossSlices = varying & ~withinSlice;
  }

  size_t numSlices() const { return size_t{1} << std::popcount(acrossSlices); }
  size_t blocksInSlice() const { return size_t{1} << std::popcount(withinSlice); }

  /// Calls `visit(start)` for each block, in rising order.
  template <typename Visit>
  void forEachInSlice(size_t slice, Visit visit) const {
    const Mask base = depositBits(slice, acrossSlices);
    Mask start = 0;
    do {
      visit(base | start);
    } while ((start = nextSubset(start, withinSlice)) != 0);
  }

  size_t size;
  Mask withinSlice;
  Mask acrossSlices;
};

template <typename Real>
void sampleBlock(const std::complex<Real>* block, size_t start, size_t size, uint64_t shots, Random& random,
                 std::vector<IndexCount>& drawn) {
  double weights[size_t{1} << Observable::kBlockQubits];
  for (size_t n = 0; n < size; ++n) {
    const Complex amplitude = block[n];
    weights[n] = amplitude.real() * amplitude.real() + amplitude.imag() * amplitude.imag();
  }
  for (const IndexCount& share : drawMultinomial({weights, size}, shots, random)) {
    drawn.push_back({start + share.index, share.count});
  }
}

}  // namespace

template <typename Real>
std::vector<double> marginalProbabilities(const Amplitudes<Real>& amplitudes, std::span<const int> qubits) {
  const Mask highQubits = maskOf(qubits) & ~lowBits(Observable::kBlockQubits);
  const Mask lowQubits = maskOf(qubits) & ~highQubits;
  const Blocks blocks(amplitudes, highQubits, std::max(0, kSliceQubits - std::popcount(highQubits)));
  const size_t numSlices = blocks.numSlices();
  const size_t numValues = size_t{1} << qubits.size();
  std::vector<size_t> lowValues(blocks.size);
  for (size_t n = 1; n < blocks.size; ++n) {
    lowValues[n] = lowValues[n & (n - 1)] | gatherBits(lowestBit(n) & lowQubits, qubits);
  }

  // A task has one slice and one value of the high qubits, so no two write the same sum.
  std::vector<double> sums(numSlices * numValues);
  const Mask reachableHigh = highQubits & amplitudes.touched;
  parallelFor(numSlices << std::popcount(reachableHigh), [&](size_t task) {
    const Mask high = depositBits(task / numSlices, reachableHigh);
    std::vector<double> squares(2 * blocks.size);
    blocks.forEachInSlice(task % numSlices, [&](Mask start) {
      if (amplitudes.isZero(high | start, blocks.size)) return;
      KETWORK_PICK_SIMD(addSquares<Real>)(amplitudes.data() + (high | start), blocks.size, squares.data());
    });
    double* own = &sums[task % numSlices * numValues + gatherBits(high, qubits)];
    for (size_t n = 0; n < blocks.size; ++n) own[lowValues[n]] += squares[2 * n] + squares[2 * n + 1];
  });
  for (size_t n = numValues; n < sums.size(); ++n) sums[n % numValues] += sums[n];
  sums.resize(numValues);
  return sums;
}

// Shots are dealt to blocks by their norms, and then within only those blocks that got any.
template <typename Real>
std::vector<IndexCount> sampleIndices(const Amplitudes<Real>& amplitudes, uint64_t shots, uint64_t seed,
                                      const Progress& progress) {
  const Blocks blocks(amplitudes);
  std::vector<double> norms(blocks.numSlices() * blocks.blocksInSlice());
  parallelFor(blocks.numSlices(), [&](size_t slice) {
    progress.throwIfCancelled();
    double* norm = &norms[slice * blocks.blocksInSlice()];
    blocks.forEachInSlice(slice, [&](Mask start) {
      const bool isZero = amplitudes.isZero(start, blocks.size);
      *norm++ = isZero ? 0 : KETWORK_PICK_SIMD(sumSquares<Real>)(amplitudes.data() + start, blocks.size);
    });
  });
  Random random(seed);
  const std::vector<IndexCount> shares = drawMultinomial(norms, shots, random);

  constexpr size_t kBlocksInTask = 32;
  std::vector<std::vector<IndexCount>> parts((shares.size() + kBlocksInTask - 1) / kBlocksInTask);
  parallelFor(parts.size(), [&](size_t task) {
    progress.throwIfCancelled();
    Random stream(deriveSeed(seed, task));
    for (size_t n = task * kBlocksInTask; n < std::min(shares.size(), (task + 1) * kBlocksInTask); ++n) {
      const Mask start = depositBits(shares[n].index, blocks.withinSlice | blocks.acrossSlices);
      sampleBlock(amplitudes.data() + start, start, blocks.size, shares[n].count, stream, parts[task]);
    }
  });
  std::vector<IndexCount> drawn;
  for (const std::vector<IndexCount>& part : parts) drawn.insert(drawn.end(), part.begin(), part.end());
  return drawn;
}

template <typename Real>
std::vector<double> pauliExpectations(const Amplitudes<Real>& amplitudes, const Observable& observable,
                                      const Progress& progress) {
  const Blocks blocks(amplitudes);
  const auto addExpectations = KETWORK_PICK_SIMD(addExpectations<Real>);
  const std::vector<Observable::Group>& groups = observable.groups();
  // Many groups make further tasks, which matters when the state is too small to make enough.
  constexpr size_t kGroupsInTask = 64;
  const size_t numBatches = (groups.size() + kGroupsInTask - 1) / kGroupsInTask;
  const size_t numSlices = blocks.numSlices();

  std::vector<double> sums(numSlices * observable.size());
  parallelFor(numSlices * numBatches, [&](size_t task) {
    const size_t slice = task % numSlices;
    const auto batch = std::span(groups).subspan(task / numSlices * kGroupsInTask);
    blocks.forEachInSlice(slice, [&](Mask start) {
      progress.throwIfCancelled();
      if (amplitudes.isZero(start, blocks.size)) return;
      for (const Observable::Group& group : batch.first(std::min(batch.size(), kGroupsInTask))) {
        // Two blocks that are each other's partners have equal shares, so one of them counts twice.
        const Mask partner = start ^ (group.flips & ~(blocks.size - 1));
        if (partner < start || amplitudes.isZero(partner, blocks.size)) continue;
        const double weight = partner == start ? 1 : 2;
        addExpectations(amplitudes.data(), start, blocks.size, group, weight, &sums[slice * observable.size()]);
      }
    });
  });
  for (size_t n = observable.size(); n < sums.size(); ++n) sums[n % observable.size()] += sums[n];
  sums.resize(observable.size());
  return sums;
}

template std::vector<double> marginalProbabilities(const Amplitudes<float>&, std::span<const int>);
template std::vector<double> marginalProbabilities(const Amplitudes<double>&, std::span<const int>);
template std::vector<IndexCount> sampleIndices(const Amplitudes<float>&, uint64_t, uint64_t, const Progress&);
template std::vector<IndexCount> sampleIndices(const Amplitudes<double>&, uint64_t, uint64_t, const Progress&);
template std::vector<double> pauliExpectations(const Amplitudes<float>&, const Observable&, const Progress&);
template std::vector<double> pauliExpectations(const Amplitudes<double>&, const Observable&, const Progress&);

}  // namespace ketwork::statevector
