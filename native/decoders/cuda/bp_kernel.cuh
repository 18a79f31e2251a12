#pragma once

// One block decodes one shot, through all its legs. Threads share out the checks, and then the columns. A check takes
// in its messages in the order that the CPU does, so the two agree to rounding.

#include <cstdint>

#include "common/cuda/collectives.cuh"
#include "decoders/bp/rules.h"
#include "decoders/problem.h"

namespace ketwork::decoders {

constexpr unsigned kMostThreadsPerShot = 1024;

/// An edge is a one of the matrix, numbered column by column.
struct DeviceGraph {
  uint32_t rows;
  uint32_t columns;
  uint32_t edges;
  const uint32_t* columnOffsets;
  const uint32_t* rowOfEdge;
  const uint32_t* rowOffsets;
  /// These two list each row's ones.
  const uint32_t* edgesByRow;
  const uint32_t* columnsByRow;
  const double* priors;
  const double* weights;
};

struct ShotReport {
  uint32_t iterations;
  uint32_t solutions;
};

/// Each array has a stretch for each block.
template <typename Real, typename Summary>
struct DeviceShots {
  const uint8_t* fired;
  Real* messages;
  Summary* summaries;
  Real* beliefs;
  /// The beliefs of the lightest solution, or else the last ones.
  Real* keptBeliefs;
  uint8_t* decisions;
  ShotReport* reports;

  __device__ DeviceShots at(size_t shot, const DeviceGraph& graph) const {
    const size_t column = shot * graph.columns;
    return {fired + shot * graph.rows,
            messages + shot * graph.edges,
            summaries + shot * graph.rows,
            beliefs + column,
            keptBeliefs + column,
            decisions + column,
            reports + shot};
  }
};

template <typename Rule>
using ShotsOf = DeviceShots<typename Rule::Real, typename Rule::Summary>;

template <typename Rule>
__device__ void startLeg(const DeviceGraph& graph, const ShotsOf<Rule>& shot, uint32_t leg, typename Rule::Real scale) {
  for (uint32_t column = threadIdx.x; column < graph.columns; column += blockDim.x) {
    const auto prior = Rule::bound(graph.priors[column]);
    if (leg == 0) shot.beliefs[column] = prior;
    for (uint32_t edge = graph.columnOffsets[column]; edge < graph.columnOffsets[column + 1]; ++edge) {
      shot.messages[edge] = Rule::message(prior, Rule::kEven, scale);
    }
  }
  __syncthreads();
}

template <typename Rule>
__device__ void updateChecks(const DeviceGraph& graph, const ShotsOf<Rule>& shot) {
  for (uint32_t row = threadIdx.x; row < graph.rows; row += blockDim.x) {
    auto tally = Rule::empty(shot.fired[row] ? -1 : 1);
    for (uint32_t at = graph.rowOffsets[row]; at < graph.rowOffsets[row + 1]; ++at) {
      Rule::absorb(tally, shot.messages[graph.edgesByRow[at]]);
    }
    shot.summaries[row] = Rule::close(tally);
  }
  __syncthreads();
}

template <typename Rule>
__device__ void updateColumns(const DeviceGraph& graph, const ShotsOf<Rule>& shot, const Schedule& schedule,
                              uint32_t leg, typename Rule::Real scale) {
  using Real = typename Rule::Real;
  for (uint32_t column = threadIdx.x; column < graph.columns; column += blockDim.x) {
    const uint32_t begin = graph.columnOffsets[column];
    const uint32_t end = graph.columnOffsets[column + 1];
    Real belief = Rule::bound(graph.priors[column]);
    if (schedule.hasMemory) {
      belief = remember<ScalarOps<Real>, Real>(belief, shot.beliefs[column], schedule.strength(leg, column));
    }
    // The replies wait in the places of the messages.
    for (uint32_t edge = begin; edge < end; ++edge) {
      shot.messages[edge] = Rule::reply(shot.summaries[graph.rowOfEdge[edge]], shot.messages[edge]);
      belief = Rule::combine(belief, shot.messages[edge]);
    }
    belief = Rule::bound(belief);
    for (uint32_t edge = begin; edge < end; ++edge) {
      shot.messages[edge] = Rule::message(belief, shot.messages[edge], scale);
    }
    shot.beliefs[column] = belief;
  }
  __syncthreads();
}

template <typename Rule>
__device__ bool explainsSyndrome(const DeviceGraph& graph, const ShotsOf<Rule>& shot) {
  int unexplained = 0;
  for (uint32_t row = threadIdx.x; row < graph.rows; row += blockDim.x) {
    int parity = shot.fired[row];
    for (uint32_t at = graph.rowOffsets[row]; at < graph.rowOffsets[row + 1]; ++at) {
      parity ^= shot.beliefs[graph.columnsByRow[at]] < Rule::kEven;
    }
    unexplained |= parity;
  }
  return __syncthreads_or(unexplained) == 0;
}

template <typename Rule>
__device__ double weighDecisions(const DeviceGraph& graph, const ShotsOf<Rule>& shot) {
  double weight = 0;
  for (uint32_t column = threadIdx.x; column < graph.columns; column += blockDim.x) {
    if (shot.beliefs[column] < Rule::kEven) weight += graph.weights[column];
  }
  return cuda::blockReduce(weight);
}

template <typename Rule>
__global__ void __launch_bounds__(kMostThreadsPerShot, 1)
    propagateBeliefs(DeviceGraph graph, ShotsOf<Rule> shots, Schedule schedule, typename Rule::Real scale) {
  const ShotsOf<Rule> shot = shots.at(blockIdx.x, graph);
  ShotReport report{0, 0};
  double leastWeight = 0;
  for (uint32_t leg = 0; leg < schedule.legs && report.solutions < schedule.solutions; ++leg) {
    startLeg<Rule>(graph, shot, leg, scale);
    bool converged = false;
    for (uint32_t left = schedule.iterationsOf(leg); left > 0 && !converged; --left, ++report.iterations) {
      updateChecks<Rule>(graph, shot);
      updateColumns<Rule>(graph, shot, schedule, leg, scale);
      converged = explainsSyndrome<Rule>(graph, shot);
    }
    const double weight = weighDecisions<Rule>(graph, shot);
    if (report.solutions == 0 || (converged && weight < leastWeight - kWeightMargin)) {
      leastWeight = weight;
      for (uint32_t column = threadIdx.x; column < graph.columns; column += blockDim.x) {
        shot.keptBeliefs[column] = shot.beliefs[column];
        shot.decisions[column] = shot.beliefs[column] < Rule::kEven;
      }
    }
    report.solutions += converged;
  }
  if (threadIdx.x == 0) *shot.reports = report;
}

}  // namespace ketwork::decoders
