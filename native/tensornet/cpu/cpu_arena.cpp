#include "tensornet/cpu/cpu_arena.h"

#include <algorithm>
#include <complex>
#include <cstring>

#include "common/memory.h"
#include "common/thread_pool.h"
#include "tensornet/cpu/blocks.h"
#include "tensornet/cpu/steps.h"

namespace ketwork::contraction {
namespace {

/// Calls `visit(first, count)` for pieces of so many bytes, on several threads, which share the cost of fresh pages.
template <typename Visit>
void visitPieces(size_t bytes, Visit visit) {
  constexpr size_t kPiece = size_t{2} << 20;
  parallelFor(dividedUp(bytes, kPiece),
              [&](size_t piece) { visit(piece * kPiece, std::min(kPiece, bytes - piece * kPiece)); });
}

void copyBytes(std::byte* target, const std::byte* source, size_t bytes) {
  visitPieces(bytes, [&](size_t first, size_t count) { std::memcpy(target + first, source + first, count); });
}

template <typename T>
class CpuArena final : public Arena {
 public:
  explicit CpuArena(uint64_t size) : memory_(size * sizeof(T)) {}

  void write(uint64_t start, std::span<const std::byte> source) override {
    copyBytes(bytesAt(start), source.data(), source.size());
  }

  void read(uint64_t start, std::span<std::byte> target) override {
    copyBytes(target.data(), bytesAt(start), target.size());
  }

  void clear(uint64_t start, uint64_t count) override {
    visitPieces(count * sizeof(T), [&](size_t first, size_t bytes) { std::memset(bytesAt(start) + first, 0, bytes); });
  }

  void run(const Step& step, const Offsets& starts, const Progress& progress) override {
    T* data = memory_.as<T>();
    (step.isCopy ? runCopy<T> : runProduct<T>)(step, Tensors<T>{data, data, data}.shifted(starts), progress);
  }

  void finish() override {}

 private:
  std::byte* bytesAt(uint64_t start) const { return memory_.as<std::byte>() + start * sizeof(T); }

  ZeroedBuffer memory_;
};

template <typename Real>
std::unique_ptr<Arena> makeArenaOf(bool isComplex, uint64_t size) {
  if (isComplex) return std::make_unique<CpuArena<std::complex<Real>>>(size);
  return std::make_unique<CpuArena<Real>>(size);
}

}  // namespace

Device cpuDevice() {
  return {true, [](double bytes, int /*deviceId*/) { requireMemory(bytes, "The contraction", kMemoryCure); },
          [](ElementType type, uint64_t size, int /*deviceId*/) {
            return (type.isSingle ? makeArenaOf<float> : makeArenaOf<double>)(type.isComplex, size);
          }};
}

}  // namespace ketwork::contraction
