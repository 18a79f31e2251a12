#include "dynamics/cpu/plan.h"

#include <algorithm>
#include <cstring>
#include <tuple>

namespace ketwork::dynamics {
namespace {

/// A real matrix as a list of entries for each row.
using RealRows = std::vector<std::vector<RowEntry>>;

constexpr size_t kMaxLanes = 16;

/// Adds the real or the imaginary part of a side.
void addPart(RealRows& rows, const KroneckerSum& sum, uint64_t side, uint32_t turn, uint32_t channel, double sign) {
  for (uint32_t row = 0; row < rows.size(); ++row) {
    if (side == kIdentity) {
      if (turn == 0) rows[row].push_back({row, channel, sign});
      continue;
    }
    for (uint64_t n = sum.starts[side + row]; n < sum.starts[side + row + 1]; ++n) {
      const Entry& entry = sum.entries[n];
      const double weight = turn == 0 ? entry.value.re : entry.value.im;
      if (weight != 0) rows[row].push_back({entry.column, channel, sign * weight});
    }
  }
}

RowMap makeRowMap(const RealRows& rows) {
  RowMap map{{0}, {}};
  for (const std::vector<RowEntry>& row : rows) {
    map.entries.insert(map.entries.end(), row.begin(), row.end());
    map.starts.push_back(map.entries.size());
  }
  return map;
}

/// Covers the entries of one register's columns with few gathers. A bond between qubits needs one wherever it lies,
/// and so does a ladder operator.
class GatherCover {
 public:
  GatherCover(const Layout& layout, size_t vectorBytes, ColumnMap& map)
      : layout_(layout), lanes_(vectorBytes / layout.realBytes()), map_(map) {}

  size_t lanes() const { return lanes_; }

  void cover(RealRows& columns, size_t target) {
    waiting_ = std::span(columns).subspan(target, std::min(lanes_, columns.size() - target));
    // The next entry of each lane is its last.
    for (std::vector<RowEntry>& lane : waiting_) {
      std::sort(lane.begin(), lane.end(), [](const RowEntry& a, const RowEntry& b) { return precedes(b, a); });
    }
    while (const RowEntry* first = lowest()) {
      const size_t aligned = first->source / lanes_ * lanes_;
      const size_t shifted = std::min<size_t>(first->source, layout_.width - lanes_);
      const size_t source = reach(shifted, first->channel) > reach(aligned, first->channel) ? shifted : aligned;
      emit({static_cast<uint32_t>(target), static_cast<uint32_t>(source), first->channel});
    }
  }

 private:
  static bool precedes(const RowEntry& a, const RowEntry& b) {
    return std::tie(a.channel, a.source) < std::tie(b.channel, b.source);
  }

  const RowEntry* lowest() const {
    const RowEntry* found = nullptr;
    for (const std::vector<RowEntry>& lane : waiting_) {
      if (!lane.empty() && (found == nullptr || precedes(lane.back(), *found))) found = &lane.back();
    }
    return found;
  }

  bool serves(const std::vector<RowEntry>& lane, size_t source, uint32_t channel) const {
    return !lane.empty() && lane.back().channel == channel && lane.back().source < source + lanes_;
  }

  size_t reach(size_t source, uint32_t channel) const {
    return std::count_if(waiting_.begin(), waiting_.end(),
                         [&](const std::vector<RowEntry>& lane) { return serves(lane, source, channel); });
  }

  void emit(Gather gather) {
    double weights[kMaxLanes] = {};
    size_t picks[kMaxLanes] = {};
    for (size_t lane = 0; lane < waiting_.size(); ++lane) {
      if (!serves(waiting_[lane], gather.source, gather.channel)) continue;
      weights[lane] = waiting_[lane].back().weight;
      picks[lane] = waiting_[lane].back().source - gather.source;
      waiting_[lane].pop_back();
    }
    map_.gathers.push_back(gather);
    if (layout_.isSingle) {
      append<float>(weights);
      append<int32_t>(picks);
    } else {
      append<double>(weights);
      append<int64_t>(picks);
    }
  }

  template <typename Stored, typename Given>
  void append(const Given* values) {
    Stored converted[kMaxLanes];
    std::copy_n(values, kMaxLanes, converted);
    const size_t end = map_.tables.size();
    map_.tables.resize(end + lanes_ * sizeof(Stored));
    std::memcpy(map_.tables.data() + end, converted, lanes_ * sizeof(Stored));
  }

  const Layout& layout_;
  size_t lanes_;
  ColumnMap& map_;
  std::span<std::vector<RowEntry>> waiting_;
};

ColumnMap makeColumnMap(RealRows columns, const Layout& layout, size_t vectorBytes) {
  ColumnMap map{{0}, {}, {}};
  GatherCover gathers(layout, vectorBytes, map);
  for (size_t target = 0; target < layout.columns; target += gathers.lanes()) {
    gathers.cover(columns, target);
    map.starts.push_back(map.gathers.size());
  }
  return map;
}

void addCrossTerms(Plan& plan, const KroneckerSum& sum, const KroneckerTerm& term, const Layout& layout,
                   size_t vectorBytes) {
  for (uint32_t rightTurn = 0; rightTurn < 2; ++rightTurn) {
    RealRows columns(layout.columns);
    addPart(columns, sum, term.right, rightTurn, 0, 1);
    const ColumnMap columnMap = makeColumnMap(std::move(columns), layout, vectorBytes);
    for (uint32_t leftTurn = 0; leftTurn < 2 && !columnMap.gathers.empty(); ++leftTurn) {
      RealRows rows(layout.rows);
      addPart(rows, sum, term.left, leftTurn, 0, leftTurn + rightTurn == 2 ? -1 : 1);
      RowMap rowMap = makeRowMap(rows);
      if (rowMap.entries.empty()) continue;
      plan.crossTerms.push_back({2 * term.slot + (leftTurn ^ rightTurn), std::move(rowMap), columnMap});
    }
  }
}

}  // namespace

Plan makePlan(const KroneckerSum& sum, const Layout& layout, size_t vectorBytes) {
  Plan plan;
  RealRows rows(layout.rows);
  RealRows columns(layout.columns);
  for (const KroneckerTerm& term : sum.terms) {
    if (term.left != kIdentity && term.right != kIdentity) {
      addCrossTerms(plan, sum, term, layout, vectorBytes);
      continue;
    }
    const bool isOnRows = term.right == kIdentity;
    for (uint32_t turn = 0; turn < 2; ++turn) {
      addPart(isOnRows ? rows : columns, sum, isOnRows ? term.left : term.right, turn, 2 * term.slot + turn, 1);
    }
  }
  plan.rows = makeRowMap(rows);
  plan.columns = makeColumnMap(std::move(columns), layout, vectorBytes);
  return plan;
}

}  // namespace ketwork::dynamics
