#include "statevector/sliced/sliced_state.h"

#include <algorithm>

#include "statevector/sliced/ranges.h"
#include "statevector/sliced/readout.h"
#include "statevector/sliced/rewrite.h"

namespace ketwork::statevector {
namespace {

void copyAmplitudes(const State& source, State& target) {
  const uint64_t size = bitAt(source.numQubits());
  const uint64_t pieceSize = std::min(size, uint64_t{1} << 18);
  const View whole{positionsOf(size - 1)};
  std::vector<std::byte> piece(pieceSize * amplitudeBytes(source.precision()));
  for (uint64_t start = 0; start < size; start += pieceSize) {
    source.read(start, pieceSize, piece.data());
    target.scatter(whole, start, pieceSize, piece.data());
  }
}

[[noreturn]] void refuseAdjoint() {
  throw Error("UNSUPPORTED", "A sliced state does not have the adjoint method. Use the parameter-shift gradient.");
}

/// Reading may move qubits to other index bits, which changes nothing that a caller can see.
class SlicedState final : public State {
 public:
  explicit SlicedState(std::unique_ptr<Distribution> distribution) : parts_(std::move(distribution)) {}

  Distribution& distribution() const { return *parts_; }

  int numQubits() const override { return parts_->partition().numQubits; }
  Precision precision() const override { return parts_->precision(); }
  size_t bytes() const override { return amplitudeBytes(precision()) << parts_->partition().ownBits(); }
  bool isCollective() const override { return true; }

  std::unique_ptr<State> createAlike(int numQubits) const override {
    return createSlicedStateTogether(parts_->slicing(), numQubits, precision());
  }

  void clear() override { parts_->clear(); }

  void assign(const State& source) override {
    if (parts_->assignIfAlike(distributionOf(source))) return;
    clear();
    copyAmplitudes(source, *this);
  }

  void apply(GateList gates, Progress& progress) override {
    if (gates.empty()) return;
    Fingerprint call("apply");
    for (const Gate* gate : gates) call.add(*gate);
    if (localBits() == numQubits()) return parts_->applyLocally(call, gates, progress);
    const Slicing& slicing = *parts_->slicing();
    const FusionLimits limits = slicing.fuses ? slicing.fusion : FusionLimits{.matrixQubits = 1};
    const Rewritten rewritten = rewriteForSlices(gates, numQubits(), localBits(), limits);
    // Gates that only rename must be agreed on too.
    if (rewritten.gates.empty()) parts_->together(call, [] {});

    for (std::span<const Gate> rest = rewritten.gates; !rest.empty();) {
      const auto isWide = [&](const Gate& gate) { return std::popcount(gate.mixedQubits()) > localBits(); };
      const size_t numNarrow = std::ranges::find_if(rest, isWide) - rest.begin();
      if (numNarrow > 0) {
        parts_->apply(call, rest.first(numNarrow), progress);
      } else {
        changeAsOne(call, [&](State& whole) { whole.apply(listOf(rest.first(1)), progress); });
      }
      rest = rest.subspan(std::max<size_t>(numNarrow, 1));
    }
    parts_->rename(rewritten.carriers);
  }

  void permute(const Permutation& permutation) override {
    Fingerprint call("permute");
    call.addAll(permutation.targets).addAll(permutation.sources).addAll(permutation.factors).add(permutation.controls);
    if (std::ssize(permutation.targets) > localBits()) {
      return changeAsOne(call, [&](State& whole) { whole.permute(permutation); });
    }
    parts_->makeLocal(maskOf(permutation.targets));
    parts_->touch(maskOf(permutation.targets));
    const Layout& layout = parts_->layout();
    parts_->forEachSlice(call, [&](State& slice, Mask base) {
      const auto controls = restrictToSlice(layout.bitsOf(permutation.controls), layout.localBits(), base);
      if (!controls) return;
      slice.permute({layout.placesOf(permutation.targets), permutation.sources, permutation.factors, *controls});
    });
  }

  std::vector<double> marginal(std::span<const int> qubits, Controls mask) const override {
    return sliced::marginal(*parts_, qubits, mask);
  }

  std::array<double, 2> parityWeights(Mask qubits) const override { return sliced::parityWeights(*parts_, qubits); }

  std::vector<Complex> densityMatrix(std::span<const int> qubits) const override {
    if (std::ssize(qubits) <= localBits()) return sliced::densityMatrix(*parts_, qubits);
    return copyAsOne(Fingerprint("density").addAll(qubits))->densityMatrix(qubits);
  }

