#pragma once

#include <bit>
#include <cstring>
#include <span>
#include <vector>

#include "common/memory.h"
#include "decoders/bp/engine.h"
#include "decoders/bp/lane_ops.h"

namespace ketwork::decoders::KETWORK_SIMD {

/// A column that is believed to have happened, and the lanes that believe it.
struct Decision {
  uint32_t column;
  uint32_t lanes;
};

/// The messages of as many shots as a register has lanes. Any lane can start over between two sweeps.
///
/// Checks and columns each read from anywhere and write in order, since scattered stores cost several times as much.
template <typename Real, template <typename> typename Method, bool kHasMemory>
class LaneSweeper {
  using Ops = LaneOps<Real>;
  using Value = typename Ops::Value;
  using Rule = Method<Ops>;
  using ScalarRule = Method<ScalarOps<Real>>;

 public:
  static constexpr int kLanes = Ops::kLanes;

  explicit LaneSweeper(const BpModel& model)
      : graph_(model.graph),
        settings_(model.settings),
        signs_(graph_.checks.rows),
        replies_(graph_.edges.size()),
        beliefs_(graph_.checks.columns()),
        strengths_(kHasMemory ? beliefs_.size() : 0),
        decidedLanes_((beliefs_.size() / kColumnsPerWord + 1) * kColumnsPerWord),
        fired_(graph_.checks.rows),
        parities_(graph_.checks.rows) {
    for (uint32_t column = 0; column < graph_.checks.columns(); ++column) {
      const Real prior = ScalarRule::bound(graph_.priors[column]);
      starts_.push_back({prior, ScalarRule::message(prior, Rule::kEven)});
    }
    // Lanes with no shot are swept too, and must hold ordinary numbers.
    for (int lane = 0; lane < kLanes; ++lane) {
      startShot(lane, {});
      startLeg(lane, 0);
    }
  }

  void startShot(int lane, std::span<const uint32_t> fired) {
    for (uint32_t& lanes : fired_) lanes &= ~(1U << lane);
    for (const uint32_t row : fired) fired_[row] |= 1U << lane;
    for (size_t row = 0; row < signs_.size(); ++row) signs_[row].value[lane] = (fired_[row] >> lane & 1) ? -1 : 1;
    for (size_t column = 0; column < strengths_.size(); ++column) beliefs_[column].value[lane] = starts_[column].prior;
  }

  /// The next sweep takes the priors for this lane's messages.
  void startLeg(int lane, uint32_t leg) {
    fresh_[lane] = 1;
    hasFresh_ = true;
    for (size_t column = 0; column < strengths_.size(); ++column) {
      strengths_[column].value[lane] = settings_.schedule.strength(leg, column);
    }
  }

  /// One iteration. Returns the lanes whose decisions explain their syndromes.
  uint32_t sweep() {
    uint32_t row = 0;
    for (const TannerGraph::Run& run : graph_.runs) {
      for (; row < run.rowsEnd; ++row) {
        if (hasFresh_) {
          sweepCheck<true>(row);
        } else {
          sweepCheck<false>(row);
        }
      }
      sweepRun<kLongestUnrolled>(run);
    }
    hasFresh_ = false;
    fresh_ = Value{};

    listDecisions();
    parities_ = fired_;
    for (const Decision decision : decisions()) {
      for (const uint32_t row : graph_.checks[decision.column]) parities_[row] ^= decision.lanes;
    }
    uint32_t unexplained = 0;
    for (const uint32_t lanes : parities_) unexplained |= lanes;
    return ~unexplained;
  }

  std::span<const Decision> decisions() const { return decisions_; }

  /// By the problem's column numbers.
  void copyBeliefs(int lane, std::vector<double>& beliefs) const {
    beliefs.resize(beliefs_.size());
    for (size_t column = 0; column < beliefs.size(); ++column)
      beliefs[graph_.original[column]] = beliefs_[column].value[lane];
  }

 private:
  static constexpr uint32_t kLongestUnrolled = 8;
  static constexpr uint32_t kColumnsPerWord = 4;

