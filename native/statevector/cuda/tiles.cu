#include "common/cuda/launch.cuh"
#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"

namespace ketwork::statevector::gpu {
namespace {

template <typename Real>
struct ProgramView {
  const TileStep<Real>* steps;
  const TileTable* tables;
  const Amplitude<Real>* entries;
  const uint32_t* flips;
  uint32_t numSteps;
};

/// One thread's part in one step. Every loop over the group is unrolled, which keeps `values_` in registers.
template <typename Real>
class Group {
 public:
  /// `origin` is the index of the tile's first amplitude.
  __device__ Group(const ProgramView<Real>& program, const TileStep<Real>& step, Amplitude<Real>* tile, Mask origin)
      : program_(program), step_(step), tile_(tile), origin_(origin), slot_(step.slots.ofThread(threadIdx.x)) {}

  __device__ void run() {
    using Kind = typename TileStep<Real>::Kind;
    const Kind kind = step_.kind;
    if (kind == Kind::sparse) {
      gatherRows();
      // Other threads are still reading the amplitudes that this one replaces.
      __syncthreads();
    } else {
#pragma unroll
      for (int n = 0; n < kSize; ++n) values_[n] = tile_[slotOf(n)];
      if (kind == Kind::stage) runStage();
      if (kind == Kind::oneTarget) multiply<2>();
      if (kind == Kind::twoTargets) multiply<4>();
    }
#pragma unroll
    for (int n = 0; n < kSize; ++n) tile_[slotOf(n)] = values_[n];
  }

 private:
  static constexpr int kSize = kGroupSize<Real>;
  static constexpr int kRegisterQubits = kGeometry<Real>.registerQubits;

  __device__ uint32_t slotOf(int n) const {
    return slot_ ^ step_.slots.ofRegister[n];
  }

  /// With the controls' values taken out: it is a row if they allow the amplitude, and larger than any row if not.
  __device__ uint32_t selectorOfThread() const {
    return step_.selector.ofThread(threadIdx.x) ^ (step_.controlValues << kRowBits);
  }

  __device__ void runStage() {
    for (uint32_t n = 0; n < step_.count; ++n) multiplyPhases(program_.tables[step_.firstTable + n]);
#pragma unroll
    for (int qubit = 0; qubit < kRegisterQubits; ++qubit) {
      if (qubit < static_cast<int>(step_.numShears)) shear(1 << qubit, step_.tangents[qubit]);
    }
  }

  __device__ void multiplyPhases(const TileTable& table) {
    const Amplitude<Real>* phases =
        program_.entries + table.firstEntry + extract(origin_, table.outerQubits) * table.outerStride;
    const uint32_t index = table.index.ofThread(threadIdx.x);
#pragma unroll
    for (int n = 0; n < kSize; ++n) values_[n] = values_[n] * phases[index ^ table.index.ofRegister[n]];
  }

  __device__ void shear(int bit, Real tangent) {
#pragma unroll
    for (int n = 0; n < kSize; ++n) {
      if ((n & bit) != 0) continue;
      const Amplitude<Real> zero = values_[n];
      const Amplitude<Real> one = values_[n | bit];
      values_[n] = zero - one * tangent;
      values_[n | bit] = one + zero * tangent;
    }
  }

  template <int kDimension>
  __device__ void multiply() {
    const Amplitude<Real>* matrix = program_.entries + step_.firstEntry;
    const uint32_t selector = selectorOfThread();
#pragma unroll
    for (int first = 0; first < kSize; first += kDimension) {
      if (selector != step_.selector.ofRegister[first]) continue;
      Amplitude<Real> sums[kDimension] = {};
#pragma unroll
      for (int n = 0; n < kDimension * kDimension; ++n) {
        sums[n / kDimension] = sums[n / kDimension] + matrix[n] * values_[first + n % kDimension];
      }
#pragma unroll
      for (int row = 0; row < kDimension; ++row) values_[first + row] = sums[row];
    }
  }

  __device__ void gatherRows() {
    const uint32_t selector = selectorOfThread() ^ parityOf(origin_ & step_.outerSigns);
#pragma unroll
    for (int n = 0; n < kSize; ++n) {
      const uint32_t row = selector ^ step_.selector.ofRegister[n];
      values_[n] = row >> kRowBits == 0 ? sumRow(row, slotOf(n)) : tile_[slotOf(n)];
    }
  }

  __device__ Amplitude<Real> sumRow(uint32_t row, uint32_t slot) const {
    const uint32_t length = step_.count;
    const Amplitude<Real>* entries = program_.entries + step_.firstEntry + row * length;
    const uint32_t* flips = program_.flips + step_.firstFlip + row * length;
    Amplitude<Real> sum{};
#pragma unroll 1
    for (uint32_t term = 0; term < length; ++term) sum = sum + entries[term] * tile_[slot ^ flips[term]];
    return sum;
  }

  const ProgramView<Real>& program_;
  const TileStep<Real>& step_;
  Amplitude<Real>* tile_;
  Mask origin_;
  uint32_t slot_;
  Amplitude<Real> values_[kSize];
};

template <typename Real>
__global__ void __launch_bounds__(kTileThreads, 2)
    runTile(Amplitude<Real>* __restrict__ state, const TileShape shape, const ProgramView<Real> program) {
  auto* tile = cuda::dynamicShared<Amplitude<Real>>();
  const Mask origin = deposit(blockIdx.x, shape.outerQubits);
  Amplitude<Real>* own = state + (origin | deposit(threadIdx.x, shape.threadQubits));
  const uint32_t slot = shape.slots.ofThread(threadIdx.x);
#pragma unroll
  for (int n = 0; n < kGroupSize<Real>; ++n) tile[slot ^ shape.slots.ofRegister[n]] = own[shape.registerOffsets[n]];
  __syncthreads();

  for (uint32_t n = 0; n < program.numSteps; ++n) {
    const TileStep<Real>& step = program.steps[n];
    // The whole block takes the same side of this branch, so all of it reaches the barriers.
    if ((origin & step.outerControls.qubits) != step.outerControls.values) continue;
    Group<Real>(program, step, tile, origin).run();
    __syncthreads();
  }

#pragma unroll
  for (int n = 0; n < kGroupSize<Real>; ++n) own[shape.registerOffsets[n]] = tile[slot ^ shape.slots.ofRegister[n]];
}

}  // namespace

template <typename Real>
void runTiles(const DeviceVector<Real>& state, const TileProgram<Real>& program) {
  static_assert(kTileThreads * kGroupSize<Real> == 1U << kGeometry<Real>.tileQubits);
  Turn turn(state.workspace);
  const ProgramView<Real> view{turn.upload(program.steps), turn.upload(program.tables), turn.upload(program.entries),
                               turn.upload(program.flips), static_cast<uint32_t>(program.steps.size())};
  const auto tiles = static_cast<unsigned>(countIndices(program.shape.outerQubits));
  const auto threads = static_cast<unsigned>(countIndices(program.shape.threadQubits));
  const size_t tileBytes = sizeof(Amplitude<Real>) * kGroupSize<Real> * threads;
  cuda::launch(runTile<Real>, {tiles, threads, tileBytes}, turn.stream(), state.data, program.shape, view);
}

template void runTiles(const DeviceVector<float>&, const TileProgram<float>&);
template void runTiles(const DeviceVector<double>&, const TileProgram<double>&);

}  // namespace ketwork::statevector::gpu
