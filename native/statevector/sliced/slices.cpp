#include "statevector/sliced/slices.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <future>

#include "common/thread_limit.h"

namespace ketwork::statevector {
namespace {

constexpr std::array<double, 2> kZero{};

}  // namespace

Slices::Slices(const Slicing& slicing, const Partition& partition, Precision precision)
    : slicing_(slicing), migrationBits_(partition.migrationBits), amplitudeBytes_(amplitudeBytes(precision)) {
  FusionLimits limits = slicing.fusion;
  limits.stateQubits = partition.numQubits >= limits.stateQubits ? 0 : kMaxQubits + 1;
  for (size_t seat = 0; seat < bitAt(partition.deviceBits); ++seat) {
    seats_.push_back({slicing.engine.createState(partition.localBits, precision, slicing.devices[seat])});
    seats_.back().state->limitFusion(limits);
    seats_.back().parked.resize(bitAt(migrationBits_));
  }
  requireMemory(static_cast<double>(count() - seats_.size()) * static_cast<double>(model().bytes()),
                "The part of the state that does not fit the GPU", "Use more ranks or GPUs, or fewer qubits.");
}

State* Slices::resident(size_t slice) const {
  const Seat& seat = seats_[seatOf(slice)];
  return seat.occupant == (slice & lowBits(migrationBits_)) ? seat.state.get() : nullptr;
}

HostArray Slices::parked(size_t slice) const {
  return {seats_[seatOf(slice)].parked[slice & lowBits(migrationBits_)].as<void>(), amplitudeBytes_};
}

void Slices::clear(bool holdsOrigin) {
  for (Seat& seat : seats_) {
    seat.state->clear();
    if (!holdsOrigin || &seat != seats_.data()) seat.state->scatter({}, 0, 1, kZero.data());
    seat.occupant = 0;
    for (ZeroedBuffer& buffer : seat.parked) buffer = {};
    for (size_t n = 1; n < seat.parked.size(); ++n) seat.parked[n] = ZeroedBuffer(seat.state->bytes());
  }
}

void Slices::assign(const Slices& source) {
  for (size_t place = 0; place < seats_.size(); ++place) {
    Seat& seat = seats_[place];
    const Seat& from = source.seats_[place];
    seat.state->assign(*from.state);
    std::swap(seat.parked[seat.occupant], seat.parked[from.occupant]);
    seat.occupant = from.occupant;
    for (size_t n = 0; n < seat.parked.size(); ++n) {
      if (n != seat.occupant) std::memcpy(seat.parked[n].as<void>(), from.parked[n].as<void>(), seat.state->bytes());
    }
  }
}

// The two slices trade places piece by piece, so that the host never needs room for one more.
State& Slices::bringIn(size_t slice) {
  Seat& seat = seats_[seatOf(slice)];
  State& state = *seat.state;
  const size_t newcomer = slice & lowBits(migrationBits_);
  if (newcomer == seat.occupant) return state;
  const View whole{positionsOf(lowBits(state.numQubits()))};
  std::vector<std::byte> leaving(std::min(state.bytes(), slicing_.bufferBytes));
  const uint64_t pieceSize = leaving.size() / amplitudeBytes_;
  for (uint64_t start = 0; start < bitAt(state.numQubits()); start += pieceSize) {
    std::byte* piece = seat.parked[newcomer].as<std::byte>() + start * amplitudeBytes_;
    state.read(start, pieceSize, leaving.data());
    state.scatter(whole, start, pieceSize, piece);
    std::memcpy(piece, leaving.data(), leaving.size());
  }
  std::swap(seat.parked[seat.occupant], seat.parked[newcomer]);
  seat.occupant = newcomer;
  return state;
}

void Slices::forEachSeat(const std::function<void(size_t)>& visit) const {
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t seat = next++; seat < seats_.size(); seat = next++) visit(seat);
  };
  // A GPU's calls wait for their work, so each needs a thread to keep it busy.
  const size_t numThreads = slicing_.threads == 0 ? seats_.size() : std::min<size_t>(slicing_.threads, seats_.size());
  std::vector<std::future<void>> helpers(numThreads - 1);
  for (std::future<void>& helper : helpers) helper = std::async(std::launch::async, work);
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

void Slices::forEach(const std::function<bool(size_t)>& isWanted, const Visit& visit) {
  const ThreadLimit limit(slicing_.threads);
  forEachSeat([&](size_t place) {
    Seat& seat = seats_[place];
    const size_t first = seat.occupant;
    for (size_t turn = 0; turn < seat.parked.size(); ++turn) {
      const size_t slice = place << migrationBits_ | (first ^ turn);
      if (isWanted(slice)) visit(bringIn(slice), slice);
    }
  });
}

void Slices::gather(size_t slice, const View& view, uint64_t start, uint64_t count, void* destination) const {
  const ThreadLimit limit(slicing_.threads);
  if (const State* state = resident(slice)) return state->gather(view, start, count, destination);
  parked(slice).gather(view, start, count, destination);
}

void Slices::scatter(size_t slice, const View& view, uint64_t start, uint64_t count, const void* source) {
  const ThreadLimit limit(slicing_.threads);
  if (State* state = resident(slice)) return state->scatter(view, start, count, source);
  parked(slice).scatter(view, start, count, source);
}

}  // namespace ketwork::statevector
