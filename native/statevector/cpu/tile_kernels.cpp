#include <algorithm>

#include "statevector/cpu/kernels.h"
#include "statevector/cpu/vector.h"

namespace ketwork::statevector::KETWORK_SIMD {
namespace {

constexpr int kChunkVectors = kChunkBytes / kVectorBytes;
// The processor cannot foresee the jumps between chunks.
constexpr size_t kPrefetchDistance = 6;

/// Subnormal numbers take a hundred cycles each on some processors, and single precision reaches them easily.
class SubnormalsAsZero {
#ifdef __x86_64__
 public:
  SubnormalsAsZero() {
    _mm_setcsr(saved_ | kFlushResults | kFlushInputs);
  }
  SubnormalsAsZero(const SubnormalsAsZero&) = delete;
  SubnormalsAsZero& operator=(const SubnormalsAsZero&) = delete;
  ~SubnormalsAsZero() {
    _mm_setcsr(saved_);
  }

 private:
  static constexpr unsigned kFlushResults = 0x8000;
  static constexpr unsigned kFlushInputs = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

template <typename Real>
bool holdsOnlyZeros(const Vector<Real>* chunk) {
  if (chunk[0][0] != 0) return false;
  auto nonzero = chunk[0] != 0;
  for (int n = 1; n < kChunkVectors; ++n) nonzero |= chunk[n] != 0;
  return sumOfSlots(nonzero) == 0;
}

template <typename Real>
class Tile {
 public:
  Tile(const TileCode<Real>& code, Amplitudes<Real>& amplitudes, std::byte* buffer, Mask outer)
      : chunks_(code.chunks),
        home_(reinterpret_cast<V*>(amplitudes.data() + outer)),
        occupied_(&amplitudes.occupied[outer >> kChunkQubits<Real>]),
        buffer_(buffer) {}

  bool isZero() const {
    return std::none_of(chunks_.begin(), chunks_.end(), [&](const Chunk& chunk) { return occupied_[chunk.number]; });
  }

  void load() const {
    for (size_t index = 0; index < chunks_.size(); ++index) {
      if (index + kPrefetchDistance < chunks_.size()) prefetch(chunks_[index + kPrefetchDistance]);
      const V* source = inState(chunks_[index]);
      V* destination = inBuffer(chunks_[index]);
      if (occupied_[chunks_[index].number] != 0) {
        unrolled<kChunkVectors>([&](auto n) { destination[n] = source[n]; });
      } else {
        unrolled<kChunkVectors>([&](auto n) { destination[n] = V{}; });
      }
    }
  }

  void store(bool bypassesCache) const {
    for (const Chunk& chunk : chunks_) {
      const V* source = inBuffer(chunk);
      V* destination = inState(chunk);
      const uint8_t wasOccupied = occupied_[chunk.number];
      const uint8_t isOccupied = holdsOnlyZeros<Real>(source) ? 0 : 1;
      // Threads share the cache lines of these flags, so write only what changes.
      if (isOccupied != wasOccupied) occupied_[chunk.number] = isOccupied;
      if (isOccupied == 0 && wasOccupied == 0) continue;
      if (bypassesCache) {
        unrolled<kChunkVectors>([&](auto n) { stream(destination + n, source[n]); });
      } else {
        unrolled<kChunkVectors>([&](auto n) { destination[n] = source[n]; });
      }
    }
    finishStreaming();
  }

 private:
  using V = Vector<Real>;
  using Chunk = typename TileCode<Real>::Chunk;

  V* inState(const Chunk& chunk) const { return home_ + chunk.number * kChunkVectors; }
  V* inBuffer(const Chunk& chunk) const { return reinterpret_cast<V*>(buffer_ + chunk.offset); }

  void prefetch(const Chunk& chunk) const {
    if (occupied_[chunk.number] == 0) return;
    const auto* start = reinterpret_cast<const std::byte*>(inState(chunk));
    for (size_t line = 0; line < kChunkBytes; line += kAlignment) __builtin_prefetch(start + line);
  }

  std::span<const Chunk> chunks_;
  V* home_;
  uint8_t* occupied_;
  std::byte* buffer_;
};

}  // namespace

template <typename Real>
void runTile(const TileCode<Real>& code, Amplitudes<Real>& amplitudes, std::byte* buffer, Mask outer) {
  const Tile<Real> tile(code, amplitudes, buffer, outer);
  if (tile.isZero()) return;
  [[maybe_unused]] const SubnormalsAsZero guard;
  tile.load();
  for (const StepCode<Real>& step : code.steps) runStep(step, buffer, outer);
  tile.store(code.bypassesCache);
}

template void runTile(const TileCode<float>&, Amplitudes<float>&, std::byte*, Mask);
template void runTile(const TileCode<double>&, Amplitudes<double>&, std::byte*, Mask);

}  // namespace ketwork::statevector::KETWORK_SIMD
