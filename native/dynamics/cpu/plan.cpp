#include "dynamics/cpu/plan.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <unordered_map>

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
  /// A load that straddles two registers stalls if they have only just been stored, so `mayShift` can forbid it.
  GatherCover(const Layout& layout, size_t vectorBytes, bool mayShift, ColumnMap& map)
      : layout_(layout), lanes_(vectorBytes / layout.realBytes()), mayShift_(mayShift), map_(map) {}

  size_t lanes() const { return lanes_; }

  void cover(RealRows& columns, size_t target) {
    waiting_ = std::span(columns).subspan(target, std::min(lanes_, columns.size() - target));
    straight_.clear();
    permuting_.clear();
    // The next entry of each lane is its last.
    for (std::vector<RowEntry>& lane : waiting_) {
      std::sort(lane.begin(), lane.end(), [](const RowEntry& a, const RowEntry& b) { return precedes(b, a); });
    }
    while (const RowEntry* first = lowest()) {
      const size_t aligned = first->source / lanes_ * lanes_;
      const size_t shifted = std::min<size_t>(first->source, layout_.width - lanes_);
      const bool shifts = mayShift_ && reach(shifted, first->channel) > reach(aligned, first->channel);
      emit(static_cast<uint32_t>(shifts ? shifted : aligned), first->channel);
    }
    if (straight_.empty() && permuting_.empty()) return;
    map_.groups.push_back({static_cast<uint32_t>(target), static_cast<uint32_t>(straight_.size()),
                           static_cast<uint32_t>(permuting_.size())});
    map_.gathers.insert(map_.gathers.end(), straight_.begin(), straight_.end());
    map_.gathers.insert(map_.gathers.end(), permuting_.begin(), permuting_.end());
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

  void emit(uint32_t source, uint32_t channel) {
    double weights[kMaxLanes] = {};
    size_t picks[kMaxLanes] = {};
    bool isStraight = true;
    for (size_t lane = 0; lane < waiting_.size(); ++lane) {
      if (!serves(waiting_[lane], source, channel)) continue;
      weights[lane] = waiting_[lane].back().weight;
      picks[lane] = waiting_[lane].back().source - source;
      isStraight = isStraight && picks[lane] == lane;
      waiting_[lane].pop_back();
    }
    const std::string table = layout_.isSingle ? bytesAs<float>(weights) + bytesAs<int32_t>(picks)
                                               : bytesAs<double>(weights) + bytesAs<int64_t>(picks);
    (isStraight ? straight_ : permuting_).push_back({source, channel, numberOf(table)});
  }

  template <typename Stored, typename Given>
  std::string bytesAs(const Given* values) const {
    Stored converted[kMaxLanes];
    std::copy_n(values, kMaxLanes, converted);
    return {reinterpret_cast<const char*>(converted), lanes_ * sizeof(Stored)};
  }

  uint32_t numberOf(const std::string& table) {
    const auto [place, isNew] = tableNumbers_.try_emplace(table, static_cast<uint32_t>(tableNumbers_.size()));
    const auto bytes = std::as_bytes(std::span(table));
    if (isNew) map_.tables.insert(map_.tables.end(), bytes.begin(), bytes.end());
    return place->second;
  }

  const Layout& layout_;
  size_t lanes_;
  bool mayShift_;
  ColumnMap& map_;
  std::span<std::vector<RowEntry>> waiting_;
  std::vector<Gather> straight_;
  std::vector<Gather> permuting_;
  std::unordered_map<std::string, uint32_t> tableNumbers_;
};

ColumnMap makeColumnMap(RealRows columns, const Layout& layout, size_t vectorBytes, bool mayShift = true) {
  ColumnMap map;
  GatherCover gathers(layout, vectorBytes, mayShift, map);
  for (size_t target = 0; target < columns.size(); target += gathers.lanes()) gathers.cover(columns, target);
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

std::vector<Entry> entriesOf(const KroneckerSum& sum, uint64_t side, uint32_t size) {
  if (side != kIdentity) return {sum.entries.data() + sum.starts[side], sum.entries.data() + sum.starts[side + size]};
  std::vector<Entry> identity(size);
  for (uint32_t n = 0; n < size; ++n) identity[n] = {n, n, {1, 0}};
  return identity;
}

void accumulate(std::vector<RowEntry>& row, size_t source, uint32_t channel, double weight) {
  const auto isSame = [&](const RowEntry& entry) { return entry.source == source && entry.channel == channel; };
  const auto found = std::find_if(row.begin(), row.end(), isSame);
  if (found == row.end()) return row.push_back({static_cast<uint32_t>(source), channel, weight});
  found->weight += weight;
}

/// Adds what one entry of each side does to the stored reals.
void addProduct(RealRows& reals, const Layout& layout, const Entry& left, const Entry& right, uint32_t slot) {
  const size_t target = left.row * layout.pitch + right.row;
  const size_t source = left.column * layout.pitch + right.column;
  for (uint32_t part = 0; part < 2; ++part) {
    const uint32_t channel = 2 * slot + part;
    const Complex weight = left.value * right.value * (part == 0 ? Complex{1, 0} : Complex{0, 1});
    accumulate(reals[target], source, channel, weight.re);
    if (layout.isHermitian) {
      accumulate(reals[target], right.column * layout.pitch + left.column, channel, weight.im);
      continue;
    }
    const size_t plane = layout.planeSize();
    accumulate(reals[target], plane + source, channel, -weight.im);
    accumulate(reals[plane + target], source, channel, weight.im);
    accumulate(reals[plane + target], plane + source, channel, weight.re);
  }
}

}  // namespace

ColumnMap makeFlatMap(const KroneckerSum& sum, const Layout& layout, size_t vectorBytes) {
  RealRows reals(layout.size());
  for (const KroneckerTerm& term : sum.terms) {
    const std::vector<Entry> rightEntries = entriesOf(sum, term.right, layout.columns);
    for (const Entry& left : entriesOf(sum, term.left, layout.rows)) {
      for (const Entry& right : rightEntries) addProduct(reals, layout, left, right, term.slot);
    }
  }
  for (std::vector<RowEntry>& row : reals) std::erase_if(row, [](const RowEntry& entry) { return entry.weight == 0; });
  return makeColumnMap(std::move(reals), layout, vectorBytes, false);
}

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
