#include "statevector/library/measure.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

bool isUsable(double squaredNorm) {
  return squaredNorm > 0 && std::isfinite(squaredNorm);
}

void requireMeasurable(double squaredNorm) {
  requireArgument(isUsable(squaredNorm),
                  "A state whose norm is zero or not finite has no outcomes; initialize it anew.");
}

struct Shot {
  double random;
  size_t number;
};

/// Random numbers are spread evenly, so dealing them into buckets leaves little to sort.
std::vector<Shot> inRisingOrder(std::span<const double> randoms) {
  const size_t numBuckets = std::bit_ceil(randoms.size() / 256 + 1);
  const auto bucketOf = [=](double random) { return static_cast<size_t>(random * static_cast<double>(numBuckets)); };
  std::vector<size_t> starts(numBuckets + 1);
  for (const double random : randoms) ++starts[bucketOf(random)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Shot> shots(randoms.size());
  for (size_t n = 0; n < randoms.size(); ++n) shots[--starts[bucketOf(randoms[n])]] = {randoms[n], n};
  parallelFor(numBuckets, [&](size_t bucket) {
    std::sort(shots.data() + starts[bucket], shots.data() + starts[bucket + 1],
              [](const Shot& left, const Shot& right) { return left.random < right.random; });
  });
  return shots;
}

double weightOf(const State& state, const Readout& readout, uint64_t outcome) {
  const Mask qubits = maskOf(readout.qubits);
  if (readout.isParity) return state.parityWeights(qubits)[outcome];
  return state.marginal({}, {qubits, scatterBits(outcome, readout.qubits)})[0];
}

uint64_t drawOutcome(const State& state, const Readout& readout, double random) {
  if (!readout.isParity)
    return gatherBits(drawIndices(state, cumulativeWeights(state), {&random, 1})[0], readout.qubits);
  const auto [even, odd] = state.parityWeights(maskOf(readout.qubits));
  requireMeasurable(even + odd);
  return odd == 0 || random * (even + odd) < even ? 0 : 1;
}

/// Gathers the parity in the first qubit, collapses that, and undoes the gathering.
std::vector<Gate> parityProjector(std::span<const int> qubits, bool isOdd, double weight) {
  std::vector<Gate> gates(2 * qubits.size() - 1, Gate{.targets = {qubits[0]}, .entries = {0, 1, 1, 0}});
  for (size_t n = 1; n < qubits.size(); ++n) {
    gates[n - 1].controls = gates[gates.size() - n].controls = {bitAt(qubits[n]), bitAt(qubits[n])};
  }
  gates[qubits.size() - 1] = collapseGate(qubits[0], isOdd, weight);
  return gates;
}

std::vector<Gate> valueProjector(std::span<const int> qubits, uint64_t value, double weight, bool resets) {
  std::vector<Gate> gates;
  for (size_t n = 0; n < qubits.size(); ++n) {
    const bool isOne = hasBit(value, static_cast<int>(n));
    gates.push_back(collapseGate(qubits[n], isOne, n == 0 ? weight : 1));
    if (resets && isOne) gates.back() = {.targets = {qubits[n]}, .entries = {0, gates.back().entries[1], 0, 0}};
  }
  return gates;
}

}  // namespace

size_t numSamplingBlocks(const State& state) {
  return size_t{1} << (state.numQubits() - state.samplingBlockQubits());
}

std::vector<double> cumulativeWeights(const State& state) {
  const Mask highQubits = lowBits(state.numQubits()) & ~lowBits(state.samplingBlockQubits());
  std::vector<double> sums = state.probabilities(positionsOf(highQubits));
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return sums;
}

std::vector<uint64_t> drawIndices(const State& state, std::span<const double> cumulative,
                                  std::span<const double> randoms) {
  const double total = cumulative.back();
  requireMeasurable(total);
  const int blockQubits = state.samplingBlockQubits();
  const std::vector<Shot> shots = inRisingOrder(randoms);
  std::vector<Place> places(shots.size());
  size_t block = 0;
  for (size_t n = 0; n < shots.size(); ++n) {
    const double weight = shots[n].random * total;
    // It stops at the last block that holds anything, whatever the rounding.
    while (cumulative[block] <= weight && cumulative[block] < total) ++block;
    places[n] = {block << blockQubits, weight - (block == 0 ? 0 : cumulative[block - 1])};
  }
  const std::vector<uint64_t> located = state.locate(places, blockQubits);
  std::vector<uint64_t> indices(shots.size());
  for (size_t n = 0; n < shots.size(); ++n) indices[shots[n].number] = located[n];
  return indices;
}

std::vector<double> collapse(const Batch& batch, const Readout& readout, std::span<const uint64_t> outcomes,
                             bool resets) {
  std::vector<double> weights(batch.size());
  batch.forEach([&](State& state, size_t member) { weights[member] = weightOf(state, readout, outcomes[member]); });
  const size_t unusable = std::find_if_not(weights.begin(), weights.end(), isUsable) - weights.begin();
  if (unusable < batch.size()) {
    const std::string subject =
        batch.size() == 1 ? "The state" : "Member " + std::to_string(unusable) + " of the batch";
    throw Error("INVALID_ARGUMENT", subject + " cannot collapse to the outcome " + std::to_string(outcomes[unusable]) +
                                        ", whose probability is zero or not finite.");
  }
  batch.forEach([&](State& state, size_t member) {
    Progress progress;
    const auto gates = readout.isParity ? parityProjector(readout.qubits, outcomes[member] == 1, weights[member])
                                        : valueProjector(readout.qubits, outcomes[member], weights[member], resets);
    applyAll(state, gates, progress);
  });
  return weights;
}

std::vector<uint64_t> measure(const Batch& batch, const Readout& readout, std::span<const double> randoms,
                              AfterMeasurement after) {
  std::vector<uint64_t> outcomes(batch.size());
  batch.forEach([&](State& state, size_t member) { outcomes[member] = drawOutcome(state, readout, randoms[member]); });
  if (after != AfterMeasurement::none) collapse(batch, readout, outcomes, after == AfterMeasurement::reset);
  return outcomes;
}

}  // namespace ketwork::statevector