  Complex innerProduct(const State& ket) const override {
    requireArgument(parts_->isCutLike(distributionOf(ket)),
                    "An inner product needs two states that are sliced in the same way.");
    return sliced::innerProduct(*parts_, distributionOf(ket));
  }

  std::vector<IndexCount> sample(uint64_t shots, uint64_t seed, const Progress& progress) const override {
    if (localBits() >= std::min(numQubits(), parts_->slicing()->engine.dealtBlockQubits)) {
      return sliced::sample(*parts_, shots, seed, progress);
    }
    const Fingerprint call = Fingerprint("sample").add(shots).add(seed);
    const std::unique_ptr<State> whole = copyAsOne(call);
    std::vector<IndexCount> drawn;
    parts_->together(call, [&] { drawn = whole->sample(shots, seed, progress); });
    return drawn;
  }

  int samplingBlockQubits() const override { return localBits(); }

  std::vector<uint64_t> locate(std::span<const Place> places, int /*blockQubits*/) const override {
    return sliced::locate(*parts_, places);
  }

  std::vector<double> expectations(const Observable& observable, const Progress& progress) const override {
    return sliced::expectations(*parts_, observable, progress);
  }

  std::vector<double> matrixElements(const State&, const Observable&, const Progress&) const override {
    refuseAdjoint();
  }
  double maskedElement(const State&, PauliString, Controls) const override { refuseAdjoint(); }
  void assignTimeDerivative(const PauliSum&, const State&, const Progress&) override { refuseAdjoint(); }

  void read(uint64_t start, uint64_t count, void* destination) const override {
    gather({positionsOf(lowBits(numQubits()))}, start, count, destination);
  }

  void gather(const View& view, uint64_t start, uint64_t count, void* destination) const override {
    sliced::gather(*parts_, view, start, count, destination);
  }

  void scatter(const View& view, uint64_t start, uint64_t count, const void* source) override {
    sliced::scatter(*parts_, view, start, count, source);
  }

  void lend(const std::function<void(const Loan&)>& borrower) override {
    if (sliced::rankShare(*parts_) != bitAt(localBits())) {
      throw Error("UNSUPPORTED",
                  "This state is in several pieces, on several GPUs or partly in host memory, so it cannot be lent. "
                  "Copy it with rankSlice() and setRankSlice().");
    }
    parts_->arrangeInOrder();
    parts_->touch(lowBits(numQubits()));
    parts_->slices().bringIn(0).lend([&](Loan loan) {
      loan.rankQubits = numQubits() - localBits();
      borrower(loan);
    });
  }

 private:
  int localBits() const { return parts_->partition().localBits; }

  /// A copy of the whole state on every rank, for a matrix or a block of sampling on more qubits than a slice has.
  /// Either is larger than a slice, and on few ranks larger than the state.
  std::unique_ptr<State> copyAsOne(const Fingerprint& call) const {
    std::unique_ptr<State> whole;
    parts_->together(call, [&] { whole = parts_->slices().model().createAlike(numQubits()); });
    copyAmplitudes(*this, *whole);
    return whole;
  }

  void changeAsOne(const Fingerprint& call, const std::function<void(State&)>& change) {
    const std::unique_ptr<State> whole = copyAsOne(call);
    parts_->together(call, [&] { change(*whole); });
    copyAmplitudes(*whole, *this);
  }

  std::unique_ptr<Distribution> parts_;
};

}  // namespace

std::unique_ptr<State> createSlicedState(std::shared_ptr<const Slicing> slicing, int64_t numQubits,
                                         Precision precision) {
  return std::make_unique<SlicedState>(std::make_unique<Distribution>(std::move(slicing), numQubits, precision));
}

std::unique_ptr<State> createSlicedStateTogether(const std::shared_ptr<const Slicing>& slicing, int64_t numQubits,
                                                 Precision precision) {
  std::unique_ptr<State> state;
  slicing->ranks.together(Fingerprint("create").add(static_cast<uint64_t>(numQubits)),
                          [&] { state = createSlicedState(slicing, numQubits, precision); });
  return state;
}

Distribution& distributionOf(const State& state) {
  const auto* sliced = dynamic_cast<const SlicedState*>(&state);
  requireArgument(sliced != nullptr, "This needs a state that is in slices.");
  return sliced->distribution();
}

}  // namespace ketwork::statevector
