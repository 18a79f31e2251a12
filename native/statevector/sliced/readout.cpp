#include "statevector/sliced/readout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "statevector/library/measure.h"
#include "statevector/multinomial.h"
#include "statevector/sliced/rewrite.h"

namespace ketwork::statevector::sliced {
namespace {

std::vector<double> partsOf(std::span<const Complex> numbers) {
  const auto* parts = reinterpret_cast<const double*>(numbers.data());
  return {parts, parts + 2 * numbers.size()};
}

/// Joins the lists of all ranks.
std::vector<IndexCount> joinAcrossRanks(const Ranks& ranks, const std::vector<IndexCount>& own) {
  std::vector<double> sizes(ranks.size());
  sizes[ranks.rank()] = static_cast<double>(own.size());
  ranks.sum(sizes);
  const auto sizeOfFirst = [&](int count) { return std::accumulate(sizes.begin(), sizes.begin() + count, 0.0); };
  std::vector<IndexCount> all(static_cast<size_t>(sizeOfFirst(ranks.size())));
  std::copy(own.begin(), own.end(), all.begin() + static_cast<ptrdiff_t>(sizeOfFirst(ranks.rank())));
  ranks.overlay(std::as_writable_bytes(std::span(all)));
  return all;
}

/// For strings that flip only local qubits.
std::vector<double> localExpectations(Distribution& state, std::span<const PauliString> strings,
                                      const Progress& progress) {
  const Layout& layout = state.layout();
  std::vector<PauliString> placed;
  placed.reserve(strings.size());
  for (const auto [flips, signs] : strings) {
    placed.push_back({layout.bitsOf(flips), layout.bitsOf(signs) & layout.localBits()});
  }
  const Observable observable(placed);
  return state.sumOverSlices(Fingerprint("expectations").addAll(strings), strings.size(), [&](State& slice, Mask base) {
    std::vector<double> values = slice.expectations(observable, progress);
    const Mask ones = gatherBits(base, layout.places);
    for (size_t n = 0; n < values.size(); ++n) values[n] *= hasOddParity(strings[n].signs & ones) ? -1 : 1;
    return values;
  });
}

/// For a string that flips more qubits than a slice has. CNOTs round nothing, so the state comes back as it was.
double wideExpectation(Distribution& state, PauliString string, const Progress& progress) {
  const Narrowed narrowed = narrow(string, state.partition().localBits);
  const auto climb = [&] {
    Progress unabortable;
    state.apply(Fingerprint("ladder").add(string), narrowed.ladder, unabortable);
  };
  state.together(Fingerprint("wide expectation"), [&] { progress.throwIfCancelled(); });
  climb();
  state.makeLocal(narrowed.string.flips);
  const double value = localExpectations(state, {&narrowed.string, 1}, Progress())[0];
  climb();
  return narrowed.sign * value;
}

}  // namespace

std::vector<double> marginal(Distribution& state, std::span<const int> qubits, Controls mask) {
  const Layout& layout = state.layout();
  const std::vector<int> bits = layout.placesOf(qubits);
  std::vector<int> localBits = bits;
  std::erase_if(localBits, [&](int bit) { return !hasBit(layout.localBits(), bit); });
  const Mask varying = gatherBits(layout.localBits(), bits);
  const size_t size = size_t{1} << qubits.size();
  return state.sumOverSlices(Fingerprint("marginal").addAll(qubits).add(mask), size, [&](State& slice, Mask base) {
    const std::optional<Controls> own = restrictToSlice(layout.bitsOf(mask), layout.localBits(), base);
    if (!own) return std::vector<double>();
    std::vector<double> sums(size);
    const Mask fixed = gatherBits(base, bits);
    Mask value = 0;
    for (const double sum : slice.marginal(localBits, *own)) {
      sums[fixed | value] = sum;
      value = nextSubset(value, varying);
    }
    return sums;
  });
}

std::array<double, 2> parityWeights(Distribution& state, Mask qubits) {
  const Mask bits = state.layout().bitsOf(qubits);
  const auto weights = state.sumOverSlices(Fingerprint("parity").add(qubits), 2, [&](State& slice, Mask base) {
    const auto [even, odd] = slice.parityWeights(bits & state.layout().localBits());
    return hasOddParity(bits & base) ? std::vector{odd, even} : std::vector{even, odd};
  });
  return {weights[0], weights[1]};
}

std::vector<Complex> densityMatrix(Distribution& state, std::span<const int> qubits) {
  state.makeLocal(maskOf(qubits));
  const std::vector<int> bits = state.layout().placesOf(qubits);
  std::vector<Complex> matrix(size_t{1} << 2 * qubits.size());
  const auto parts = state.sumOverSlices(Fingerprint("density").addAll(qubits), 2 * matrix.size(),
                                         [&](State& slice, Mask) { return partsOf(slice.densityMatrix(bits)); });
  for (size_t n = 0; n < matrix.size(); ++n) matrix[n] = {parts[2 * n], parts[2 * n + 1]};
  return matrix;
}

Complex innerProduct(Distribution& bra, Distribution& ket) {
  ket.arrange(bra.layout().places);
  const auto parts = bra.sumOverSlices(Fingerprint("inner product"), 2, [&](State& own, Mask base) {
    const size_t slice = (base >> bra.partition().localBits) % bra.slices().count();
    const Complex product = own.innerProduct(ket.slices().bringIn(slice));
    return partsOf({&product, 1});
  });
  return {parts[0], parts[1]};
}

std::vector<IndexCount> sample(Distribution& state, uint64_t shots, uint64_t seed, const Progress& progress) {
  state.arrangeInOrder();
  const Mask global = state.layout().globalQubits();
  const std::vector<double> norms = global == 0 ? std::vector{1.0} : marginal(state, positionsOf(global), {});
  const std::vector<SeededShots> shares = dealToBlocks(norms, global, global, shots, seed);
  std::vector<std::vector<IndexCount>> parts(state.slices().count());
  state.forEachSlice(Fingerprint("sample").add(shots).add(seed), [&](State& slice, Mask base) {
    const auto share = std::ranges::lower_bound(shares, base, {}, &SeededShots::index);
    if (share == shares.end() || share->index != base) return;
    std::vector<IndexCount>& part = parts[(base >> state.partition().localBits) % parts.size()];
    part = slice.sample(share->count, share->seed, progress);
    for (IndexCount& drawn : part) drawn.index |= base;
  });
  for (size_t n = 1; n < parts.size(); ++n) parts[0].insert(parts[0].end(), parts[n].begin(), parts[n].end());
  return joinAcrossRanks(state.ranks(), parts[0]);
}

std::vector<uint64_t> locate(Distribution& state, std::span<const Place> places) {
  state.arrangeInOrder();
  Fingerprint call("locate");
  for (const Place& place : places) call.add(place.start).add(place.weight);
  std::vector<uint64_t> indices(places.size());
  state.forEachSlice(call, [&](State& slice, Mask base) {
    const std::span<const Place> own(std::ranges::lower_bound(places, base, {}, &Place::start),
                                     std::ranges::upper_bound(places, base, {}, &Place::start));
    if (own.empty()) return;
    const std::vector<double> cumulative = cumulativeWeights(slice);
    std::vector<double> randoms;
    for (const Place& place : own) {
      randoms.push_back(std::min(place.weight / cumulative.back(), std::nextafter(1.0, 0.0)));
    }
    size_t next = own.data() - places.data();
    for (const uint64_t index : drawIndices(slice, cumulative, randoms)) indices[next++] = base | index;
  });
  state.ranks().overlay(std::as_writable_bytes(std::span(indices)));
  return indices;
}

// Takes every string whose flips are local, then brings in the flips of as many more as fit, and so on.
std::vector<double> expectations(Distribution& state, const Observable& observable, const Progress& progress) {
  const int localBits = state.partition().localBits;
  std::vector<double> values(observable.size());
  std::vector<const Observable::Group*> waiting;
  for (const Observable::Group& group : observable.groups()) {
    if (std::popcount(group.flips) <= localBits) {
      waiting.push_back(&group);
      continue;
    }
    for (const auto& term : group.terms)
      values[term.index] = wideExpectation(state, {group.flips, term.signs}, progress);
  }
  while (!waiting.empty()) {
    const Mask local = state.layout().localQubits();
    std::vector<PauliString> strings;
    std::vector<size_t> indices;
    std::vector<const Observable::Group*> later;
    Mask wanted = 0;
    for (const Observable::Group* group : waiting) {
      if (!isSubset(group->flips, local)) {
        later.push_back(group);
        if (std::popcount(wanted | group->flips) <= localBits) wanted |= group->flips;
        continue;
      }
      for (const Observable::Term& term : group->terms) {
        strings.push_back({group->flips, term.signs});
        indices.push_back(term.index);
      }
    }
    const std::vector<double> found = localExpectations(state, strings, progress);
    for (size_t n = 0; n < found.size(); ++n) values[indices[n]] = found[n];
    state.makeLocal(wanted);
    waiting = std::move(later);
  }
  return values;
}

}  // namespace ketwork::statevector::sliced
