#include "dynamics/cuda/cuda_device.h"

#include <algorithm>
#include <vector>

#include "common/cuda/buffer.h"
#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"

namespace ketwork::dynamics {
namespace {

using cuda::globalThread;
using cuda::globalThreadCount;

/// Passed by value, so a sum needs no upload.
struct Combination {
  Summand summands[kMaxSummands];
  unsigned count;

  template <typename Real>
  __device__ Real at(uint64_t place) const {
    Real sum = 0;
#pragma unroll
    for (unsigned n = 0; n < kMaxSummands; ++n) {
      if (n < count) sum += static_cast<Real>(summands[n].weight) * static_cast<const Real*>(summands[n].data)[place];
    }
    return sum;
  }
};

Combination combinationOf(std::span<const Summand> summands) {
  Combination combination{{}, static_cast<unsigned>(summands.size())};
  std::copy(summands.begin(), summands.end(), combination.summands);
  return combination;
}

__device__ void storeBlockSum(Complex value, Complex* partials) {
  const double re = cuda::blockReduce(value.re);
  const double im = cuda::blockReduce(value.im);
  if (threadIdx.x == 0) partials[blockIdx.x] = {re, im};
}

template <typename Real>
__global__ void combineKernel(Real* out, Combination combination, uint64_t size) {
  for (uint64_t n = globalThread(); n < size; n += globalThreadCount()) out[n] = combination.at<Real>(n);
}

/// Neighbouring threads take neighbouring columns, so they read whole rows of the input together.
template <typename Real>
__global__ void applyKernel(Real* out, MappedState<Real> mapped, uint64_t rows, uint64_t columns, bool accumulates) {
  for (uint64_t n = globalThread(); n < rows * columns; n += globalThreadCount()) {
    const Complex value = mapped.output(n / columns, n % columns);
    Real* first = out + n / columns * mapped.pitch + n % columns;
    const bool isHermitian = mapped.imaginaryPlane == 0;
    *first = (accumulates ? *first : 0) + static_cast<Real>(isHermitian ? value.re + value.im : value.re);
    if (isHermitian) continue;
    Real* second = first + mapped.imaginaryPlane;
    *second = (accumulates ? *second : 0) + static_cast<Real>(value.im);
  }
}

template <typename Real>
__global__ void dotKernel(Complex* partials, uint64_t size, const Real* left, const Real* right, bool isHermitian) {
  Complex sum;
  for (uint64_t n = globalThread(); n < size; n += globalThreadCount()) {
    const Complex conjugated{left[n], isHermitian ? 0 : -left[size + n]};
    sum = sum + conjugated * Complex{right[n], isHermitian ? 0 : right[size + n]};
  }
  storeBlockSum(sum, partials);
}

template <typename Real>
__global__ void errorKernel(Complex* partials, uint64_t size, Combination combination, ErrorScale scale) {
  Complex sum;
  for (uint64_t n = globalThread(); n < size; n += globalThreadCount()) {
    const double before = static_cast<const Real*>(scale.before)[n];
    const double after = static_cast<const Real*>(scale.after)[n];
    const double scaled = combination.at<Real>(n) / (scale.atol + scale.rtol * fmax(fabs(before), fabs(after)));
    sum.re += scaled * scaled;
  }
  storeBlockSum(sum, partials);
}

template <typename Real>
__global__ void traceKernel(Complex* partials, uint64_t size, MappedState<Real> mapped) {
  Complex sum;
  for (uint64_t n = globalThread(); n < size; n += globalThreadCount()) sum = sum + mapped.output(n, n);
  storeBlockSum(sum, partials);
}

struct CudaAction : Action {
  cuda::DeviceBuffer<KroneckerTerm> terms;
  cuda::DeviceBuffer<uint64_t> starts;
  cuda::DeviceBuffer<Entry> entries;
  cuda::DeviceBuffer<double> coefficients;
};

template <typename Real>
class CudaDevice : public Device {
 public:
  explicit CudaDevice(const Layout& layout) : layout_(layout), partials_(stream_, shapeFor(layout.size()).grid.x) {}

