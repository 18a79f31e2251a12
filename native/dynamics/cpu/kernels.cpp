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

template <typename Real>
class PlaneKernel {
 public:
  explicit PlaneKernel(const PlanePass& pass)
      : pass_(pass), out_(static_cast<Real*>(pass.out)), pitch_(pass.layout.pitch) {}

  /// A panel stays in the cache from the first kind of term to the last.
  void runPanel(size_t firstRow, size_t endRow) {
    for (size_t row = firstRow; row < endRow; ++row) mixRows(row);
    size_t row = firstRow;
    if (endRow - row == kPanelRows) row += mixColumns<kPanelRows>(row);
    while (endRow - row >= 2) row += mixColumns<2>(row);
    if (row < endRow) mixColumns<1>(row);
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

  void mixRows(size_t row) {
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
  size_t mixColumns(size_t firstRow) {
    const ColumnMap& map = pass_.plan.columns;
    const size_t pitch = pitch_;
    for (size_t group = 0; group + 1 < map.starts.size(); ++group) {
      const size_t end = map.starts[group + 1];
      if (map.starts[group] == end) continue;
      Real* target = out_ + firstRow * pitch + group * L::kCount;
      Values sums[Rows];
#pragma GCC unroll 8
      for (size_t row = 0; row < Rows; ++row) sums[row] = L::load(target + row * pitch);
      for (size_t index = map.starts[group]; index < end; ++index) {
        const Channel& channel = pass_.channels[map.gathers[index].channel];
        const std::byte* table = map.tables.data() + 2 * kVectorBytes * index;
        for (size_t n = 0; n < channel.count; ++n) {
          const Real* source = rowOf(channel.planes[n], firstRow) + map.gathers[index].source;
          const Values weights = L::load(table) * static_cast<Real>(channel.planes[n].weight);
          const auto picks = L::loadPicks(table + kVectorBytes);
#pragma GCC unroll 8
          for (size_t row = 0; row < Rows; ++row)
            sums[row] += weights * L::permute(L::load(source + row * pitch), picks);
        }
      }
#pragma GCC unroll 8
      for (size_t row = 0; row < Rows; ++row) L::store(target + row * pitch, sums[row]);
    }
    return Rows;
  }

  static void gatherInto(std::span<const RowPair> pairs, const ColumnMap& map) {
    const std::byte* table = map.tables.data();
    for (const Gather gather : map.gathers) {
      const Values weights = L::load(table);
      const auto picks = L::loadPicks(table + kVectorBytes);
      table += 2 * kVectorBytes;
      for (const RowPair& pair : pairs) {
        const Values picked = L::permute(L::load(pair.source + gather.source), picks);
        L::store(pair.target + gather.target, L::load(pair.target + gather.target) + pair.weight * weights * picked);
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
    if (count > 0) gatherInto({pairs, count}, term.columns);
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
Kernels kernelsOf() {
  using Loops = VectorKernels<Real>;
  return {kVectorBytes, Loops::combine, Loops::squaredError, Loops::dot, Loops::transpose, apply<Real>};
}

}  // namespace

Kernels kernelsFor(bool isSingle) {
  return isSingle ? kernelsOf<float>() : kernelsOf<double>();
}

}  // namespace ketwork::dynamics::KETWORK_SIMD
