#include "statevector/cpu/readout.h"

#include "common/rounding.h"
#include "common/thread_pool.h"
#include "statevector/cpu/blocks.h"
#include "statevector/cpu/kernels.h"
#include "statevector/multinomial.h"

namespace ketwork::statevector {
namespace {

template <typename Real>
void sampleBlock(const std::complex<Real>* data, const SeededShots& block, size_t size,
                 std::vector<IndexCount>& drawn) {
  double weights[size_t{1} << Observable::kBlockQubits];
  for (size_t n = 0; n < size; ++n) weights[n] = squaredSize(data[block.index + n]);
  Random random(block.seed);
  for (const IndexCount& share : drawMultinomial({weights, size}, block.count, random)) {
    drawn.push_back({block.index + share.index, share.count});
  }
}

}  // namespace

template <typename Real>
std::vector<double> marginalProbabilities(const Amplitudes<Real>& amplitudes, std::span<const int> qubits,
                                          Controls mask) {
  const Mask highQubits = maskOf(qubits) & ~lowBits(Observable::kBlockQubits);
  const Mask lowQubits = maskOf(qubits) & ~highQubits;
  const Controls lowMask = mask.within(lowBits(Observable::kBlockQubits));
  const Controls highMask = mask.within(~lowMask.qubits);
  const Blocks blocks(amplitudes, highQubits | highMask.qubits, std::max(0, kSliceQubits - std::popcount(highQubits)));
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
    const Mask high = depositBits(task / numSlices, reachableHigh) | highMask.values;
    std::vector<double> squares(2 * blocks.size);
    blocks.forEachInSlice(task % numSlices, [&](Mask start) {
      if (amplitudes.isZero(high | start, blocks.size)) return;
      KETWORK_PICK_SIMD(addSquares<Real>)(amplitudes.data() + (high | start), blocks.size, squares.data());
    });
    double* own = &sums[task % numSlices * numValues + gatherBits(high, qubits)];
    for (size_t n = 0; n < blocks.size; ++n) {
      if (lowMask.allow(n)) own[lowValues[n]] += squares[2 * n] + squares[2 * n + 1];
    }
  });
  for (size_t n = numValues; n < sums.size(); ++n) sums[n % numValues] += sums[n];
  sums.resize(numValues);
  return sums;
}

template <typename Real>
std::array<double, 2> sumByParity(const Amplitudes<Real>& amplitudes, Mask qubits) {
  const Blocks blocks(amplitudes);
  std::vector<std::array<double, 2>> sums(blocks.numSlices());
  parallelFor(sums.size(), [&](size_t slice) {
    // One half is for the blocks that start with even parity, and one for the rest.
    std::vector<double> squares(4 * blocks.size);
    blocks.forEachInSlice(slice, [&](Mask start) {
      if (amplitudes.isZero(start, blocks.size)) return;
      double* half = &squares[hasOddParity(start & qubits) ? 2 * blocks.size : 0];
      KETWORK_PICK_SIMD(addSquares<Real>)(amplitudes.data() + start, blocks.size, half);
    });
    for (size_t n = 0; n < 2 * blocks.size; ++n) {
      sums[slice][hasOddParity(n & (qubits | blocks.size)) ? 1 : 0] += squares[2 * n] + squares[2 * n + 1];
    }
  });
  std::array<double, 2> total{};
  for (const auto& [even, odd] : sums) total = {total[0] + even, total[1] + odd};
  return total;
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
  const std::vector<SeededShots> shares =
      dealToBlocks(norms, amplitudes.size() - blocks.size, blocks.withinSlice | blocks.acrossSlices, shots, seed);

  constexpr size_t kBlocksInTask = 32;
  std::vector<std::vector<IndexCount>> parts(dividedUp(shares.size(), kBlocksInTask));
  parallelFor(parts.size(), [&](size_t task) {
    progress.throwIfCancelled();
    for (size_t n = task * kBlocksInTask; n < std::min(shares.size(), (task + 1) * kBlocksInTask); ++n) {
      sampleBlock(amplitudes.data(), shares[n], blocks.size, parts[task]);
    }
  });
  std::vector<IndexCount> drawn;
  for (const std::vector<IndexCount>& part : parts) drawn.insert(drawn.end(), part.begin(), part.end());
  return drawn;
}

template std::vector<double> marginalProbabilities(const Amplitudes<float>&, std::span<const int>, Controls);
template std::vector<double> marginalProbabilities(const Amplitudes<double>&, std::span<const int>, Controls);
template std::array<double, 2> sumByParity(const Amplitudes<float>&, Mask);
template std::array<double, 2> sumByParity(const Amplitudes<double>&, Mask);
template std::vector<IndexCount> sampleIndices(const Amplitudes<float>&, uint64_t, uint64_t, const Progress&);
template std::vector<IndexCount> sampleIndices(const Amplitudes<double>&, uint64_t, uint64_t, const Progress&);

}  // namespace ketwork::statevector
