// Sums of products of two amplitudes.
#include <algorithm>

#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"
#include "statevector/cuda/reduction.cuh"

namespace ketwork::statevector::gpu {
namespace {

using Sum = Amplitude<double>;

/// Bounds the partial sums of a launch.
constexpr size_t kBlocksInLaunch = 16384;

template <typename Real>
__global__ void addProducts(const Amplitude<Real>* bra, const Amplitude<Real>* ket, Mask visited, Sum* partials) {
  Sum sum{};
  for (IndexWalk walk = walkOverGrid(visited); !walk.isDone(); walk.advance()) {
    sum = sum + bra[walk.index()].widen().conjugate() * ket[walk.index()].widen();
  }
  sum = cuda::blockReduce(sum);
  if (threadIdx.x == 0) partials[blockIdx.x] = sum;
}

/// The partial sums have a row for even parity, and one for odd.
template <typename Real>
__global__ void addByParity(const Amplitude<Real>* __restrict__ state, Mask visited, Mask qubits, double* partials) {
  double even = 0;
  double odd = 0;
  for (IndexWalk walk = walkOverGrid(visited); !walk.isDone(); walk.advance()) {
    const double weight = state[walk.index()].squaredNorm();
    const bool isOdd = parityOf(walk.index() & qubits) != 0;
    even += isOdd ? 0 : weight;
    odd += isOdd ? weight : 0;
  }
  even = cuda::blockReduce(even);
  odd = cuda::blockReduce(odd);
  if (threadIdx.x != 0) return;
  partials[blockIdx.x] = even;
  partials[gridDim.x + blockIdx.x] = odd;
}

/// The corner of a square of a density matrix, whose sums one thread keeps in registers.
struct Square {
  uint32_t row;
  uint32_t column;
};

/// `offsets` has the bits of a state's index for each row of the matrix.
template <typename Real, int kSide>
__global__ void __launch_bounds__(cuda::kDefaultBlockSize, 2)
    addSquares(const Amplitude<Real>* __restrict__ state, Mask traced, const Mask* __restrict__ offsets,
               const Square* __restrict__ squares, Sum* partials) {
  const Square square = squares[blockIdx.y];
  Sum sums[kSide * kSide] = {};
  for (IndexWalk walk = walkOverGrid(traced); !walk.isDone(); walk.advance()) {
    Sum kets[kSide];
    Sum bras[kSide];
#pragma unroll
    for (int n = 0; n < kSide; ++n) {
      kets[n] = state[walk.index() | offsets[square.row + n]].widen();
      bras[n] = state[walk.index() | offsets[square.column + n]].widen().conjugate();
    }
#pragma unroll
    for (int n = 0; n < kSide * kSide; ++n) sums[n] = sums[n] + kets[n / kSide] * bras[n % kSide];
  }
#pragma unroll
  for (int n = 0; n < kSide * kSide; ++n) {
    const Sum sum = cuda::blockReduce(sums[n]);
    if (threadIdx.x == 0) partials[(blockIdx.y * kSide * kSide + n) * gridDim.x + blockIdx.x] = sum;
  }
}

/// Sums the squares on and above the diagonal; the rest follows, since the matrix is Hermitian.
template <typename Real, int kSide>
std::vector<Complex> traceBySquares(const DeviceVector<Real>& state, std::span<const int> qubits) {
  const std::vector<Mask> offsets = indexTable(qubits);
  const size_t dimension = offsets.size();
  std::vector<Square> all;
  for (uint32_t row = 0; row < dimension; row += kSide) {
    for (uint32_t column = row; column < dimension; column += kSide) all.push_back({row, column});
  }

  const Mask traced = state.touched & ~maskOf(qubits);
  cuda::LaunchShape shape = reductionShape(countIndices(traced));
  const size_t squaresInLaunch = kBlocksInLaunch / shape.grid.x;
  std::vector<Complex> matrix(dimension * dimension);
  for (size_t first = 0; first < all.size(); first += squaresInLaunch) {
    const auto squares = std::span(all).subspan(first, std::min(squaresInLaunch, all.size() - first));
    shape.grid.y = static_cast<unsigned>(squares.size());
    const unsigned numSums = shape.grid.y * kSide * kSide;
    Turn turn(state.workspace);
    auto* partials = turn.allocate<Sum>(size_t{numSums} * shape.grid.x);
    cuda::launch(addSquares<Real, kSide>, shape, turn.stream(), state.data, traced, turn.upload(offsets),
                 turn.upload(squares), partials);
    const std::vector<Sum> sums = finishSums(turn, partials, numSums, shape.grid.x);
    for (size_t n = 0; n < sums.size(); ++n) {
      const size_t row = squares[n / (kSide * kSide)].row + n / kSide % kSide;
      const size_t column = squares[n / (kSide * kSide)].column + n % kSide;
      // A fused multiply-add leaves rounding error where the imaginary parts of the diagonal should cancel.
      const Complex entry{sums[n].re, row == column ? 0 : sums[n].im};
      matrix[column * dimension + row] = std::conj(entry);
      matrix[row * dimension + column] = entry;
    }
  }
  return matrix;
}

}  // namespace

template <typename Real>
Complex braKet(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket) {
  const Mask visited = bra.visited() & ket.visited();
  const cuda::LaunchShape shape = reductionShape(countIndices(visited));
  Turn turn(bra.workspace);
  auto* partials = turn.allocate<Sum>(shape.grid.x);
  cuda::launch(addProducts<Real>, shape, turn.stream(), bra.data, ket.data, visited, partials);
  const Sum sum = finishSums(turn, partials, 1, shape.grid.x)[0];
  return {sum.re, sum.im};
}

template <typename Real>
std::array<double, 2> sumByParity(const DeviceVector<Real>& state, Mask qubits) {
  const cuda::LaunchShape shape = reductionShape(countIndices(state.visited()));
  Turn turn(state.workspace);
  auto* partials = turn.allocate<double>(2 * shape.grid.x);
  cuda::launch(addByParity<Real>, shape, turn.stream(), state.data, state.visited(), qubits, partials);
  const std::vector<double> sums = finishSums(turn, partials, 2, shape.grid.x);
  return {sums[0], sums[1]};
}

template <typename Real>
std::vector<Complex> partialTrace(const DeviceVector<Real>& state, std::span<const int> qubits) {
  if (qubits.empty()) return {braKet(state, state).real()};
  return qubits.size() == 1 ? traceBySquares<Real, 2>(state, qubits) : traceBySquares<Real, 4>(state, qubits);
}

template Complex braKet(const DeviceVector<float>&, const DeviceVector<float>&);
template Complex braKet(const DeviceVector<double>&, const DeviceVector<double>&);
template std::array<double, 2> sumByParity(const DeviceVector<float>&, Mask);
template std::array<double, 2> sumByParity(const DeviceVector<double>&, Mask);
template std::vector<Complex> partialTrace(const DeviceVector<float>&, std::span<const int>);
template std::vector<Complex> partialTrace(const DeviceVector<double>&, std::span<const int>);

}  // namespace ketwork::statevector::gpu
