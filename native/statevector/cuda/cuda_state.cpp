#include "statevector/cuda/cuda_state.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "common/cuda/device.h"
#include "common/memory.h"
#include "statevector/cuda/kernels.h"
#include "statevector/plan/planner.h"

namespace ketwork::statevector {
namespace {

std::unique_ptr<State> createCudaState(int64_t numQubits, Precision precision, int device);

/// Every method waits for its work, so a failure is reported by the call that caused it.
template <typename Real>
class CudaState final : public State {
 public:
  CudaState(int numQubits, int device)
      : numQubits_(numQubits),
        workspace_(gpu::Workspace::of(device)),
        buffer_(stream(), size_t{1} << std::max(numQubits, gpu::kWarpQubits)) {
    startFromZero();
  }

  int numQubits() const override { return numQubits_; }
  Precision precision() const override { return sizeof(Real) == 4 ? Precision::float32 : Precision::float64; }

  std::unique_ptr<State> createAlike(int numQubits) const override {
    return createCudaState(numQubits, precision(), stream().device());
  }

  void clear() override { startFromZero(); }

  void assign(const State& source) override {
    const auto& from = dynamic_cast<const CudaState&>(source);
    if (touched_ > from.touched_) buffer_.zero(stream());
    touched_ = from.touched_;
    // No index past the mask itself can hold anything.
    buffer_.copyFrom(stream(), from.buffer_, touched_ + 1);
    stream().synchronize();
  }

  // The host plans one pass while the GPU runs the one before.
  void apply(GateList gates, Progress& progress) override {
    Planner planner(gates, std::max(numQubits_, gpu::kWarpQubits), touched_, gpu::kGeometry<Real>, fusionLimits());
    while (const std::optional<Pass> pass = planner.next()) {
      progress.throwIfCancelled();
      touched_ = planner.touched();
      if (pass->wideGate != nullptr) {
        gpu::applyWideGate(vector(), *pass->wideGate);
      } else {
        gpu::runTiles(vector(), gpu::compileTileProgram<Real>(*pass));
      }
      progress.report(planner.fractionPlanned());
    }
    stream().synchronize();
  }

  void confine(Mask qubits) override { touched_ &= qubits; }

  void permute(const Permutation& permutation) override {
    touched_ |= maskOf(permutation.targets);
    gpu::permuteAmplitudes(vector(), permutation);
    stream().synchronize();
  }

  std::vector<double> marginal(std::span<const int> qubits, Controls mask) const override {
    return gpu::marginalProbabilities(vector(), qubits, mask);
  }

  std::array<double, 2> parityWeights(Mask qubits) const override { return gpu::sumByParity(vector(), qubits); }

  std::vector<Complex> densityMatrix(std::span<const int> qubits) const override {
    return gpu::partialTrace(vector(), qubits);
  }

  Complex innerProduct(const State& ket) const override { return gpu::braKet(vector(), beside(ket)); }

  std::vector<IndexCount> sample(uint64_t shots, uint64_t seed, const Progress& progress) const override {
    return gpu::sampleIndices(vector(), numQubits(), shots, seed, progress);
  }

  std::vector<uint64_t> locate(std::span<const Place> places, int blockQubits) const override {
    return gpu::locatePlaces(vector(), places, blockQubits);
  }

  std::vector<double> expectations(const Observable& observable, const Progress& progress) const override {
    return gpu::pauliElements(vector(), vector(), observable, progress);
  }

  std::vector<double> matrixElements(const State& ket, const Observable& observable,
                                     const Progress& progress) const override {
    return gpu::pauliElements(vector(), beside(ket), observable, progress);
  }

  double maskedElement(const State& ket, PauliString string, Controls mask) const override {
    return gpu::maskedPauliElement(vector(), beside(ket), string, mask);
  }

