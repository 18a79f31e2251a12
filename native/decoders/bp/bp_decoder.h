#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include "decoders/bp/engine.h"
#include "decoders/bp/osd.h"
#include "decoders/decoder.h"

namespace ketwork::decoders {

/// Caps on how much goes on at once. None of them changes an answer.
struct BpLimits {
  uint32_t threads = UINT32_MAX;
  uint32_t bpShots = UINT32_MAX;
  uint32_t osdShots = UINT32_MAX;
};

/// Belief propagation, and then OSD for the shots on which it fails.
class BpDecoder final : public Decoder {
 public:
  using EngineFactory = std::function<std::unique_ptr<BpEngine>(const BpModel&)>;

  BpDecoder(Problem problem, const BpSettings& settings, OsdSettings osd, BpLimits limits, EngineFactory makeEngine);

  void decode(Batch& batch, Progress& progress) const override;
  size_t bytes() const override;

 private:
  struct Workspace {
    std::unique_ptr<BpEngine> engine;
    std::unique_ptr<Osd> osd;
    std::vector<uint32_t> fired;
  };

  class OsdTurn;

  void finish(const BpOutcome& outcome, Batch& batch, Workspace& workspace, const WorkQueue& queue) const;
  void recordBeliefs(const BpOutcome& outcome, Batch& batch) const;

  BpSettings settings_;
  OsdSettings osd_;
  BpLimits limits_;
  EngineFactory makeEngine_;
  TannerGraph graph_;
  uint32_t rank_ = 0;
  mutable WorkspacePool<Workspace> workspaces_;

  mutable std::mutex osdMutex_;
  mutable std::condition_variable osdEnded_;
  mutable uint32_t osdRunning_ = 0;
};

}  // namespace ketwork::decoders