  /// A vector type loses its attribute as a template's argument, and keeps it as a member.
  struct Cell {
    Value value;
  };

  struct Start {
    Real prior;
    Real message;
  };

  /// Turns the check's replies into the messages of its columns, and those into new replies.
  template <bool kHasFresh>
  void sweepCheck(uint32_t row) {
    const std::span<const uint32_t> columns = graph_.byRow[row];
    Cell* const edges = replies_.data() + graph_.byRow.offsets[row];
    const Cell* const beliefs = beliefs_.data();
    const Start* const starts = starts_.data();
    const Real scale = settings_.scale;
    const Value fresh = fresh_;

    typename Rule::Summary summary = Rule::empty(signs_[row].value);
    for (size_t edge = 0; edge < columns.size(); ++edge) {
      Value message = Rule::message(beliefs[columns[edge]].value, edges[edge].value);
      if constexpr (kHasFresh) message = fresh != 0 ? Ops::all(starts[columns[edge]].message) : message;
      edges[edge].value = message;
      Rule::absorb(summary, message);
    }
    summary = Rule::close(summary);
    for (Cell& edge : std::span(edges, columns.size())) edge.value = Rule::reply(summary, edge.value, scale);
  }

  /// Finds the loop that was unrolled for the run's degree; 0 is the one for any degree.
  template <uint32_t kDegree>
  void sweepRun(const TannerGraph::Run& run) {
    if constexpr (kDegree > 0) {
      if (run.degree != kDegree) return sweepRun<kDegree - 1>(run);
    }
    sweepColumns<kDegree>(run);
  }

  template <uint32_t kDegree>
  void sweepColumns(const TannerGraph::Run run) {
    const uint32_t degree = kDegree > 0 ? kDegree : run.degree;
    const uint32_t* edges = graph_.edges.data() + graph_.checks.offsets[run.begin];
    const Cell* const replies = replies_.data();
    const Start* const starts = starts_.data();
    Cell* const beliefs = beliefs_.data();
    uint16_t* const decidedLanes = decidedLanes_.data();

    for (uint32_t column = run.begin; column < run.end; ++column, edges += degree) {
      Value belief = Ops::all(starts[column].prior);
      if constexpr (kHasMemory) belief = remember<Ops>(belief, beliefs[column].value, strengths_[column].value);
      for (uint32_t edge = 0; edge < degree; ++edge) belief = Rule::combine(belief, replies[edges[edge]].value);
      belief = Rule::bound(belief);
      beliefs[column].value = belief;
      decidedLanes[column] = Ops::below(belief, Ops::all(Rule::kEven));
    }
  }

  /// Apart from the sweep, in which a store whose place depends on a belief would hold up the next column's loads.
  void listDecisions() {
    decisions_.clear();
    for (uint32_t first = 0; first < decidedLanes_.size(); first += kColumnsPerWord) {
      uint64_t word = 0;
      std::memcpy(&word, &decidedLanes_[first], sizeof word);
      while (word != 0) {
        const uint32_t place = std::countr_zero(word) / 16;
        decisions_.push_back({first + place, decidedLanes_[first + place]});
        word &= ~(uint64_t{UINT16_MAX} << (16 * place));
      }
    }
  }

  /// Not zero in the lanes that start a leg.
  Value fresh_ = {};
  bool hasFresh_ = false;
  const TannerGraph& graph_;
  const BpSettings& settings_;
  AlignedVector<Cell> signs_;
  std::vector<Start> starts_;
  /// By check.
  AlignedVector<Cell> replies_;
  AlignedVector<Cell> beliefs_;
  AlignedVector<Cell> strengths_;
  std::vector<uint16_t> decidedLanes_;
  std::vector<Decision> decisions_;
  /// For each check, a bit for each lane.
  std::vector<uint32_t> fired_;
  std::vector<uint32_t> parities_;
};

}  // namespace ketwork::decoders::KETWORK_SIMD