  void assignTimeDerivative(const PauliSum& hamiltonian, const State& ket, const Progress& progress) override {
    progress.throwIfCancelled();
    // What it held before stays in the mask, so that it is overwritten.
    touched_ |= beside(ket).touched;
    for (const Observable::Group& group : hamiltonian.strings.groups()) touched_ |= group.flips;
    gpu::computeTimeDerivative(vector(), hamiltonian, beside(ket));
    stream().synchronize();
  }

  void read(uint64_t start, uint64_t count, void* destination) const override {
    gpu::Turn(*workspace_).staging().download(buffer_, std::span(static_cast<Amplitude*>(destination), count), start);
  }

  void gather(const View& view, uint64_t start, uint64_t count, void* destination) const override {
    gpu::gatherAmplitudes(vector(), view, start, std::span(static_cast<Amplitude*>(destination), count));
  }

  void scatter(const View& view, uint64_t start, uint64_t count, const void* source) override {
    touched_ |= maskOf(view.qubits) | view.fixed;
    gpu::scatterAmplitudes(vector(), view, start, std::span(static_cast<const Amplitude*>(source), count));
    stream().synchronize();
  }

  void pack(const View& view, uint64_t start, uint64_t count, void* destination) const override {
    gpu::packAmplitudes(vector(), view, start, std::span(static_cast<Amplitude*>(destination), count));
    stream().synchronize();
  }

  void unpack(const View& view, uint64_t start, uint64_t count, const void* source) override {
    touched_ |= maskOf(view.qubits) | view.fixed;
    gpu::unpackAmplitudes(vector(), view, start, std::span(static_cast<const Amplitude*>(source), count));
    stream().synchronize();
  }

  void lend(const std::function<void(const Loan&)>& borrower) override {
    touched_ = lowBits(numQubits_);
    const cuda::DeviceScope scope(stream().device());
    borrower({buffer_.data(), stream().device(), stream().get()});
    stream().synchronize();
  }

 private:
  using Amplitude = gpu::Amplitude<Real>;

  const cuda::Stream& stream() const { return workspace_->stream(); }
  gpu::DeviceVector<Real> vector() const { return {*workspace_, buffer_.data(), touched_}; }

  gpu::DeviceVector<Real> beside(const State& state) const {
    const auto& other = dynamic_cast<const CudaState&>(state);
    requireArgument(other.workspace_ == workspace_, "The two states must be on the same GPU.");
    return other.vector();
  }

  void startFromZero() {
    const Amplitude one{1, 0};
    buffer_.zero(stream());
    buffer_.upload(stream(), {&one, 1});
    touched_ = 0;
    stream().synchronize();
  }

  int numQubits_;
  std::shared_ptr<gpu::Workspace> workspace_;
  cuda::DeviceBuffer<Amplitude> buffer_;
  Mask touched_ = 0;
};

std::unique_ptr<State> createCudaState(int64_t numQubits, Precision precision, int device) {
  const bool isSingle = precision == Precision::float32;
  const double bytes = static_cast<double>(amplitudeBytes(precision)) * std::exp2(static_cast<double>(numQubits));
  const auto free = static_cast<double>(cuda::freeDeviceMemory(device));
  if (bytes > free) {
    throw Error("OUT_OF_MEMORY", "A state vector of " + std::to_string(numQubits) + " qubits needs " +
                                     formatBytes(bytes) + ", and GPU " + std::to_string(device) + " has " +
                                     formatBytes(free) + " free. Use fewer qubits or the CPU" +
                                     (isSingle ? "." : ", or halve it with the option precision: \"single\"."));
  }
  if (isSingle) return std::make_unique<CudaState<float>>(static_cast<int>(numQubits), device);
  return std::make_unique<CudaState<double>>(static_cast<int>(numQubits), device);
}

}  // namespace

Engine cudaEngine() {
  return {.memory = [](int device) { return static_cast<double>(cuda::totalDeviceMemory(device)); },
          .createState = createCudaState,
          .dealtBlockQubits = gpu::kDealtBlockQubits};
}

}  // namespace ketwork::statevector
