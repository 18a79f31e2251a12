#include "statevector/gradient/projected_hamiltonian.h"

#include <algorithm>
#include <atomic>

#include "common/rounding.h"
#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

constexpr size_t kRowsInStrip = 128;
constexpr double kEntryBytes = sizeof(uint32_t) + sizeof(double);
/// A smaller product is over before a second thread has woken.
constexpr size_t kFewestEntriesForThreads = size_t{1} << 16;

/// <state ^ flips| group |state>, for a group with even numbers of Ys.
double elementOf(const Observable::Group& group, std::span<const double> coefficients, Mask state) {
  double sum = 0;
  for (const Observable::Term& term : group.terms) {
    const int sign = 1 - 2 * (__builtin_parityll(state & term.signs) ^ static_cast<int>(term.negated));
    sum += sign * coefficients[term.index];
  }
  return sum;
}

}  // namespace

std::optional<ProjectedHamiltonian> ProjectedHamiltonian::build(const PauliSum& hamiltonian, const Basis& basis,
                                                                double maxBytes, const Progress& progress) {
  const std::span states = basis.states();
  ProjectedHamiltonian matrix;
  matrix.strips_.resize(dividedUp(states.size(), kRowsInStrip));
  std::atomic<size_t> numEntries = 0;
  const auto isTooLarge = [&] { return kEntryBytes * static_cast<double>(numEntries) > maxBytes; };
  parallelFor(matrix.strips_.size(), [&](size_t index) {
    progress.throwIfCancelled();
    if (isTooLarge()) return;
    Strip& strip = matrix.strips_[index];
    const std::span rest = states.subspan(index * kRowsInStrip);
    for (const Mask state : rest.first(std::min(rest.size(), kRowsInStrip))) {
      for (const Observable::Group& group : hamiltonian.strings.groups()) {
        const uint32_t column = group.imaginary ? Basis::kAbsent : basis.find(state ^ group.flips);
        const double value = column == Basis::kAbsent ? 0 : elementOf(group, hamiltonian.coefficients, state);
        if (value == 0) continue;
        strip.columns.push_back(column);
        strip.values.push_back(value);
      }
      strip.rowEnds.push_back(static_cast<uint32_t>(strip.columns.size()));
    }
    strip.columns.shrink_to_fit();
    strip.values.shrink_to_fit();
    numEntries += strip.columns.size();
  });
  if (isTooLarge()) return std::nullopt;
  matrix.numEntries_ = numEntries;
  return matrix;
}

std::vector<double> ProjectedHamiltonian::multiply(std::span<const double> vector) const {
  std::vector<double> product(vector.size());
  const auto multiplyStrip = [&](size_t index) {
    const Strip& strip = strips_[index];
    size_t entry = 0;
    for (size_t row = 0; row < strip.rowEnds.size(); ++row) {
      double sum = 0;
      for (; entry < strip.rowEnds[row]; ++entry) sum += strip.values[entry] * vector[strip.columns[entry]];
      product[index * kRowsInStrip + row] = sum;
    }
  };
  if (numEntries_ >= kFewestEntriesForThreads) {
    parallelFor(strips_.size(), multiplyStrip);
  } else {
    for (size_t index = 0; index < strips_.size(); ++index) multiplyStrip(index);
  }
  return product;
}

}  // namespace ketwork::statevector
