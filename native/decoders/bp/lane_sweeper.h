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
/// Columns rewrite their messages in order, and a check reads them from anywhere and writes only its summary. That is
/// one store for each edge, and none that is scattered, which would cost several times as much.
template <typename Real, template <typename> typename Method, bool kHasMemory>
class LaneSweeper {
  using Ops = LaneOps<Real>;
  using Value = typename Ops::Value;
  using Rule = Method<Ops>;
  using Summary = typename Rule::Summary;
  using ScalarRule = Method<ScalarOps<Real>>;

 public:
  static constexpr int kLanes = Ops::kLanes;

  explicit LaneSweeper(const BpModel& model)
      : graph_(model.graph),
        settings_(model.settings),
        edgesByRow_(graph_.edgesByRow()),
        signs_(graph_.checks.rows),
        summaries_(graph_.checks.rows),
        messages_(graph_.checks.indices.size()),
        beliefs_(graph_.checks.columns()),
        strengths_(kHasMemory ? beliefs_.size() : 0),
        decidedLanes_((beliefs_.size() / kColumnsPerWord + 1) * kColumnsPerWord),
        busyWords_(decidedLanes_.size() / kColumnsPerWord),
        decisions_(decidedLanes_.size()),
        fired_(graph_.checks.rows),
        parities_(graph_.checks.rows) {
    for (uint32_t column = 0; column < graph_.checks.columns(); ++column) {
      const Real prior = ScalarRule::bound(graph_.priors[column]);
      starts_.push_back({prior, ScalarRule::message(prior, Rule::kEven, settings_.scale)});
    }
    summarizePriors();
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
    for (size_t row = 0; row < summaries_.size(); ++row) {
      const auto& start = startSummaries_[2 * row + (fired_[row] >> lane & 1)];
      summaries_[row].first[lane] = start.first;
      if constexpr (requires { start.second; }) summaries_[row].second[lane] = start.second;
    }
    for (size_t column = 0; column < strengths_.size(); ++column) {
      strengths_[column].value[lane] = settings_.schedule.strength(leg, column);
    }
  }

  /// One iteration. Returns the lanes whose decisions explain their syndromes.
  uint32_t sweep(bool keepsBeliefs) {
    uint32_t row = 0;
    for (const TannerGraph::Run& run : graph_.runs) {
      for (; row < run.firstRow; ++row) sweepCheck(row);
      sweepRun<kLongestUnrolled>(run, keepsBeliefs);
    }
    for (; row < graph_.checks.rows; ++row) sweepCheck(row);
    hasFresh_ = false;
    fresh_ = Value{};

    listDecisions();
    parities_ = fired_;
    uint32_t* const parities = parities_.data();
    for (const Decision decision : decisions()) {
      for (const uint32_t row : graph_.checks[decision.column]) parities[row] ^= decision.lanes;
    }
    uint32_t unexplained = 0;
    for (const uint32_t lanes : parities_) unexplained |= lanes;
    return ~unexplained;
  }

  std::span<const Decision> decisions() const { return {decisions_.data(), numDecisions_}; }

  /// By the problem's column numbers. The last sweep must have kept them.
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

  void summarizePriors() {
    std::vector<typename ScalarRule::Tally> tallies;
    for (uint32_t row = 0; row < graph_.checks.rows; ++row) {
      for (const Real sign : {1, -1}) tallies.push_back(ScalarRule::empty(sign));
    }
    for (uint32_t column = 0; column < starts_.size(); ++column) {
      for (const size_t row : graph_.checks[column]) {
        ScalarRule::absorb(tallies[2 * row], starts_[column].message);
        ScalarRule::absorb(tallies[2 * row + 1], starts_[column].message);
      }
    }
    for (const auto& tally : tallies) startSummaries_.push_back(ScalarRule::close(tally));
  }

  /// Makes the summary for the next sweep. All the check's columns are done with the one that it replaces.
  __attribute__((noinline)) void sweepCheck(uint32_t row) {
    const Cell* const messages = messages_.data();
    auto tally = Rule::empty(signs_[row].value);
    const std::span<const uint32_t> edges = edgesByRow_[row];
    for (size_t at = 0; at + 1 < edges.size(); at += 2) {
      Rule::absorb(tally, messages[edges[at]].value, messages[edges[at + 1]].value);
    }
    if (edges.size() % 2 == 1) Rule::absorb(tally, messages[edges.back()].value);
    summaries_[row] = Rule::close(tally);
  }

