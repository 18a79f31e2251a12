#include "statevector/sliced/ranges.h"

#include <algorithm>
#include <cstring>
#include <string>

namespace ketwork::statevector::sliced {
namespace {

constexpr int kBlockQubits = 16;

/// The amplitudes that a slice and a block of a range have in common.
struct Overlap {
  size_t slice;
  View inSlice;
  /// Where the block starts in the range.
  uint64_t offset;
  View inBlock;

  uint64_t size() const { return bitAt(static_cast<int>(inSlice.qubits.size())); }
};

/// Cuts a range into aligned blocks of a power of two of elements, each of which is a view in its own right.
template <typename Visit>
void forEachOverlap(Distribution& state, const View& view, uint64_t start, uint64_t count, Visit visit) {
  const Layout& layout = state.layout();
  const std::vector<int> bits = layout.placesOf(view.qubits);
  for (uint64_t offset = 0; offset < count;) {
    const uint64_t first = start + offset;
    const int width =
        std::min(std::countr_zero(first | bitAt(kBlockQubits)), std::countr_zero(std::bit_floor(count - offset)));
    const std::span varying = std::span(bits).first(width);
    const Mask fixed = scatterBits(first, bits) | layout.bitsOf(view.fixed);
    Overlap overlap{0, {{}, fixed & layout.localBits()}, offset, {}};
    for (int place = 0; place < width; ++place) {
      if (!hasBit(layout.localBits(), varying[place])) continue;
      overlap.inSlice.qubits.push_back(varying[place]);
      overlap.inBlock.qubits.push_back(place);
    }
    for (; overlap.slice < state.slices().count(); ++overlap.slice) {
      const Mask base = state.baseOf(overlap.slice);
      overlap.inBlock.fixed = gatherBits(base, varying);
      if ((base & ~maskOf(varying)) == (fixed & ~layout.localBits())) visit(overlap);
    }
    offset += bitAt(width);
  }
}

Fingerprint fingerprintOf(const char* call, const View& view, uint64_t start, uint64_t count) {
  return Fingerprint(call).addAll(view.qubits).add(view.fixed).add(start).add(count);
}

View wholeSlice(const Distribution& state) {
  return {positionsOf(state.layout().localBits())};
}

}  // namespace

void gather(Distribution& state, const View& view, uint64_t start, uint64_t count, void* destination) {
  const size_t width = amplitudeBytes(state.precision());
  const std::span range(static_cast<std::byte*>(destination), count * width);
  state.together(fingerprintOf("gather", view, start, count), [&] {
    std::ranges::fill(range, std::byte{0});
    std::vector<std::byte> piece(std::min(count, bitAt(kBlockQubits)) * width);
    forEachOverlap(state, view, start, count, [&](const Overlap& overlap) {
      if (!state.mayHoldAnything(overlap.slice)) return;
      state.slices().gather(overlap.slice, overlap.inSlice, 0, overlap.size(), piece.data());
      HostArray{&range[overlap.offset * width], width}.scatter(overlap.inBlock, 0, overlap.size(), piece.data());
    });
  });
  state.ranks().overlay(range);
}

void scatter(Distribution& state, const View& view, uint64_t start, uint64_t count, const void* source) {
  const size_t width = amplitudeBytes(state.precision());
  // A `HostArray` is only read by its `gather`.
  auto* range = static_cast<std::byte*>(const_cast<void*>(source));
  if (count == 0) return;
  Fingerprint call = fingerprintOf("scatter", view, start, count);
  for (size_t offset = 0; offset < count * width && state.ranks().size() > 1; offset += sizeof(uint64_t)) {
    uint64_t word = 0;
    std::memcpy(&word, range + offset, sizeof word);
    call.add(word);
  }
  state.touch(maskOf(view.qubits) | view.fixed);
  state.together(call, [&] {
    std::vector<std::byte> piece(std::min(count, bitAt(kBlockQubits)) * width);
    forEachOverlap(state, view, start, count, [&](const Overlap& overlap) {
      HostArray{range + overlap.offset * width, width}.gather(overlap.inBlock, 0, overlap.size(), piece.data());
      state.slices().scatter(overlap.slice, overlap.inSlice, 0, overlap.size(), piece.data());
    });
  });
}

uint64_t rankShare(const Distribution& state) {
  const int numQubits = state.partition().numQubits;
  if (numQubits > state.ranks().bits()) return bitAt(numQubits - state.ranks().bits());
  throw Error("INVALID_ARGUMENT", "A state of " + std::to_string(numQubits) +
                                      " qubit(s) is too small to give each of " + std::to_string(state.ranks().size()) +
                                      " ranks a slice of two amplitudes. Work with all its amplitudes instead.");
}

void readShare(Distribution& state, void* destination) {
  state.arrangeInOrder();
  const uint64_t size = bitAt(state.partition().localBits);
  state.together(Fingerprint("read share"), [&] {
    for (size_t slice = 0; slice < state.slices().count(); ++slice) {
      std::byte* part = static_cast<std::byte*>(destination) + slice * size * amplitudeBytes(state.precision());
      state.slices().gather(slice, wholeSlice(state), 0, size, part);
    }
  });
}

void writeShare(Distribution& state, const void* source, const std::function<void()>& check) {
  const Fingerprint call("write share");
  state.together(call, check);
  state.overwriteInOrder();
  const uint64_t size = bitAt(state.partition().localBits);
  state.together(call, [&] {
    for (size_t slice = 0; slice < state.slices().count(); ++slice) {
      const auto* part = static_cast<const std::byte*>(source) + slice * size * amplitudeBytes(state.precision());
      state.slices().scatter(slice, wholeSlice(state), 0, size, part);
    }
  });
}

}  // namespace ketwork::statevector::sliced
