#include "statevector/cpu/trips.h"

#include <algorithm>

namespace ketwork::statevector {
namespace {

using Group = Observable::Group;

/// While a trip flips few qubits above a block, the partners of its blocks stay in the second-level cache.
bool fitsInCache(Mask flips) {
  constexpr int kCachedQubits = 4;
  return std::popcount(flips) <= kCachedQubits;
}

bool isLoneFlip(const Group& group) {
  return std::has_single_bit(group.flips) && group.terms.size() == 1 && isSubset(group.terms[0].signs, group.flips);
}

/// From the top down, so that the groups left over are on low qubits, where they cost least.
std::vector<Trio> formTrios(const Observable& observable, Mask qubits) {
  std::vector<Trio> trios;
  std::vector<const Group*> waiting[2];
  for (size_t index = observable.groups().size(); index-- > 0;) {
    const Group& group = observable.groups()[index];
    if (!isLoneFlip(group) || !isSubset(group.flips, qubits)) continue;
    std::vector<const Group*>& alike = waiting[group.imaginary ? 1 : 0];
    alike.push_back(&group);
    if (alike.size() < Trio().size()) continue;
    trios.push_back({alike[2], alike[1], alike[0]});
    alike.clear();
  }
  std::reverse(trios.begin(), trios.end());
  return trios;
}

void addGroup(std::vector<Trip>& trips, const Group& group, Mask flips) {
  // A trip for fewer groups costs more than the cache saves. The upper limit makes tasks when the state is small.
  constexpr size_t kFewestGroups = 4;
  constexpr size_t kMostGroups = 64;
  const auto isFull = [&](const Trip& trip) {
    const bool wouldOverflow = fitsInCache(trip.flips) && !fitsInCache(trip.flips | flips);
    return trip.groups.size() >= (wouldOverflow ? kFewestGroups : kMostGroups);
  };
  if (trips.empty() || isFull(trips.back())) trips.emplace_back();
  trips.back().groups.push_back(&group);
  trips.back().flips |= flips;
}

void addTrio(std::vector<Trip>& trips, const Trio& trio, Mask flips) {
  auto trip = std::find_if(trips.begin(), trips.end(), [&](const Trip& old) { return fitsInCache(old.flips | flips); });
  if (trip == trips.end()) trip = trips.emplace(trip);
  trip->trios.push_back(trio);
  trip->flips |= flips;
}

}  // namespace

std::vector<Trip> planTrips(const Observable& observable, size_t blockSize, Mask trioQubits) {
  const Mask aboveBlock = ~(blockSize - 1);
  const std::vector<Trio> trios = formTrios(observable, trioQubits);
  std::vector<bool> isInTrio(observable.groups().size());
  for (const Trio& trio : trios) {
    for (const Group* group : trio) isInTrio[group - observable.groups().data()] = true;
  }

  std::vector<Trip> trips;
  for (size_t index = 0; index < isInTrio.size(); ++index) {
    const Group& group = observable.groups()[index];
    if (!isInTrio[index]) addGroup(trips, group, group.flips & aboveBlock);
  }
  for (const Trio& trio : trios) addTrio(trips, trio, flipsOf(trio) & aboveBlock);
  return trips;
}

}  // namespace ketwork::statevector
