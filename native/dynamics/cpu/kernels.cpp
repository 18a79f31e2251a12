#include "dynamics/cpu/kernels.h"

#include "dynamics/cpu/vector_kernels.h"

namespace ketwork::dynamics::KETWORK_SIMD {
namespace {

/// Adds up any number of weighted rows, in as few passes over the target as `kMaxSummands` allows.
template <typename Real>
class RowSum {
 public:
  RowSum(Real* target, size_t width, bool accumulates) : target_(target), width_(width) {
    if (accumulates) summands_[count_++] = {target, 1};
  }

  void add(const Real* row, double weight) {
    if (count_ == kMaxSummands) {
      finish();
      summands_[0] = {target_, 1};
      count_ = 1;
    }
    summands_[count_++] = {row, weight};
  }

  void finish() { VectorKernels<Real>::combine(target_, {summands_, count_}, 0, width_); }

 private:
  Real* target_;
  size_t width_;
  size_t count_ = 0;
  Summand summands_[kMaxSummands];
};

/// Calls `body(size, first)` for blocks that cover up to a panel's rows. Each size is a constant of its own type.
template <typename Body>
void inBlocks(size_t count, const Body& body) {
  if (count == kPanelRows) return body(std::integral_constant<size_t, kPanelRows>{}, 0);
  if (count & 4) body(std::integral_constant<size_t, 4>{}, 0);
  if (count & 2) body(std::integral_constant<size_t, 2>{}, count & 4);
  if (count & 1) body(std::integral_constant<size_t, 1>{}, count & 6);
}

/// A gather's weights and lane numbers, in registers.
template <typename Real, bool Permutes>
struct GatherTable {
  using L = Registers<Real>;

  GatherTable(const std::byte* tables, const Gather& gather)
      : weights(L::load(tables + 2 * kVectorBytes * gather.table)),
        picks(L::loadPicks(tables + 2 * kVectorBytes * gather.table + kVectorBytes)) {}

  typename L::Values pick(const Real* source) const {
    return Permutes ? L::permute(L::load(source), picks) : L::load(source);
  }

  typename L::Values weights;
  typename L::Picks picks;
};

/// Calls `body(gather, table)` for each gather of a group, and returns where the next group's begin.
template <typename Real, typename Body>
[[gnu::always_inline]] inline const Gather* forEachGather(const GatherGroup& group, const Gather* gather,
                                                          const std::byte* tables, const Body& body) {
  for (const Gather* end = gather + group.numStraight; gather < end; ++gather) {
    body(*gather, GatherTable<Real, false>(tables, *gather));
  }
  for (const Gather* end = gather + group.numPermuting; gather < end; ++gather) {
    body(*gather, GatherTable<Real, true>(tables, *gather));
  }
  return gather;
}

/// Steps to the next row, and hides that from the compiler, which would keep more offsets than there are registers.
template <typename Pointer>
[[gnu::always_inline]] inline void stepRow(Pointer& row, size_t pitch) {
  row += pitch;
  asm("" : "+r"(row));
}

template <typename Real>
class PlaneKernel {
 public:
  explicit PlaneKernel(const PlanePass& pass)
      : pass_(pass), out_(static_cast<Real*>(pass.out)), pitch_(pass.layout.pitch) {}

  /// A panel stays in the cache from the first kind of term to the last.
  void runPanel(size_t firstRow, size_t endRow) {
    for (size_t row = firstRow; row < endRow; ++row) mixRows(row);
    inBlocks(endRow - firstRow, [&](auto rows, size_t first) { mixColumns<rows()>(firstRow + first); });
    for (const CrossTerm& term : pass_.plan.crossTerms) {
      const Channel& channel = pass_.channels[term.channel];
      for (size_t n = 0; n < channel.count; ++n) addCrossTerm(term, channel.planes[n], firstRow, endRow);
    }
  }

 private:
  using L = Registers<Real>;
  using Values = typename L::Values;

  /// A row of the output, and the weighted row that a cross term's gathers read for it.
  struct RowPair {
    Real* target;
    const Real* source;
    Real weight;
  };

  const Real* rowOf(const Summand& plane, size_t row) const {
    return static_cast<const Real*>(plane.data) + row * pitch_;
  }

  [[gnu::noinline]] void mixRows(size_t row) {
    const RowMap& map = pass_.plan.rows;
    RowSum<Real> sum(out_ + row * pitch_, pass_.layout.width, pass_.accumulates);
    for (size_t index = map.starts[row]; index < map.starts[row + 1]; ++index) {
      const RowEntry& entry = map.entries[index];
      const Channel& channel = pass_.channels[entry.channel];
      for (size_t n = 0; n < channel.count; ++n) {
        sum.add(rowOf(channel.planes[n], entry.source), entry.weight * channel.planes[n].weight);
      }
    }
    sum.finish();
  }

