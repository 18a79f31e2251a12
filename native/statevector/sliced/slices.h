#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "common/memory.h"
#include "statevector/sliced/slicing.h"

namespace ketwork::statevector {

/// The slices that one process holds, numbered by their migration and device bits. Each device has one of its slices
/// at a time, and the others are parked in host memory.
class Slices {
 public:
  using Visit = std::function<void(State& state, size_t slice)>;

  /// `clear` must come first.
  Slices(const Slicing& slicing, const Partition& partition, Precision precision);

  size_t count() const { return seats_.size() << migrationBits_; }
  /// The place in `Slicing::devices` of a slice's device.
  size_t seatOf(size_t slice) const { return slice >> migrationBits_; }
  /// Null while the slice is parked.
  State* resident(size_t slice) const;
  /// A state of the engine's own kind, on the first device.
  const State& model() const { return *seats_[0].state; }

  /// Makes every amplitude 0, and then the first of all 1 if `holdsOrigin`.
  void clear(bool holdsOrigin);
  /// `source` has the same migration and device bits, and fewer local bits only if nothing is parked.
  void assign(const Slices& source);

  /// Moves a slice to its device, unless it is there.
  State& bringIn(size_t slice);

  /// Brings each wanted slice to its device in turn. Devices work side by side.
  void forEach(const std::function<bool(size_t slice)>& isWanted, const Visit& visit);

  /// To and from host memory, wherever the slice is.
  void gather(size_t slice, const View& view, uint64_t start, uint64_t count, void* destination) const;
  void scatter(size_t slice, const View& view, uint64_t start, uint64_t count, const void* source);

 private:
  struct Seat {
    std::unique_ptr<State> state;
    /// The migration bits of the slice in `state`.
    size_t occupant = 0;
    /// By migration bits; the occupant's is empty.
    std::vector<ZeroedBuffer> parked{};
  };

  HostArray parked(size_t slice) const;
  void forEachSeat(const std::function<void(size_t seat)>& visit) const;

  const Slicing& slicing_;
  int migrationBits_;
  size_t amplitudeBytes_;
  std::vector<Seat> seats_;
};

}  // namespace ketwork::statevector
