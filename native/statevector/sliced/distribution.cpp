#include "statevector/sliced/distribution.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/thread_limit.h"
#include "statevector/plan/matrices.h"
#include "statevector/sliced/exchange.h"
#include "statevector/sliced/rewrite.h"
#include "statevector/sliced/schedule.h"

namespace ketwork::statevector {

Distribution::Distribution(std::shared_ptr<const Slicing> slicing, int64_t numQubits, Precision precision)
    : slicing_(std::move(slicing)),
      layout_(slicing_->partitionFor(numQubits, precision)),
      slices_(*slicing_, layout_.partition, precision) {
  clear();
}

void Distribution::clear() {
  const ThreadLimit limit(slicing_->threads);
  layout_ = Layout(partition());
  slices_.clear(ranks().rank() == 0);
}

bool Distribution::assignIfAlike(const Distribution& source) {
  const Partition& from = source.partition();
  const int growth = partition().localBits - from.localBits;
  const bool parksAlike = partition().migrationBits == from.migrationBits && (growth == 0 || from.migrationBits == 0);
  if (!parksAlike || partition().deviceBits != from.deviceBits) return false;

  const ThreadLimit limit(slicing_->threads);
  slices_.assign(source.slices_);
  layout_.touched = source.layout_.touched;
  layout_.places = source.layout_.places;
  for (int& place : layout_.places) place += place < from.localBits ? 0 : growth;
  for (const int spare : positionsOf(layout_.allQubits() & ~maskOf(layout_.places))) layout_.places.push_back(spare);
  return true;
}

bool Distribution::isCutLike(const Distribution& other) const {
  const auto cutOf = [](const Distribution& state) {
    const Partition& cut = state.partition();
    return std::tuple(cut.numQubits, cut.localBits, cut.deviceBits, state.precision(), state.ranks().rank(),
                      state.ranks().size(), state.slicing_->devices);
  };
  return cutOf(*this) == cutOf(other);
}

void Distribution::together(Fingerprint call, const std::function<void()>& work) const {
  call.add(static_cast<int>(precision())).add(partition().localBits).add(partition().deviceBits).addAll(layout_.places);
  ranks().together(call, work);
}

void Distribution::forEachSlice(const Fingerprint& call, const Visit& visit) {
  const auto visitConfined = [&](State& state, size_t slice) {
    state.confine(layout_.touchedBits());
    visit(state, baseOf(slice));
  };
  together(call, [&] { slices_.forEach([&](size_t slice) { return mayHoldAnything(slice); }, visitConfined); });
}

std::vector<double> Distribution::sumOverSlices(const Fingerprint& call, size_t size,
                                                const std::function<std::vector<double>(State&, Mask)>& compute) {
  // One sum for each device, so that the order of the additions does not depend on threads.
  std::vector<std::vector<double>> sums(bitAt(partition().deviceBits), std::vector<double>(size));
  const auto add = [](std::vector<double>& sum, const std::vector<double>& part) {
    std::transform(part.begin(), part.end(), sum.begin(), sum.begin(), std::plus());
  };
  forEachSlice(call, [&](State& state, Mask base) {
    add(sums[slices_.seatOf((base >> partition().localBits) % slices_.count())], compute(state, base));
  });
  for (size_t seat = 1; seat < sums.size(); ++seat) add(sums[0], sums[seat]);
  ranks().sum(sums[0]);
  return std::move(sums[0]);
}

void Distribution::swap(std::span<const QubitSwap> swaps) {
  exchangeAmplitudes(*slicing_, slices_, layout_, swaps);
  layout_.swap(swaps);
  for (size_t slice = 0; slice < slices_.count(); ++slice) {
    if (State* state = slices_.resident(slice)) state->confine(layout_.touchedBits());
  }
}

void Distribution::arrange(const std::vector<int>& places) {
  for (auto swaps = layout_.swapsToward(places); !swaps.empty(); swaps = layout_.swapsToward(places)) swap(swaps);

  std::vector<Gate> swaps;
  std::vector<int> current = layout_.places;
  for (size_t qubit = 0; qubit < current.size(); ++qubit) {
    if (current[qubit] == places[qubit]) continue;
    swaps.push_back(swapGate(current[qubit], places[qubit]));
    std::swap(*std::find(current.begin(), current.end(), places[qubit]), current[qubit]);
  }
  if (swaps.empty()) return;
  forEachSlice(Fingerprint("arrange").addAll(places), [&](State& state, Mask /*base*/) {
    Progress progress;
    state.apply(listOf(swaps), progress);
  });
  layout_.places = places;
}

void Distribution::apply(const Fingerprint& call, std::span<const Gate> gates, Progress& progress) {
  size_t numDone = 0;
  for (const Round& round : scheduleRounds(gates, layout_)) {
    swap(round.swaps);
    if (round.gates.empty()) continue;
    Progress part(&progress);
    applyLocally(call, round.gates, part);
    numDone += round.gates.size();
    progress.report(static_cast<double>(numDone) / static_cast<double>(gates.size()));
  }
}

void Distribution::applyLocally(const Fingerprint& call, GateList gates, Progress& progress) {
  for (const Gate* gate : gates) touch(gate->mixedQubits());
  forEachSlice(call, [&](State& state, Mask base) {
    std::vector<Gate> own;
    own.reserve(gates.size());
    for (const Gate* original : gates) {
      Gate placed = *original;
      renameQubits(placed, layout_.places);
      if (std::optional<Gate> gate = restrictToSlice(placed, layout_.localBits(), base))
        own.push_back(std::move(*gate));
    }
    const std::vector<const Gate*> list = listOf(own);
    if (slicing_->fuses) return state.apply(list, progress);
    for (const Gate* gate : list) state.apply({&gate, 1}, progress);
  });
}

void Distribution::rename(std::span<const int> carriers) {
  layout_.places = layout_.placesOf(carriers);
  layout_.touched = gatherBits(layout_.touched, carriers);
}

}  // namespace ketwork::statevector
