#include "dynamics/kronecker.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ketwork::dynamics {

uint64_t KroneckerSum::addSide(std::vector<Entry> given, uint32_t size) {
  // Stable, so that the rounding of a sum does not depend on the library.
  std::stable_sort(given.begin(), given.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.row, a.column) < std::tie(b.row, b.column);
  });
  const uint64_t side = starts.size();
  starts.resize(side + size + 1);
  starts[side] = entries.size();
  for (size_t next = 0; next < given.size();) {
    Entry sum = given[next];
    while (++next < given.size() && given[next].row == sum.row && given[next].column == sum.column) {
      sum.value = sum.value + given[next].value;
    }
    if (sum.value.re == 0 && sum.value.im == 0) continue;
    entries.push_back(sum);
    ++starts[side + sum.row + 1];
  }
  std::partial_sum(starts.begin() + side, starts.end(), starts.begin() + side);
  return side;
}

}  // namespace ketwork::dynamics
