#include <algorithm>

#include "common/cuda/launch.cuh"
#include "statevector/cuda/kernels.h"

namespace ketwork::statevector::gpu {
namespace {

/// A view crosses the bus in pieces of this many amplitudes, which are contiguous in scratch memory.
constexpr uint64_t kPieceSize = uint64_t{1} << 20;

struct Piece {
  /// Those of the view.
  const int* qubits;
  Mask fixed;
  uint64_t start;
  uint64_t count;

  __device__ Mask indexOf(uint64_t n) const {
    Mask index = fixed;
    const int* qubit = qubits;
    for (uint64_t rest = start + n; rest != 0; rest >>= 1) index |= (rest & 1) << *qubit++;
    return index;
  }
};

template <typename Real>
__global__ void gatherPiece(const Amplitude<Real>* __restrict__ state, Piece piece, Amplitude<Real>* elements) {
  for (uint64_t n = cuda::globalThread(); n < piece.count; n += cuda::globalThreadCount()) {
    elements[n] = state[piece.indexOf(n)];
  }
}

template <typename Real>
__global__ void scatterPiece(Amplitude<Real>* state, Piece piece, const Amplitude<Real>* __restrict__ elements) {
  for (uint64_t n = cuda::globalThread(); n < piece.count; n += cuda::globalThreadCount()) {
    state[piece.indexOf(n)] = elements[n];
  }
}

/// Calls `move(turn, piece, offset)`.
template <typename Move>
void forEachPiece(Workspace& workspace, const View& view, uint64_t start, uint64_t count, Move move) {
  for (uint64_t offset = 0; offset < count; offset += kPieceSize) {
    Turn turn(workspace);
    const uint64_t size = std::min(kPieceSize, count - offset);
    move(turn, Piece{turn.upload(view.qubits), view.fixed, start + offset, size}, offset);
  }
}

}  // namespace

template <typename Real>
void gatherAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                      std::span<Amplitude<Real>> destination) {
  forEachPiece(state.workspace, view, start, destination.size(), [&](Turn& turn, Piece piece, uint64_t offset) {
    auto* elements = turn.allocate<Amplitude<Real>>(piece.count);
    cuda::launch(gatherPiece<Real>, cuda::gridStrideShape(piece.count), turn.stream(), state.data, piece, elements);
    turn.download(elements, destination.subspan(offset, piece.count));
  });
}

template <typename Real>
void scatterAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                       std::span<const Amplitude<Real>> source) {
  forEachPiece(state.workspace, view, start, source.size(), [&](Turn& turn, Piece piece, uint64_t offset) {
    const Amplitude<Real>* elements = turn.upload(source.subspan(offset, piece.count));
    cuda::launch(scatterPiece<Real>, cuda::gridStrideShape(piece.count), turn.stream(), state.data, piece, elements);
  });
}

template <typename Real>
void packAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                    std::span<Amplitude<Real>> destination) {
  forEachPiece(state.workspace, view, start, destination.size(), [&](Turn& turn, Piece piece, uint64_t offset) {
    Amplitude<Real>* elements = destination.data() + offset;
    cuda::launch(gatherPiece<Real>, cuda::gridStrideShape(piece.count), turn.stream(), state.data, piece, elements);
  });
}

template <typename Real>
void unpackAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                      std::span<const Amplitude<Real>> source) {
  forEachPiece(state.workspace, view, start, source.size(), [&](Turn& turn, Piece piece, uint64_t offset) {
    const Amplitude<Real>* elements = source.data() + offset;
    cuda::launch(scatterPiece<Real>, cuda::gridStrideShape(piece.count), turn.stream(), state.data, piece, elements);
  });
}

template void packAmplitudes(const DeviceVector<float>&, const View&, uint64_t, std::span<Amplitude<float>>);
template void packAmplitudes(const DeviceVector<double>&, const View&, uint64_t, std::span<Amplitude<double>>);
template void unpackAmplitudes(const DeviceVector<float>&, const View&, uint64_t, std::span<const Amplitude<float>>);
template void unpackAmplitudes(const DeviceVector<double>&, const View&, uint64_t, std::span<const Amplitude<double>>);
template void gatherAmplitudes(const DeviceVector<float>&, const View&, uint64_t, std::span<Amplitude<float>>);
template void gatherAmplitudes(const DeviceVector<double>&, const View&, uint64_t, std::span<Amplitude<double>>);
template void scatterAmplitudes(const DeviceVector<float>&, const View&, uint64_t, std::span<const Amplitude<float>>);
template void scatterAmplitudes(const DeviceVector<double>&, const View&, uint64_t, std::span<const Amplitude<double>>);

}  // namespace ketwork::statevector::gpu