  template <size_t Rows>
  [[gnu::noinline]] void mixColumns(size_t firstRow) {
    const ColumnMap& map = pass_.plan.columns;
    const Channel* channels = pass_.channels;
    const size_t pitch = pitch_;
    const size_t start = firstRow * pitch;
    const Gather* next = map.gathers.data();
    for (const GatherGroup& group : map.groups) {
      Values sums[Rows] = {};
      next = forEachGather<Real>(group, next, map.tables.data(), [&](const Gather& gather, const auto& table) {
        const Channel& channel = channels[gather.channel];
        for (size_t n = 0; n < channel.count; ++n) {
          const Real* source = static_cast<const Real*>(channel.planes[n].data) + start + gather.source;
          const Values weights = table.weights * static_cast<Real>(channel.planes[n].weight);
#pragma GCC unroll 8
          for (size_t row = 0; row < Rows; ++row, stepRow(source, pitch)) sums[row] += weights * table.pick(source);
        }
      });
      Real* target = out_ + start + group.target;
#pragma GCC unroll 8
      for (size_t row = 0; row < Rows; ++row, stepRow(target, pitch)) L::store(target, L::load(target) + sums[row]);
    }
  }

  template <size_t Rows>
  [[gnu::noinline]] static void gatherInto(const RowPair* pairs, const ColumnMap& map) {
    const Gather* next = map.gathers.data();
    for (const GatherGroup group : map.groups) {
      Values sums[Rows] = {};
      next = forEachGather<Real>(group, next, map.tables.data(), [&](const Gather& gather, const auto& table) {
#pragma GCC unroll 8
        for (size_t row = 0; row < Rows; ++row)
          sums[row] += table.weights * table.pick(pairs[row].source + gather.source);
      });
#pragma GCC unroll 8
      for (size_t row = 0; row < Rows; ++row) {
        Real* target = pairs[row].target + group.target;
        L::store(target, L::load(target) + pairs[row].weight * sums[row]);
      }
    }
  }

  /// The two sides act one after the other, so their costs add and do not multiply.
  void addCrossTerm(const CrossTerm& term, const Summand& plane, size_t firstRow, size_t endRow) {
    RowPair pairs[kPanelRows];
    size_t count = 0;
    for (size_t row = firstRow; row < endRow; ++row) {
      const std::span<const RowEntry> entries(term.rows.entries.data() + term.rows.starts[row],
                                              term.rows.starts[row + 1] - term.rows.starts[row]);
      if (entries.empty()) continue;
      const bool isLone = entries.size() == 1;
      const Real* source = isLone ? rowOf(plane, entries[0].source) : sumAside(entries, plane, count);
      pairs[count++] = {out_ + row * pitch_, source,
                        static_cast<Real>(plane.weight * (isLone ? entries[0].weight : 1))};
    }
    inBlocks(count, [&](auto rows, size_t first) { gatherInto<rows()>(pairs + first, term.columns); });
  }

  const Real* sumAside(std::span<const RowEntry> entries, const Summand& plane, size_t place) {
    scratch_.resize(kPanelRows * pitch_);
    Real* target = scratch_.data() + place * pitch_;
    RowSum<Real> sum(target, pass_.layout.width, false);
    for (const RowEntry& entry : entries) sum.add(rowOf(plane, entry.source), entry.weight);
    sum.finish();
    return target;
  }

  const PlanePass& pass_;
  Real* out_;
  size_t pitch_;
  AlignedVector<Real> scratch_;
};

template <typename Real>
void apply(const PlanePass& pass, size_t firstRow, size_t endRow) {
  PlaneKernel<Real> kernel(pass);
  for (size_t row = firstRow; row < endRow; row += kPanelRows) kernel.runPanel(row, std::min(row + kPanelRows, endRow));
}

template <typename Real>
void addFlat(void* out, const ColumnMap& map, const double* coefficients, const void* in) {
  using L = Registers<Real>;
  const Gather* next = map.gathers.data();
  for (const GatherGroup& group : map.groups) {
    Real* target = static_cast<Real*>(out) + group.target;
    typename L::Values sum = L::load(target);
    next = forEachGather<Real>(group, next, map.tables.data(), [&](const Gather& gather, const auto& table) {
      const auto factor = static_cast<Real>(coefficients[gather.channel]);
      if (factor != 0) sum += factor * table.weights * table.pick(static_cast<const Real*>(in) + gather.source);
    });
    L::store(target, sum);
  }
}

template <typename Real>
Kernels kernelsOf() {
  using Loops = VectorKernels<Real>;
  return {kVectorBytes, Loops::combine, Loops::squaredError, Loops::dot, Loops::transpose, apply<Real>, addFlat<Real>};
}

}  // namespace

Kernels kernelsFor(bool isSingle) {
  return isSingle ? kernelsOf<float>() : kernelsOf<double>();
}

}  // namespace ketwork::dynamics::KETWORK_SIMD