  std::unique_ptr<Vector> allocate() override {
    auto vector = std::make_unique<CudaVector>();
    vector->memory = cuda::DeviceBuffer<Real>(stream_, layout_.size());
    vector->memory.zero(stream_);
    vector->data = vector->memory.data();
    vector->gpu = stream_.device();
    stream_.synchronize();
    return vector;
  }

  void write(Vector& vector, std::span<const double> interleaved) override {
    std::vector<Real> planes(layout_.size());
    pack(layout_, interleaved, planes.data());
    static_cast<CudaVector&>(vector).memory.upload(stream_, planes);
    stream_.synchronize();
  }

  void read(const Vector& vector, std::span<double> interleaved) override {
    unpack(layout_, static_cast<const CudaVector&>(vector).memory.download(stream_).data(), interleaved);
  }

  std::unique_ptr<Action> compile(KroneckerSum sum) override {
    auto action = std::make_unique<CudaAction>();
    action->terms = {stream_, std::span<const KroneckerTerm>(sum.terms)};
    action->starts = {stream_, std::span<const uint64_t>(sum.starts)};
    action->entries = {stream_, std::span<const Entry>(sum.entries)};
    action->coefficients = {stream_, size_t{2} * sum.numSlots};
    stream_.synchronize();
    return action;
  }

  void combine(void* out, std::span<const Summand> summands) override {
    cuda::launch(combineKernel<Real>, shapeFor(layout_.size()), stream_, static_cast<Real*>(out),
                 combinationOf(summands), layout_.size());
  }

  void apply(void* out, Action& action, const double* coefficients, const void* in, bool accumulates) override {
    cuda::launch(applyKernel<Real>, shapeFor(uint64_t{layout_.rows} * layout_.columns), stream_,
                 static_cast<Real*>(out), mapped(action, coefficients, in), layout_.rows, layout_.columns, accumulates);
  }

  Complex dot(const void* left, const void* right) override {
    return reduce(dotKernel<Real>, layout_.planeSize(), static_cast<const Real*>(left), static_cast<const Real*>(right),
                  layout_.isHermitian);
  }

  double squaredError(std::span<const Summand> summands, const ErrorScale& scale) override {
    return reduce(errorKernel<Real>, layout_.size(), combinationOf(summands), scale).re;
  }

  Complex trace(Action& action, const double* coefficients, const void* in) override {
    return reduce(traceKernel<Real>, layout_.rows, mapped(action, coefficients, in));
  }

  void finish() override { stream_.synchronize(); }

 private:
  struct CudaVector : Vector {
    cuda::DeviceBuffer<Real> memory;
  };

  /// A small state gets one warp, and not a block of idle threads.
  static cuda::LaunchShape shapeFor(uint64_t count) {
    return cuda::gridStrideShape(count, count <= cuda::kWarpSize ? cuda::kWarpSize : cuda::kDefaultBlockSize);
  }

  MappedState<Real> mapped(Action& action, const double* coefficients, const void* in) {
    auto& sum = static_cast<CudaAction&>(action);
    sum.coefficients.upload(stream_, {coefficients, sum.coefficients.size()});
    const uint64_t imaginaryPlane = layout_.isHermitian ? 0 : layout_.planeSize();
    return {sum.terms.data(),   sum.terms.size(),        sum.starts.data(),
            sum.entries.data(), sum.coefficients.data(), static_cast<const Real*>(in),
            layout_.pitch,      imaginaryPlane};
  }

  /// The host adds up the blocks' sums in order, so the result is the same on every run.
  template <typename Kernel, typename... Arguments>
  Complex reduce(Kernel kernel, uint64_t size, Arguments... arguments) {
    const cuda::LaunchShape shape = shapeFor(size);
    cuda::launch(kernel, shape, stream_, partials_.data(), size, arguments...);
    std::vector<Complex> sums(shape.grid.x);
    partials_.queueDownload(stream_, sums);
    stream_.synchronize();
    Complex total;
    for (const Complex& sum : sums) total = total + sum;
    return total;
  }

  Layout layout_;
  cuda::Stream stream_;
  cuda::DeviceBuffer<Complex> partials_;
};

}  // namespace

std::unique_ptr<Device> makeCudaDevice(const Layout& layout) {
  if (layout.isSingle) return std::make_unique<CudaDevice<float>>(layout);
  return std::make_unique<CudaDevice<double>>(layout);
}

}  // namespace ketwork::dynamics
