#include <algorithm>
#include <array>
#include <bit>

#include "decoders/bp/engine.h"
#include "decoders/bp/lane_sweeper.h"

namespace ketwork::decoders::KETWORK_SIMD {
namespace {

/// Where one lane's shot stands in its schedule.
struct Lane {
  size_t shot = 0;
  uint32_t leg = 0;
  uint32_t iterationsLeft = 0;
  uint32_t iterations = 0;
  uint32_t solutions = 0;
  /// The lightest solution so far, or else the last guess.
  double weight = 0;
  std::vector<uint32_t> columns;
  std::vector<double> beliefs;
};

/// Gives a lane its next shot as soon as its last one ends, so that no lane waits for the slowest.
template <typename Sweeper>
class LaneEngine final : public BpEngine {
 public:
  explicit LaneEngine(const BpModel& model) : sweeper_(model), model_(model), schedule_(model.settings.schedule) {}

  void run(const BpJob& job) override {
    const int usable = std::min<size_t>(Sweeper::kLanes, job.mostAtOnce);
    uint32_t busy = 0;
    for (int lane = 0; lane < usable && refill(job, lane); ++lane) busy |= 1U << lane;
    while (busy != 0) {
      job.shots.throwIfCancelled();
      const uint32_t converged = sweeper_.sweep(mayNeedBeliefs(job, busy));
      for (uint32_t rest = busy; rest != 0; rest &= rest - 1) {
        const int lane = std::countr_zero(rest);
        if (!advance(job, lane, converged >> lane & 1) && !refill(job, lane)) busy &= ~(1U << lane);
      }
    }
  }

 private:
  /// Whether a shot could end in the next sweep in a way that asks for them.
  bool mayNeedBeliefs(const BpJob& job, uint32_t busy) const {
    bool isLastIteration = false;
    for (; busy != 0; busy &= busy - 1) isLastIteration |= lanes_[std::countr_zero(busy)].iterationsLeft == 1;
    return job.needsBeliefs(!isLastIteration);
  }

  bool refill(const BpJob& job, int index) {
    const auto shot = job.takeShot(model_.problem, fired_);
    if (!shot) return false;
    Lane& lane = lanes_[index];
    lane.shot = *shot;
    lane.iterations = lane.solutions = 0;
    sweeper_.startShot(index, fired_);
    startLeg(index, 0);
    return true;
  }

  void startLeg(int index, uint32_t leg) {
    lanes_[index].leg = leg;
    lanes_[index].iterationsLeft = schedule_.iterationsOf(leg);
    sweeper_.startLeg(index, leg);
  }

  /// Counts an iteration, and returns whether the shot needs more.
  bool advance(const BpJob& job, int index, bool converged) {
    Lane& lane = lanes_[index];
    ++lane.iterations;
    if (--lane.iterationsLeft > 0 && !converged) return true;

    const bool isLastLeg = lane.leg + 1 == schedule_.legs;
    if (converged || (isLastLeg && lane.solutions == 0)) keepIfBest(job, index, converged);
    lane.solutions += converged;
    if (!isLastLeg && lane.solutions < schedule_.solutions) {
      startLeg(index, lane.leg + 1);
      return true;
    }
    job.finish({lane.shot, lane.solutions > 0, lane.iterations, lane.columns, lane.beliefs});
    return false;
  }

  void keepIfBest(const BpJob& job, int index, bool converged) {
    candidate_.clear();
    double weight = 0;
    for (const Decision decision : sweeper_.decisions()) {
      if ((decision.lanes >> index & 1) == 0) continue;
      candidate_.push_back(model_.graph.original[decision.column]);
      weight += model_.graph.weights[decision.column];
    }
    Lane& lane = lanes_[index];
    if (lane.solutions > 0 && weight >= lane.weight - kWeightMargin) return;
    lane.weight = weight;
    lane.columns.swap(candidate_);
    if (job.needsBeliefs(converged)) sweeper_.copyBeliefs(index, lane.beliefs);
  }

  Sweeper sweeper_;
  BpModel model_;
  Schedule schedule_;
  std::array<Lane, Sweeper::kLanes> lanes_;
  std::vector<uint32_t> fired_;
  std::vector<uint32_t> candidate_;
};

template <typename Real>
std::unique_ptr<BpEngine> makeEngine(const BpModel& model) {
  if (model.settings.schedule.hasMemory) return std::make_unique<LaneEngine<LaneSweeper<Real, MinSum, true>>>(model);
  if (model.settings.isSumProduct) return std::make_unique<LaneEngine<LaneSweeper<Real, SumProduct, false>>>(model);
  return std::make_unique<LaneEngine<LaneSweeper<Real, MinSum, false>>>(model);
}

}  // namespace

std::unique_ptr<BpEngine> makeLaneEngine(const BpModel& model) {
  return model.settings.isSingle ? makeEngine<float>(model) : makeEngine<double>(model);
}

}  // namespace ketwork::decoders::KETWORK_SIMD
