#pragma once

#include <vector>

#include "decoders/decoder.h"
#include "decoders/matching/matcher.h"

namespace ketwork::decoders {

/// Exact minimum-weight perfect matching. Given joint errors it matches twice, the second time with lighter edges
/// where the first answer makes them likelier.
class MatchingDecoder final : public Decoder {
 public:
  MatchingDecoder(Problem problem, const JointErrors& joint);

  void decode(Batch& batch, Progress& progress) const override;
  size_t bytes() const override { return graph_.bytes(); }

 private:
  struct Workspace {
    explicit Workspace(const MatchingGraph& graph) : matcher(graph) {}

    Matcher matcher;
    std::vector<NodeId> events;
    std::vector<uint32_t> columns;
    std::vector<uint32_t> firstColumns;
  };

  void decodeShot(Batch& batch, size_t shot, Workspace& workspace) const;
  void rematch(Workspace& workspace) const;
  void blameRivals(Workspace& workspace) const;

  MatchingGraph graph_;
  mutable WorkspacePool<Workspace> workspaces_;
};

}  // namespace ketwork::decoders
