#pragma once

#include <memory>

#include "statevector/sliced/layout.h"
#include "statevector/sliced/slices.h"

namespace ketwork::statevector {

/// A state's amplitudes over all ranks and devices: this process's slices, and where each qubit is in them. Whatever
/// changes the layout, or takes a `Fingerprint`, is called by every rank.
class Distribution {
 public:
  /// `base` is the slice's first index, in index bits.
  using Visit = std::function<void(State& state, Mask base)>;

  /// |0...0>. It does not communicate.
  Distribution(std::shared_ptr<const Slicing> slicing, int64_t numQubits, Precision precision);

  const std::shared_ptr<const Slicing>& slicing() const { return slicing_; }
  const Ranks& ranks() const { return slicing_->ranks; }
  const Layout& layout() const { return layout_; }
  const Partition& partition() const { return layout_.partition; }
  Slices& slices() { return slices_; }
  Precision precision() const { return slices_.model().precision(); }

  Mask baseOf(size_t slice) const { return (ranks().rank() * slices_.count() + slice) << partition().localBits; }
  bool mayHoldAnything(size_t slice) const { return isSubset(baseOf(slice), layout_.touchedBits()); }

  /// To be called before these qubits stop being |0>.
  void touch(Mask qubits) { layout_.touched |= qubits; }

  void clear();
  /// Takes over the layout of a state that is no wider, if the two are cut alike. Returns whether they are.
  bool assignIfAlike(const Distribution& source);

  /// Whether the same amplitudes of both are in the same places, once their qubits are.
  bool isCutLike(const Distribution& other) const;

  /// `Ranks::together`, which also notices if ranks with unlike devices or options have cut the state differently.
  void together(Fingerprint call, const std::function<void()>& work) const;

  /// Visits this process's slices that may hold anything, some of them side by side.
  void forEachSlice(const Fingerprint& call, const Visit& visit);

  /// The sum over all slices of the `size` numbers that `compute(state, base)` gives, or leaves out as zeros.
  std::vector<double> sumOverSlices(const Fingerprint& call, size_t size,
                                    const std::function<std::vector<double>(State&, Mask)>& compute);

  /// For no more qubits than a slice has.
  void makeLocal(Mask qubits) { swap(layout_.swapsToLocalize(qubits)); }

  /// Moves each qubit to the index bit that `places` gives it.
  void arrange(const std::vector<int>& places);
  /// Moves qubit `n` to index bit `n`.
  void arrangeInOrder() { arrange(positionsOf(layout_.allQubits())); }

  /// To be called before every amplitude is overwritten, with qubit `n` at index bit `n`.
  void overwriteInOrder() {
    layout_ = Layout(partition());
    touch(layout_.allQubits());
  }

  /// For gates that mix no more qubits than a slice has.
  void apply(const Fingerprint& call, std::span<const Gate> gates, Progress& progress);

  /// For gates that mix only local qubits.
  void applyLocally(const Fingerprint& call, GateList gates, Progress& progress);

  /// Qubit `n` becomes the one that has been called `carriers[n]`. No amplitude moves.
  void rename(std::span<const int> carriers);

 private:
  void swap(std::span<const QubitSwap> swaps);

  std::shared_ptr<const Slicing> slicing_;
  Layout layout_;
  Slices slices_;
};

}  // namespace ketwork::statevector
