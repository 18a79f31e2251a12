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
        checks_(graph_.checks.rows),
        signs_(graph_.checks.rows),
        firstSummaries_(graph_.checks.rows, ScalarRule::empty(1)),
        messages_(graph_.checks.indices.size()),
        beliefs_(graph_.checks.columns()),
        strengths_(kHasMemory ? beliefs_.size() : 0),
        decidedLanes_((beliefs_.size() / kColumnsPerWord + 1) * kColumnsPerWord),
        fired_(graph_.checks.rows),
        parities_(graph_.checks.rows) {
    for (uint32_t column = 0; column < graph_.checks.columns(); ++column) {
      const Real prior = ScalarRule::bound(graph_.priors[column]);
      starts_.push_back({prior, ScalarRule::message(prior, Rule::kEven)});
      for (const uint32_t row : graph_.checks[column]) ScalarRule::absorb(firstSummaries_[row], starts_.back().message);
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
    for (size_t row = 0; row < checks_.size(); ++row) {
      auto& summary = checks_[row].next;
      summary.first[lane] = firstSummaries_[row].first * signs_[row].value[lane];
      if constexpr (requires { summary.second; }) summary.second[lane] = firstSummaries_[row].second;
    }
    for (size_t column = 0; column < strengths_.size(); ++column) {
      strengths_[column].value[lane] = settings_.schedule.strength(leg, column);
    }
  }

  /// One iteration. Returns the lanes whose decisions explain their syndromes.
  uint32_t sweep(bool keepsBeliefs) {
    for (size_t row = 0; row < checks_.size(); ++row)
      checks_[row] = {Rule::close(checks_[row].next), Rule::empty(signs_[row].value)};
    for (const TannerGraph::Run& run : graph_.runs) sweepRun<kLongestUnrolled>(run, keepsBeliefs || kHasMemory);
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

  /// After a sweep that kept them; by the problem's column numbers.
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

  struct Check {
    typename Rule::Summary last;
    typename Rule::Summary next;
  };

  struct Start {
    Real prior;
    Real message;
  };

  /// Finds the loop that was unrolled for the run's degree; 0 is the one for any degree.
  template <uint32_t kDegree>
  void sweepRun(const TannerGraph::Run& run, bool keepsBeliefs) {
    if constexpr (kDegree > 0) {
      if (run.degree != kDegree) return sweepRun<kDegree - 1>(run, keepsBeliefs);
    }
    sweepColumns<kDegree>(run, keepsBeliefs);
  }

  template <uint32_t kDegree>
  void sweepColumns(const TannerGraph::Run run, bool keepsBeliefs) {
    const uint32_t degree = kDegree > 0 ? kDegree : run.degree;
    const uint32_t* rows = graph_.checks[run.begin].data();
    Cell* messages = messages_.data() + graph_.checks.offsets[run.begin];
    Check* const checks = checks_.data();
    uint16_t* const decidedLanes = decidedLanes_.data();
    const Real scale = settings_.scale;
    const Value fresh = fresh_;

    for (uint32_t column = run.begin; column < run.end; ++column, rows += degree, messages += degree) {
      const Start start = starts_[column];
      Value belief = Ops::all(start.prior);
      if constexpr (kHasMemory) belief = remember<Ops>(belief, beliefs_[column].value, strengths_[column].value);

      // Found before any store, for a processor that lets no load pass a store whose place it does not know yet.
      Check* found[kLongestUnrolled];
      for (uint32_t edge = 0; edge != kDegree; ++edge) found[edge] = checks + rows[edge];
      const auto checkOf = [&](uint32_t edge) -> Check& { return kDegree > 0 ? *found[edge] : checks[rows[edge]]; };

      // A long column's replies wait in the places of its messages.
      Cell unrolled[kLongestUnrolled];
      Cell* const replies = kDegree > 0 ? unrolled : messages;
      for (uint32_t edge = 0; edge < degree; ++edge) {
        const Value sent = fresh != 0 ? Ops::all(start.message) : messages[edge].value;
        replies[edge].value = Rule::reply(checkOf(edge).last, sent, scale);
        belief = Rule::combine(belief, replies[edge].value);
      }
      belief = Rule::bound(belief);
      for (uint32_t edge = 0; edge < degree; ++edge) {
        const Value message = Rule::message(belief, replies[edge].value);
        messages[edge].value = message;
        Rule::absorb(checkOf(edge).next, message);
      }

      if (keepsBeliefs) beliefs_[column].value = belief;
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
  const TannerGraph& graph_;
  const BpSettings& settings_;
  AlignedVector<Check> checks_;
  AlignedVector<Cell> signs_;
  std::vector<typename ScalarRule::Summary> firstSummaries_;
  std::vector<Start> starts_;
  AlignedVector<Cell> messages_;
  AlignedVector<Cell> beliefs_;
  AlignedVector<Cell> strengths_;
  std::vector<uint16_t> decidedLanes_;
  std::vector<Decision> decisions_;
  /// For each check, a bit for each lane.
  std::vector<uint32_t> fired_;
  std::vector<uint32_t> parities_;
};

}  // namespace ketwork::decoders::KETWORK_SIMD
