#include "decoders/bp/bp_decoder.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "common/memory.h"
#include "common/rounding.h"
#include "common/thread_pool.h"

namespace ketwork::decoders {
namespace {

constexpr uint32_t kHighestExhaustiveOrder = 24;
/// A thread is worth waking for as many shots as fill a register.
constexpr size_t kShotsPerThread = 8;
/// The problem, the graph and the sweeper each list the edges.
constexpr size_t kTableBytesPerEdge = 3 * sizeof(uint32_t);
/// Their offsets, weights, priors and decisions.
constexpr size_t kTableBytesPerColumn = 64;

}  // namespace

/// Waits until fewer than `BpLimits::osdShots` shots are in OSD.
class BpDecoder::OsdTurn {
 public:
  explicit OsdTurn(const BpDecoder& decoder) : decoder_(decoder) {
    std::unique_lock lock(decoder.osdMutex_);
    decoder.osdEnded_.wait(lock, [&] { return decoder.osdRunning_ < decoder.limits_.osdShots; });
    ++decoder.osdRunning_;
  }

  ~OsdTurn() {
    const std::lock_guard lock(decoder_.osdMutex_);
    --decoder_.osdRunning_;
    decoder_.osdEnded_.notify_one();
  }

 private:
  const BpDecoder& decoder_;
};

BpDecoder::BpDecoder(Problem given, const BpSettings& settings, OsdSettings osd, BpLimits limits,
                     EngineFactory makeEngine)
    : Decoder(std::move(given)),
      settings_(settings),
      osd_(osd),
      limits_(limits),
      makeEngine_(std::move(makeEngine)),
      graph_(problem(), settings.isSumProduct) {
  requireMemory(static_cast<double>(bytes()), "This decoder", "Decode in windows with \"sliding-window\".");
  if (osd_.method == OsdMethod::none) return;
  rank_ = Osd::rankOf(problem());
  osd_.order = std::min(osd_.order, problem().checks().columns() - rank_);
  if (osd_.method == OsdMethod::exhaustive && osd_.order > kHighestExhaustiveOrder) {
    throw Error("LIMIT_EXCEEDED", "Exhaustive OSD tries 2^osdOrder corrections, so osdOrder may be at most " +
                                      std::to_string(kHighestExhaustiveOrder) + ". Lower it, or use osdMethod 3.");
  }
}

/// Registers are taken to be of the widest kind.
size_t BpDecoder::bytes() const {
  const size_t rows = graph_.checks.rows;
  const size_t columns = graph_.checks.columns();
  const size_t edges = graph_.checks.indices.size();
  // A message for each edge, a belief and perhaps a strength for each column, and a sign and a summary for each check.
  const size_t perColumn = settings_.schedule.hasMemory ? 2 : 1;
  const size_t perCheck = settings_.isSumProduct ? 2 : 3;
  const size_t registers = edges + perColumn * columns + perCheck * rows;
  const size_t bpBytes = registers * kAlignment + edges * kTableBytesPerEdge + columns * kTableBytesPerColumn;
  if (osd_.method == OsdMethod::none) return bpBytes;
  // Each lane keeps a copy of its beliefs in double precision, and OSD has two lists of them and its images.
  const size_t lanes = kAlignment / (settings_.isSingle ? sizeof(float) : sizeof(double));
  return bpBytes + (lanes + 2) * columns * sizeof(double) + rows * rows / 8;
}

void BpDecoder::decode(Batch& batch, Progress& progress) const {
  problem().allocateAnswers(batch);
  if (batch.isDetailed) {
    batch.iterations.resize(batch.shots);
    batch.posteriors.resize(batch.shots * graph_.checks.columns());
  }
  const size_t atOnce = std::min<size_t>(batch.shots, limits_.bpShots);
  const size_t threads =
      std::min<size_t>({dividedUp(atOnce, kShotsPerThread), limits_.threads, static_cast<size_t>(threadCount())});
  const auto makeWorkspace = [&] {
    return std::make_unique<Workspace>(Workspace{makeEngine_({problem(), graph_, settings_}), nullptr, {}});
  };
  WorkQueue shots(batch.shots, progress);
  parallelFor(threads, [&](size_t thread) {
    workspaces_.use(makeWorkspace, [&](Workspace& workspace) {
      workspace.engine->run({batch, shots, (atOnce + thread) / threads, osd_.method != OsdMethod::none,
                             [&](const BpOutcome& outcome) { finish(outcome, batch, workspace, shots); }});
    });
  });
}

void BpDecoder::finish(const BpOutcome& outcome, Batch& batch, Workspace& workspace, const WorkQueue& queue) const {
  if (batch.isDetailed) recordBeliefs(outcome, batch);
  if (!outcome.converged && osd_.method != OsdMethod::none) {
    const OsdTurn turn(*this);
    if (!workspace.osd) workspace.osd = std::make_unique<Osd>(problem(), osd_, rank_);
    problem().findFired(batch, outcome.shot, workspace.fired);
    if (workspace.osd->solve(workspace.fired, outcome.beliefs, queue)) {
      problem().record(batch, outcome.shot, workspace.osd->solution(), true);
      return;
    }
  }
  problem().record(batch, outcome.shot, outcome.columns, outcome.converged);
}

void BpDecoder::recordBeliefs(const BpOutcome& outcome, Batch& batch) const {
  batch.iterations[outcome.shot] = outcome.iterations;
  double* posteriors = batch.posteriors.data() + outcome.shot * graph_.checks.columns();
  if (outcome.iterations == 0) {
    std::copy(problem().weights().begin(), problem().weights().end(), posteriors);
  } else {
    std::transform(outcome.beliefs.begin(), outcome.beliefs.end(), posteriors,
                   [&](double belief) { return settings_.isSumProduct ? std::log(belief) : belief; });
  }
  for (const uint32_t column : problem().presumedColumns()) posteriors[column] = -posteriors[column];
}

}  // namespace ketwork::decoders
