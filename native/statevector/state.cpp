#include "statevector/state.h"

#include <algorithm>

#include "common/rounding.h"
#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

template <typename Real>
void locateByReading(const State& state, std::span<const Place> places, int blockQubits, uint64_t* indices) {
  std::vector<std::complex<Real>> block(size_t{1} << blockQubits);
  const auto weightAt = [&](size_t offset) { return squaredSize(block[offset]); };
  for (size_t next = 0; next < places.size();) {
    const uint64_t start = places[next].start;
    state.read(start, block.size(), block.data());
    size_t last = block.size() - 1;
    while (last > 0 && weightAt(last) == 0) --last;
    size_t offset = 0;
    double sum = weightAt(0);
    for (; next < places.size() && places[next].start == start; ++next) {
      while (offset < last && sum <= places[next].weight) sum += weightAt(++offset);
      indices[next] = start + offset;
    }
  }
}

}  // namespace

std::vector<uint64_t> State::locate(std::span<const Place> places, int blockQubits) const {
  constexpr size_t kPlacesInTask = 1024;
  const auto locateSome = precision() == Precision::float32 ? locateByReading<float> : locateByReading<double>;
  std::vector<uint64_t> indices(places.size());
  parallelFor(dividedUp(places.size(), kPlacesInTask), [&](size_t task) {
    const size_t first = task * kPlacesInTask;
    locateSome(*this, places.subspan(first, std::min(kPlacesInTask, places.size() - first)), blockQubits,
               &indices[first]);
  });
  return indices;
}

}  // namespace ketwork::statevector
