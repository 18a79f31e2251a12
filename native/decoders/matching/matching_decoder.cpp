#include "decoders/matching/matching_decoder.h"

#include <algorithm>
#include <utility>

#include "common/rounding.h"
#include "common/thread_pool.h"

namespace ketwork::decoders {

MatchingDecoder::MatchingDecoder(Problem given, const JointErrors& joint)
    : Decoder(std::move(given)), graph_(problem(), joint) {}

void MatchingDecoder::decode(Batch& batch, Progress& progress) const {
  // A cache line of one-byte predictions, so that threads seldom write to the same line.
  constexpr size_t kShotsPerTask = 64;
  problem().allocateAnswers(batch);
  const size_t taskCount = dividedUp(batch.shots, kShotsPerTask);
  WorkQueue tasks(taskCount, progress);
  const auto work = [&](Workspace& workspace) {
    while (const auto task = tasks.take()) {
      const size_t end = std::min((*task + 1) * kShotsPerTask, batch.shots);
      for (size_t shot = *task * kShotsPerTask; shot < end; ++shot) decodeShot(batch, shot, workspace);
    }
  };
  parallelFor(std::min<size_t>(taskCount, threadCount()),
              [&](size_t /*thread*/) { workspaces_.use([&] { return std::make_unique<Workspace>(graph_); }, work); });
}

void MatchingDecoder::decodeShot(Batch& batch, size_t shot, Workspace& workspace) const {
  problem().findFired(batch, shot, workspace.events);
  const bool converged = workspace.matcher.match(workspace.events, workspace.columns);
  if (converged && graph_.hasDiscounts()) rematch(workspace);
  problem().record(batch, shot, workspace.columns, converged);
}

void MatchingDecoder::rematch(Workspace& workspace) const {
  const std::span<Arc> arcs = workspace.matcher.arcs();
  workspace.firstColumns.swap(workspace.columns);
  for (const uint32_t column : workspace.firstColumns) {
    for (const auto [arc, weight, discounted] : graph_.discountsOf(column))
      arcs[arc].weight = std::min(arcs[arc].weight, weight);
  }
  workspace.matcher.match(workspace.events, workspace.columns);
  if (graph_.hasRivals()) blameRivals(workspace);
  for (const uint32_t column : workspace.firstColumns) {
    for (const auto [arc, weight, discounted] : graph_.discountsOf(column)) arcs[arc] = graph_.arcs[arc];
  }
}

/// Where a discount made a parallel edge the lightest, the answer names that edge.
void MatchingDecoder::blameRivals(Workspace& workspace) const {
  for (const uint32_t column : workspace.firstColumns) {
    for (const auto [arc, weight, discounted] : graph_.discountsOf(column)) {
      if (workspace.matcher.arcs()[arc].weight != weight) continue;
      std::replace(workspace.columns.begin(), workspace.columns.end(), graph_.columnOfArc[arc], discounted);
    }
  }
}

}  // namespace ketwork::decoders
