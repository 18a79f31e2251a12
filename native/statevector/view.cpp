#include "statevector/view.h"

#include <algorithm>
#include <cstring>

#include "common/rounding.h"
#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

constexpr uint64_t kTaskSize = uint64_t{1} << 15;
constexpr int kTableQubits = 8;
/// Shorter runs of neighbours are not worth a call of `memcpy`.
constexpr int kFewestRunQubits = 4;

/// Calls `copy(offset in the range, offset in the array, length)`, all in bytes, for every part of a range.
template <size_t kBytes, typename Copy>
void forEachRun(const View& view, uint64_t start, uint64_t count, Copy copy) {
  const int numQubits = static_cast<int>(view.qubits.size());
  int runQubits = 0;
  while (runQubits < numQubits && view.qubits[runQubits] == runQubits) ++runQubits;
  const bool hasRuns = runQubits >= kFewestRunQubits;
  const int lowQubits = hasRuns ? runQubits : std::min(kTableQubits, numQubits);
  const std::vector<Mask> table = indexTable(std::span(view.qubits).first(hasRuns ? 0 : lowQubits));
  const uint64_t lowMask = lowBits(lowQubits);

  parallelFor(dividedUp(count, kTaskSize), [&](size_t task) {
    const uint64_t end = start + std::min(count, (task + 1) * kTaskSize);
    for (uint64_t element = start + task * kTaskSize; element < end;) {
      const Mask high = scatterBits(element & ~lowMask, view.qubits) | view.fixed;
      const uint64_t runEnd = std::min(end, (element | lowMask) + 1);
      if (hasRuns) {
        copy((element - start) * kBytes, (high | (element & lowMask)) * kBytes, (runEnd - element) * kBytes);
      } else {
        for (uint64_t n = element; n < runEnd; ++n) {
          copy((n - start) * kBytes, (high | table[n & lowMask]) * kBytes, kBytes);
        }
      }
      element = runEnd;
    }
  });
}

template <typename Copy>
void forEachRun(size_t amplitudeBytes, const View& view, uint64_t start, uint64_t count, Copy copy) {
  if (amplitudeBytes == 8) return forEachRun<8>(view, start, count, copy);
  forEachRun<16>(view, start, count, copy);
}

}  // namespace

std::vector<Mask> indexTable(std::span<const int> qubits) {
  std::vector<Mask> table(size_t{1} << qubits.size());
  for (size_t n = 1; n < table.size(); ++n) table[n] = table[n & (n - 1)] | bitAt(qubits[std::countr_zero(n)]);
  return table;
}

void HostArray::gather(const View& view, uint64_t start, uint64_t count, void* destination) const {
  const auto* array = static_cast<const std::byte*>(data);
  auto* range = static_cast<std::byte*>(destination);
  forEachRun(amplitudeBytes, view, start, count, [=](size_t inRange, size_t inArray, size_t bytes) {
    std::memcpy(range + inRange, array + inArray, bytes);
  });
}

void HostArray::scatter(const View& view, uint64_t start, uint64_t count, const void* source) const {
  auto* array = static_cast<std::byte*>(data);
  const auto* range = static_cast<const std::byte*>(source);
  forEachRun(amplitudeBytes, view, start, count, [=](size_t inRange, size_t inArray, size_t bytes) {
    std::memcpy(array + inArray, range + inRange, bytes);
  });
}

}  // namespace ketwork::statevector
