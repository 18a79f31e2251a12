#include "statevector/sliced/exchange.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace ketwork::statevector {
namespace {

bool holdsOnlyZeros(const comm::Buffer& buffer) {
  return buffer.data[0] == std::byte{0} && std::memcmp(buffer.data, buffer.data + 1, buffer.bytes - 1) == 0;
}

/// One half of a device's transfer buffer. It is a small state, so that any engine can make and copy one.
struct Tray {
  std::shared_ptr<State> holder;
  comm::Buffer memory;
};

Tray trayBeside(const State& state, int qubits) {
  Tray tray{state.createAlike(qubits), {}};
  tray.holder->lend([&](const Loan& loan) {
    tray.memory = {static_cast<std::byte*>(loan.amplitudes), tray.holder->bytes(), loan.device, tray.holder};
  });
  return tray;
}

/// The amplitudes of one slice that go to one other, and are replaced from there.
struct Part {
  size_t slice;
  View view;
  /// Whether it is known to be zero, because it has a 1 for a qubit that is still |0>.
  bool isZero;
};

class Exchanger {
 public:
  Exchanger(const Slicing& slicing, Slices& slices, const Layout& layout, std::span<const QubitSwap> swaps)
      : slicing_(slicing), slices_(slices), touched_(layout.touchedBits()), localBits_(layout.partition.localBits) {
    for (const auto [incoming, outgoing] : swaps) {
      sliceBits_.push_back(layout.places[incoming] - localBits_);
      swappedBits_.push_back(layout.places[outgoing]);
    }
    partBits_ = positionsOf(touched_ & layout.localBits() & ~maskOf(swappedBits_));
    const size_t halfBuffer = slicing.bufferBytes / 2 / amplitudeBytes(slices.model().precision());
    pieceQubits_ = std::min(static_cast<int>(partBits_.size()), std::countr_zero(halfBuffer));
  }

  void run() {
    Fingerprint call("exchange");
    call.addAll(sliceBits_).addAll(swappedBits_).add(touched_).add(localBits_).add(pieceQubits_);
    call.add(static_cast<int>(slices_.model().precision()));
    slicing_.ranks.together(call, [&] { allocate(); });
    for (uint64_t turn = 1; turn < bitAt(static_cast<int>(sliceBits_.size())); ++turn) {
      pairUp(scatterBits(turn, sliceBits_));
    }
  }

 private:
  uint64_t pieceSize() const { return bitAt(pieceQubits_); }
  uint64_t partSize() const { return bitAt(static_cast<int>(partBits_.size())); }

  void allocate() {
    for (comm::Buffer& half : host_)
      half = comm::hostBuffer(amplitudeBytes(slices_.model().precision()) << pieceQubits_);
    for (size_t slice = 0; slice < slices_.count() && !slicing_.engine.isOnHost; ++slice) {
      const State* state = slices_.resident(slice);
      if (state != nullptr) trays_.push_back({trayBeside(*state, pieceQubits_), trayBeside(*state, pieceQubits_)});
    }
  }

  /// Lets each slice trade with the one whose number, counted over all ranks, differs by `distance`.
  void pairUp(uint64_t distance) {
    const size_t count = slices_.count();
    const int rank = slicing_.ranks.rank();
    const int peer = rank ^ static_cast<int>(distance / count);
    for (size_t turn = 0; turn < count; ++turn) {
      // Two ranks take their pairs in the order of the lower one's slices.
      const uint64_t own = rank * count + (peer < rank ? turn ^ (distance % count) : turn);
      const uint64_t other = own ^ distance;
      const Part ours = partFor(own, other);
      const Part theirs = partFor(other, own);
      if (ours.isZero && theirs.isZero) continue;
      if (peer != rank) {
        tradeWithRank(peer, ours);
      } else if (own < other) {
        tradeHere(ours, theirs);
      }
    }
  }

