#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "decoders/problem.h"

namespace ketwork::decoders {

/// A detector, or the boundary, which has the number after the last detector's.
using NodeId = uint32_t;
/// An even integer, so that two regions that grow towards each other meet at a whole time.
using Weight = int32_t;
/// Time and distance are one: regions grow by 1 in each unit. A path of 2^26 heaviest edges needs 51 bits.
using Time = int64_t;

constexpr uint32_t kNone = UINT32_MAX;
/// The heaviest edge is scaled to this, which rounds each weight by at most 3e-8 of the heaviest.
constexpr Weight kHeaviest = 1 << 25;

/// An edge as seen from one of its ends.
struct Arc {
  NodeId to;
  Weight weight;
};

/// Errors that flip several columns at once. Column `i` of `columns` lists those of error `i`.
struct JointErrors {
  SparseColumns columns;
  std::vector<double> probabilities;
};

/// An edge for each column with one or two checks. Of parallel edges only the lightest is kept.
class MatchingGraph {
 public:
  /// Once a first pass has blamed some column, `column` weighs no more than `weight`, and so neither does `arc`.
  struct Discount {
    uint32_t arc;
    Weight weight;
    uint32_t column;
  };

  MatchingGraph(const Problem& problem, const JointErrors& joint);

  NodeId boundary() const { return firstArc.size() - 2; }

  std::span<const Discount> discountsOf(uint32_t column) const {
    return {discounts_.data() + firstDiscount_[column], discounts_.data() + firstDiscount_[column + 1]};
  }
  bool hasDiscounts() const { return !discounts_.empty(); }
  /// Whether some discount is for a parallel edge that was not kept.
  bool hasRivals() const { return hasRivals_; }
  size_t bytes() const { return 20 * arcs.size() + 64 * firstArc.size() + sizeof(Discount) * discounts_.size(); }

  /// The arcs out of node `n` are those from `firstArc[n]` to `firstArc[n + 1]`. The boundary has none.
  std::vector<uint32_t> firstArc;
  std::vector<Arc> arcs;
  std::vector<uint32_t> columnOfArc;
  /// Enough bits to number the arcs of any one node.
  int degreeBits = 0;

 private:
  Weight scaled(double weight) const;
  void addArcs(const Problem& problem);
  void addDiscounts(const Problem& problem, const JointErrors& joint);
  void addDiscount(std::span<const uint32_t> ends, uint32_t column, Weight weight);

  double scale_ = 1;
  bool hasRivals_ = false;
  std::vector<uint32_t> firstDiscount_;
  std::vector<Discount> discounts_;
};

}  // namespace ketwork::decoders
