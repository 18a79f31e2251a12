// McMurchie and Davidson's scheme, with another pair of ket shells in each lane. Tables drive the loops, so one short
// kernel serves every angular momentum.

#include <numbers>

#include "chemistry/integrals/kernels.h"
#include "chemistry/integrals/tables.h"
#include "common/lanes.h"

namespace ketwork::chemistry::KETWORK_SIMD {
namespace {

using namespace ketwork::KETWORK_SIMD;

using Doubles = Lanes<double>;
constexpr size_t kLanes = kLaneCount<double>;

[[gnu::always_inline]] inline Doubles squareRoot(Doubles values) {
  Doubles roots;
  for (size_t lane = 0; lane < kLanes; ++lane) roots[lane] = __builtin_sqrt(values[lane]);
  return roots;
}

/// Sets `values[n]` to F_n(t), for n up to `order`.
[[gnu::always_inline]] inline void boys(const Tables& tables, int order, Doubles t, Doubles* values) {
  using Indices = int32_t __attribute__((vector_size(kVectorBytes / 2)));
  const Doubles gridEnd = Doubles{} + double{Tables::kGridEnd};
  const auto isNear = t < gridEnd;
  const Doubles near = isNear ? t : gridEnd;
  const Indices points = __builtin_convertvector(near * double{Tables::kPointsInUnit} + 0.5, Indices);
  const Doubles offset = __builtin_convertvector(points, Doubles) * (1.0 / Tables::kPointsInUnit) - near;

  Doubles series{};
  Doubles growth{};
#pragma GCC unroll 8
  for (int term = Tables::kTaylorTerms - 1; term >= 0; --term) {
    Doubles derivative;
    for (size_t lane = 0; lane < kLanes; ++lane) derivative[lane] = tables.grid[points[lane]].boys[order + term];
    const Doubles step = offset * (1.0 / (term + 1));
    series = derivative + step * series;
    growth = 1.0 + step * growth;
  }
  const Doubles inverse = 0.5 / (isNear ? gridEnd : t);
  Doubles asymptote = squareRoot(inverse * (std::numbers::pi / 2));
  for (int n = 1; n <= order; ++n) asymptote *= inverse * (2.0 * n - 1);
  values[order] = isNear ? series : asymptote;
  if (order == 0) return;

  Doubles decay;
  for (size_t lane = 0; lane < kLanes; ++lane) decay[lane] = tables.grid[points[lane]].decay;
  decay = isNear ? decay * growth : Doubles{};
  for (int n = order; n > 0; --n) values[n - 1] = (2.0 * t * values[n] + decay) * (1.0 / (2 * n - 1));
}

/// The repulsion between two primitives' Hermite Gaussians, for each derivative up to `order`.
[[gnu::always_inline]] inline void hermiteIntegrals(const Tables& tables, int order, const double* bra,
                                                    const Doubles* ket, Doubles* integrals) {
  const Doubles distance[3] = {bra[1] - ket[1], bra[2] - ket[2], bra[3] - ket[3]};
  const Doubles inverseSum = 1.0 / (bra[0] + ket[0]);
  const Doubles reduced = bra[0] * ket[0] * inverseSum;
  const Doubles square = distance[0] * distance[0] + distance[1] * distance[1] + distance[2] * distance[2];
  Doubles seeds[kMaxQuartetOrder + 1];
  boys(tables, order, reduced * square, seeds);
  Doubles factor = squareRoot(inverseSum);
  for (int n = 0; n <= order; ++n, factor *= -2.0 * reduced) seeds[n] *= factor;

  // Each level needs only lower indices of the level above, so going down it can overwrite that.
  integrals[0] = seeds[order];
  for (int level = order - 1; level >= 0; --level) {
    for (size_t index = hermiteCount(order - level) - 1; index > 3; --index) {
      const Tables::Step& step = tables.steps[index];
      integrals[index] = distance[step.axis] * integrals[step.parent] + step.weight * integrals[step.grandparent];
    }
    for (size_t axis = 0; axis < 3; ++axis) integrals[axis + 1] = distance[axis] * integrals[0];
    integrals[0] = seeds[level];
  }
}

/// Adds to `half`, which is [ket's product][bra's Hermite], `Run` of the latter at a time.
template <size_t Run>
void contractKet(const Tables& tables, const Layout& ket, const Doubles* coefficients, const Doubles* integrals,
                 size_t braHermites, Doubles* half) {
  const uint32_t* starts = ket.starts.data();
  const uint16_t* hermites = ket.hermites.data();
  for (size_t product = 0, products = ket.productCount(); product < products; ++product) {
    for (size_t first = 0; first < braHermites; first += Run, half += Run) {
      Doubles sums[Run];
#pragma GCC unroll 10
      for (size_t slot = 0; slot < Run; ++slot) sums[slot] = half[slot];
      for (size_t term = starts[product]; term < starts[product + 1]; ++term) {
        const uint16_t* joint = tables.sums[hermites[term]] + first;
#pragma GCC unroll 10
        for (size_t slot = 0; slot < Run; ++slot) sums[slot] += coefficients[term] * integrals[joint[slot]];
      }
#pragma GCC unroll 10
      for (size_t slot = 0; slot < Run; ++slot) half[slot] = sums[slot];
    }
  }
}

void contractBra(const Layout& bra, const double* coefficients, const Doubles* half, size_t ketProducts,
                 Doubles* integrals) {
  const size_t braHermites = hermiteCount(bra.order);
  for (size_t product = 0; product < bra.productCount(); ++product, integrals += ketProducts) {
    for (size_t term = bra.starts[product]; term < bra.starts[product + 1]; ++term) {
      const double coefficient = coefficients[term];
      const Doubles* column = half + bra.hermites[term];
      for (size_t ket = 0; ket < ketProducts; ++ket) integrals[ket] += coefficient * column[ket * braHermites];
    }
  }
}

Doubles* cleared(AlignedVector<double>& storage, size_t count) {
  if (storage.size() < count * kLanes) storage.resize(count * kLanes);
  std::memset(storage.data(), 0, count * sizeof(Doubles));
  return reinterpret_cast<Doubles*>(storage.data());
}

}  // namespace

size_t laneCount() {
  return kLanes;
}

void repulsionKernel(const Distributions& bra, const Distributions& ket, AlignedVector<double>& integrals,
                     AlignedVector<double>& scratch) {
  // The run for each order of the bra divides its count of Hermite Gaussians: 1, 4, 10, 20, 35, 56 and 84.
  static constexpr decltype(&contractKet<1>) kContractions[kMaxPairOrder + 1] = {
      contractKet<1>, contractKet<4>, contractKet<10>, contractKet<10>, contractKet<7>, contractKet<7>, contractKet<7>};
  const Tables& tables = Tables::get();
  const auto contract = kContractions[bra.layout->order];
  const int order = bra.layout->order + ket.layout->order;
  const size_t braHermites = hermiteCount(bra.layout->order);
  const size_t ketProducts = ket.layout->productCount();
  Doubles* result = cleared(integrals, bra.layout->productCount() * ketProducts);
  Doubles hermite[hermiteCount(kMaxQuartetOrder)];

  const double* braRecord = bra.records.data();
  for (const double braBound : bra.bounds) {
    if (ket.bounds.empty() || braBound * ket.bounds[0] < kNegligibleIntegral) break;
    Doubles* half = cleared(scratch, ketProducts * braHermites);
    const auto* ketRecord = reinterpret_cast<const Doubles*>(ket.records.data());
    for (const double ketBound : ket.bounds) {
      if (braBound * ketBound < kNegligibleIntegral) break;
      hermiteIntegrals(tables, order, braRecord, ketRecord, hermite);
      contract(tables, *ket.layout, ketRecord + Distributions::kHeader, hermite, braHermites, half);
      ketRecord += ket.recordLength();
    }
    contractBra(*bra.layout, braRecord + Distributions::kHeader, half, ketProducts, result);
    braRecord += bra.recordLength();
  }
}

}  // namespace ketwork::chemistry::KETWORK_SIMD