  /// Finds the loop that was unrolled for the run's degree; 0 is the one for any degree.
  template <uint32_t kDegree>
  void sweepRun(const TannerGraph::Run& run, bool keepsBeliefs) {
    if constexpr (kDegree > 0) {
      if (run.degree != kDegree) return sweepRun<kDegree - 1>(run, keepsBeliefs);
    }
    if (hasFresh_) {
      sweepColumns<kDegree, true>(run, keepsBeliefs);
    } else {
      sweepColumns<kDegree, false>(run, keepsBeliefs);
    }
  }

  /// Turns each column's messages into the replies of its checks, and those into its belief and new messages.
  template <uint32_t kDegree, bool kHasFresh>
  void sweepColumns(const TannerGraph::Run run, bool keepsBeliefs) {
    const uint32_t degree = kDegree > 0 ? kDegree : run.degree;
    const uint32_t* rows = graph_.checks[run.begin].data();
    Cell* messages = messages_.data() + graph_.checks.offsets[run.begin];
    const Summary* const summaries = summaries_.data();
    const Start* const starts = starts_.data();
    Cell* const beliefs = beliefs_.data();
    uint16_t* const decidedLanes = decidedLanes_.data();
    const Real scale = settings_.scale;
    const Value fresh = fresh_;

    for (uint32_t column = run.begin; column < run.end; ++column, rows += degree, messages += degree) {
      // The replies wait in registers, or else in the places of the messages.
      Cell registers[kLongestUnrolled];
      Cell* const replies = kDegree > 0 ? registers : messages;
      Value belief = Ops::all(starts[column].prior);
      if constexpr (kHasMemory) belief = remember<Ops>(belief, beliefs[column].value, strengths_[column].value);
      for (uint32_t edge = 0; edge < degree; ++edge) {
        Value message = messages[edge].value;
        if constexpr (kHasFresh) message = fresh != 0 ? Ops::all(starts[column].message) : message;
        replies[edge].value = Rule::reply(summaries[rows[edge]], message);
        belief = Rule::combine(belief, replies[edge].value);
      }
      belief = Rule::bound(belief);
      for (uint32_t edge = 0; edge < degree; ++edge) {
        messages[edge].value = Rule::message(belief, replies[edge].value, scale);
      }
      if (kHasMemory || keepsBeliefs) beliefs[column].value = belief;
      decidedLanes[column] = Ops::below(belief, Ops::all(Rule::kEven));
    }
  }

  /// Apart from the sweep, in which a store whose place depends on a belief would hold up the next column's loads.
  /// Each entry is written and then kept or not, since a branch on it could not be predicted.
  void listDecisions() {
    const std::span<const uint16_t> decidedLanes = decidedLanes_;
    uint32_t* const busyWords = busyWords_.data();
    Decision* const decisions = decisions_.data();
    size_t numBusy = 0;
    for (uint32_t first = 0; first < decidedLanes.size(); first += kColumnsPerWord) {
      uint64_t word = 0;
      std::memcpy(&word, &decidedLanes[first], sizeof word);
      busyWords[numBusy] = first;
      numBusy += word != 0;
    }
    size_t count = 0;
    for (const uint32_t first : std::span(busyWords, numBusy)) {
      for (uint32_t place = 0; place < kColumnsPerWord; ++place) {
        const Decision decision{first + place, decidedLanes[first + place]};
        decisions[count] = decision;
        count += decision.lanes != 0;
      }
    }
    numDecisions_ = count;
  }

  /// Not zero in the lanes that start a leg.
  Value fresh_ = {};
  bool hasFresh_ = false;
  const TannerGraph& graph_;
  const BpSettings& settings_;
  const SparseColumns edgesByRow_;
  AlignedVector<Cell> signs_;
  std::vector<Start> starts_;
  /// For each check, the summary of the priors if it has not fired, and then if it has.
  std::vector<typename ScalarRule::Summary> startSummaries_;
  AlignedVector<Summary> summaries_;
  AlignedVector<Cell> messages_;
  AlignedVector<Cell> beliefs_;
  AlignedVector<Cell> strengths_;
  std::vector<uint16_t> decidedLanes_;
  /// The first column of each word of `decidedLanes_` that is not zero.
  std::vector<uint32_t> busyWords_;
  std::vector<Decision> decisions_;
  size_t numDecisions_ = 0;
  /// For each check, a bit for each lane.
  std::vector<uint32_t> fired_;
  std::vector<uint32_t> parities_;
};

}  // namespace ketwork::decoders::KETWORK_SIMD
