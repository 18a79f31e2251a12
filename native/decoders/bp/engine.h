#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "common/simd.h"
#include "decoders/bp/rules.h"
#include "decoders/decoder.h"

namespace ketwork::decoders {

struct BpSettings {
  bool isSumProduct = false;
  bool isSingle = false;
  double scale = 1;
  Schedule schedule;
};

/// The problem's columns in the order in which they are swept. It follows their first checks, so that a check is
/// complete while its messages are still in the cache, and they are grouped by degree, so that the loop over a column's
/// checks has a fixed length.
struct TannerGraph {
  struct Run {
    uint32_t begin;
    uint32_t end;
    uint32_t degree;
    /// Neither its columns nor later ones have a check before this one.
    uint32_t firstRow;
  };

  TannerGraph(const Problem& problem, bool isSumProduct);

  /// The edges of each check. An edge is a place in `checks.indices`.
  SparseColumns edgesByRow() const;

  SparseColumns checks;
  /// The problem's number for each column.
  std::vector<uint32_t> original;
  std::vector<double> weights;
  /// In the form in which the method holds beliefs.
  std::vector<double> priors;
  std::vector<Run> runs;
};

/// How a shot ended. Its columns have the problem's numbers.
struct BpOutcome {
  size_t shot;
  bool converged;
  uint32_t iterations;
  std::span<const uint32_t> columns;
  /// In the method's form. Given only where `BpJob::needsBeliefs` says so.
  std::span<const double> beliefs;
};

struct BpJob {
  const Batch& batch;
  WorkQueue& shots;
  /// The most shots that this engine may have under way.
  size_t mostAtOnce;
  bool hasOsd;
  std::function<void(const BpOutcome&)> finish;

  bool needsBeliefs(bool converged) const { return batch.isDetailed || (hasOsd && !converged); }

  /// The next shot in which a check fired. Those in which none did are finished on the way.
  std::optional<size_t> takeShot(const Problem& problem, std::vector<uint32_t>& fired) const {
    while (const auto shot = shots.take()) {
      problem.findFired(batch, *shot, fired);
      if (!fired.empty()) return shot;
      finish({*shot, true, 0, {}, {}});
    }
    return std::nullopt;
  }
};

/// Runs belief propagation on shots until the queue is empty. It serves one thread at a time.
class BpEngine {
 public:
  virtual ~BpEngine() = default;
  virtual void run(const BpJob& job) = 0;
};

struct BpModel {
  const Problem& problem;
  const TannerGraph& graph;
  const BpSettings& settings;
};

/// A shot in each SIMD lane.
KETWORK_DECLARE_SIMD(std::unique_ptr<BpEngine> makeLaneEngine(const BpModel& model);)

}  // namespace ketwork::decoders