  Part partFor(uint64_t owner, uint64_t recipient) const {
    const Mask fixed = scatterBits(gatherBits(recipient, sliceBits_), swappedBits_);
    return {owner % slices_.count(), {partBits_, fixed}, !isSubset(owner << localBits_ | fixed, touched_)};
  }

  /// Reading fresh memory before it is written would cost it its huge pages.
  void gather(const Part& part, uint64_t start, const comm::Buffer& half) const {
    if (!part.isZero) return slices_.gather(part.slice, part.view, start, pieceSize(), half.data);
    std::memset(half.data, 0, half.bytes);
  }

  /// Null unless the part is on a GPU.
  State* deviceStateOf(const Part& part) const { return trays_.empty() ? nullptr : slices_.resident(part.slice); }

  void tradeWithRank(int peer, const Part& part) {
    State* state = deviceStateOf(part);
    for (uint64_t start = 0; start < partSize(); start += pieceSize()) {
      if (state != nullptr) {
        const auto& [out, in] = trays_[slices_.seatOf(part.slice)];
        state->pack(part.view, start, pieceSize(), out.memory.data);
        slicing_.ranks.exchange(peer, out.memory, in.memory);
        state->unpack(part.view, start, pieceSize(), in.memory.data);
      } else {
        gather(part, start, host_[0]);
        slicing_.ranks.exchange(peer, host_[0], host_[1]);
        if (changesAnything()) slices_.scatter(part.slice, part.view, start, pieceSize(), host_[1].data);
      }
    }
  }

  /// Zeros that are never written cost the CPU engine no memory and no time.
  bool changesAnything() const { return !holdsOnlyZeros(host_[0]) || !holdsOnlyZeros(host_[1]); }

  void tradeHere(const Part& first, const Part& second) {
    const bool arePeers = (slices_.seatOf(first.slice) ^ slices_.seatOf(second.slice)) >> slicing_.peerBits == 0;
    if (arePeers && deviceStateOf(first) != nullptr && deviceStateOf(second) != nullptr) {
      return tradeBetweenDevices(first, second);
    }
    for (uint64_t start = 0; start < partSize(); start += pieceSize()) {
      gather(first, start, host_[0]);
      gather(second, start, host_[1]);
      slices_.scatter(first.slice, first.view, start, pieceSize(), host_[1].data);
      slices_.scatter(second.slice, second.view, start, pieceSize(), host_[0].data);
    }
  }

  void tradeBetweenDevices(const Part& first, const Part& second) {
    const auto& [firstOut, firstIn] = trays_[slices_.seatOf(first.slice)];
    const auto& [secondOut, secondIn] = trays_[slices_.seatOf(second.slice)];
    for (uint64_t start = 0; start < partSize(); start += pieceSize()) {
      deviceStateOf(first)->pack(first.view, start, pieceSize(), firstOut.memory.data);
      deviceStateOf(second)->pack(second.view, start, pieceSize(), secondOut.memory.data);
      firstIn.holder->assign(*secondOut.holder);
      secondIn.holder->assign(*firstOut.holder);
      deviceStateOf(first)->unpack(first.view, start, pieceSize(), firstIn.memory.data);
      deviceStateOf(second)->unpack(second.view, start, pieceSize(), secondIn.memory.data);
    }
  }

  const Slicing& slicing_;
  Slices& slices_;
  Mask touched_;
  int localBits_;
  /// For each swap, its bit in the number of a slice and its bit within a slice.
  std::vector<int> sliceBits_;
  std::vector<int> swappedBits_;
  std::vector<int> partBits_;
  int pieceQubits_;
  /// Outgoing, then incoming.
  std::array<comm::Buffer, 2> host_;
  std::vector<std::array<Tray, 2>> trays_;
};

}  // namespace

void exchangeAmplitudes(const Slicing& slicing, Slices& slices, const Layout& layout,
                        std::span<const QubitSwap> swaps) {
  if (layout.trafficOf(swaps) > 0) Exchanger(slicing, slices, layout, swaps).run();
}

}  // namespace ketwork::statevector
