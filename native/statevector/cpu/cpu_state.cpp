#include "statevector/cpu/cpu_state.h"

#include <array>
#include <cmath>
#include <cstring>
#include <string>

#include "common/machine_limits.h"
#include "common/populate.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "statevector/cpu/apply.h"
#include "statevector/cpu/pauli_sums.h"
#include "statevector/cpu/products.h"
#include "statevector/cpu/readout.h"
#include "statevector/cpu/rearrange.h"

namespace ketwork::statevector {
namespace {

template <typename Real>
class CpuState final : public State {
 public:
  explicit CpuState(int numQubits) : numQubits_(numQubits), amplitudes_(numQubits) {
    if (amplitudes_.buffer.bytes() >= kHugePage) populate(amplitudes_.buffer, std::array<size_t, 1>{0});
    setFirstAmplitude();
  }

  int numQubits() const override { return numQubits_; }
  Precision precision() const override { return sizeof(Real) == 4 ? Precision::float32 : Precision::float64; }

  std::unique_ptr<State> createAlike(int numQubits) const override { return createCpuState(numQubits, precision()); }

  void clear() override {
    forEachChunk([&](size_t chunk) { eraseChunk(chunk); });
    amplitudes_.touched = 0;
    setFirstAmplitude();
  }

  void assign(const State& source) override {
    const Amplitudes<Real>& from = dynamic_cast<const CpuState&>(source).amplitudes_;
    amplitudes_.touched |= from.touched;
    forEachChunk([&](size_t chunk) {
      if (chunk >= from.occupied.size() || from.occupied[chunk] == 0) return eraseChunk(chunk);
      std::memcpy(amplitudes_.data() + chunk * kChunkSize, from.data() + chunk * kChunkSize, kChunkBytes);
      amplitudes_.occupied[chunk] = 1;
    });
    amplitudes_.touched = from.touched;
  }

  void apply(GateList gates, Progress& progress) override { applyGates(amplitudes_, gates, fusionLimits(), progress); }

  void confine(Mask qubits) override { amplitudes_.touched &= qubits; }

  void permute(const Permutation& permutation) override { permuteAmplitudes(amplitudes_, permutation); }

  std::vector<double> marginal(std::span<const int> qubits, Controls mask) const override {
    return marginalProbabilities(amplitudes_, qubits, mask);
  }

  std::array<double, 2> parityWeights(Mask qubits) const override { return sumByParity(amplitudes_, qubits); }

  std::vector<Complex> densityMatrix(std::span<const int> qubits) const override {
    return partialTrace(amplitudes_, qubits);
  }

  Complex innerProduct(const State& ket) const override {
    return braKet(amplitudes_, dynamic_cast<const CpuState&>(ket).amplitudes_);
  }

  std::vector<IndexCount> sample(uint64_t shots, uint64_t seed, const Progress& progress) const override {
    return sampleIndices(amplitudes_, shots, seed, progress);
  }

  std::vector<double> expectations(const Observable& observable, const Progress& progress) const override {
    return pauliElements(amplitudes_, amplitudes_, observable, progress);
  }

  std::vector<double> matrixElements(const State& ket, const Observable& observable,
                                     const Progress& progress) const override {
    return pauliElements(amplitudes_, dynamic_cast<const CpuState&>(ket).amplitudes_, observable, progress);
  }

  double maskedElement(const State& ket, PauliString string, Controls mask) const override {
    return maskedPauliElement(amplitudes_, dynamic_cast<const CpuState&>(ket).amplitudes_, string, mask);
  }

  void assignTimeDerivative(const PauliSum& hamiltonian, const State& ket, const Progress& progress) override {
    computeTimeDerivative(amplitudes_, hamiltonian, dynamic_cast<const CpuState&>(ket).amplitudes_, progress);
  }

  void read(uint64_t start, uint64_t count, void* destination) const override {
    std::copy_n(amplitudes_.data() + start, count, static_cast<std::complex<Real>*>(destination));
  }

  void gather(const View& view, uint64_t start, uint64_t count, void* destination) const override {
    gatherAmplitudes(amplitudes_, view, start, std::span(static_cast<std::complex<Real>*>(destination), count));
  }

  void scatter(const View& view, uint64_t start, uint64_t count, const void* source) override {
    scatterAmplitudes(amplitudes_, view, start, std::span(static_cast<const std::complex<Real>*>(source), count));
  }

  void lend(const std::function<void(const Loan&)>& borrower) override {
    amplitudes_.occupy(0, lowBits(numQubits_));
    borrower({amplitudes_.data()});
  }

 private:
  static constexpr size_t kChunkSize = Amplitudes<Real>::kChunkSize;

  void setFirstAmplitude() {
    amplitudes_.data()[0] = 1;
    amplitudes_.occupied[0] = 1;
  }

  void eraseChunk(size_t chunk) {
    if (amplitudes_.occupied[chunk] == 0) return;
    std::fill_n(amplitudes_.data() + chunk * kChunkSize, kChunkSize, 0);
    amplitudes_.occupied[chunk] = 0;
  }

  /// Visits, in parallel, at least the chunks that can be occupied.
  template <typename Visit>
  void forEachChunk(Visit visit) const {
    constexpr size_t kChunksInTask = 4096;
    const size_t numChunks = amplitudes_.touched / kChunkSize + 1;
    parallelFor(dividedUp(numChunks, kChunksInTask), [&](size_t task) {
      const size_t end = std::min(numChunks, (task + 1) * kChunksInTask);
      for (size_t chunk = task * kChunksInTask; chunk < end; ++chunk) visit(chunk);
    });
  }

  int numQubits_;
  Amplitudes<Real> amplitudes_;
};

}  // namespace

std::unique_ptr<State> createCpuState(int64_t numQubits, Precision precision) {
  const bool isSingle = precision == Precision::float32;
  const double bytes = (isSingle ? 8 : 16) * std::exp2(static_cast<double>(numQubits));
  if (!fitsInMemory(bytes)) {
    requireMemory(bytes, "A state vector of " + std::to_string(numQubits) + " qubits",
                  isSingle ? "Use fewer qubits, or another backend."
                           : "Use fewer qubits or another backend, or halve it with the option precision: \"single\".");
  }
  if (isSingle) return std::make_unique<CpuState<float>>(static_cast<int>(numQubits));
  return std::make_unique<CpuState<double>>(static_cast<int>(numQubits));
}

Engine cpuEngine() {
  return {.memory = [](int /*device*/) { return static_cast<double>(totalMemory()); },
          .createState = [](int64_t numQubits, Precision precision,
                            int /*device*/) { return createCpuState(numQubits, precision); },
          .isOnHost = true};
}

}  // namespace ketwork::statevector
