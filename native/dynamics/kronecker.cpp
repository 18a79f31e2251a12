#include "dynamics/kronecker.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "common/error.h"

namespace ketwork::dynamics {

uint64_t KroneckerSum::addSide(const std::vector<Entry>& unsorted, uint32_t size) {
  std::vector<Entry> sorted = unsorted;
  // Stable, so that the rounding of a sum does not depend on the library.
  std::stable_sort(sorted.begin(), sorted.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.row, a.column) < std::tie(b.row, b.column);
  });
  const uint64_t side = starts.size();
  starts.resize(side + size + 1);
  starts[side] = entries.size();
  for (size_t next = 0; next < sorted.size();) {
    Entry sum = sorted[next];
    requireArgument(sum.row < size && sum.column < size, "An entry lies outside its matrix.");
    while (++next < sorted.size() && sorted[next].row == sum.row && sorted[next].column == sum.column) {
      sum.value = sum.value + sorted[next].value;
    }
    if (sum.value.re == 0 && sum.value.im == 0) continue;
    entries.push_back(sum);
    ++starts[side + sum.row + 1];
  }
  std::partial_sum(starts.begin() + side, starts.end(), starts.begin() + side);
  return side;
}

}  // namespace ketwork::dynamics
