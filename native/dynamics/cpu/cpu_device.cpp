#include "dynamics/cpu/cpu_device.h"

#include <algorithm>
#include <optional>

#include "common/memory.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "dynamics/cpu/kernels.h"

namespace ketwork::dynamics {
namespace {

/// About this many reals are one thread's piece of work.
constexpr size_t kPieceSize = size_t{1} << 13;
/// Pieces begin at multiples of this many rows, which is whole panels and whole squares of a transposition.
constexpr size_t kRowGrain = 16;

struct CpuVector : Vector {
  ZeroedBuffer memory;
};

struct CpuAction : Action {
  KroneckerSum sum;
  /// Made on first use, since an observable of a density matrix needs none.
  std::optional<Plan> plan;
};

class CpuDevice : public Device {
 public:
  explicit CpuDevice(const Layout& layout)
      : layout_(layout),
        kernels_(KETWORK_PICK_SIMD(kernelsFor)(layout.isSingle)),
        pieceRows_((kPieceSize / layout.pitch / kRowGrain + 1) * kRowGrain),
        partials_(dividedUp(layout.rows, pieceRows_)) {}

  std::unique_ptr<Vector> allocate() override {
    requireMemory(static_cast<double>(layout_.bytes()), "One more state of this system",
                  "Use fewer levels, single precision, a smaller `maxBatchSize` or an integrator with fewer stages.");
    // States start at different offsets within a page, or a sum over many would use a single set of each cache.
    const size_t offset = layout_.size() < kPieceSize ? 0 : allocations_++ % 16 * 17 * 4 * kAlignment;
    auto vector = std::make_unique<CpuVector>();
    vector->memory = ZeroedBuffer(layout_.bytes() + offset);
    vector->data = vector->memory.as<std::byte>() + offset;
    return vector;
  }

  void write(Vector& vector, std::span<const double> interleaved) override { pack(layout_, interleaved, vector.data); }

  void read(const Vector& vector, std::span<double> interleaved) override { unpack(layout_, vector.data, interleaved); }

  std::unique_ptr<Action> compile(KroneckerSum sum) override {
    auto action = std::make_unique<CpuAction>();
    action->sum = std::move(sum);
    return action;
  }

  void combine(void* out, std::span<const Summand> summands) override {
    forEachPiece([&](size_t firstRow, size_t endRow) {
      for (size_t plane = 0; plane < layout_.planes(); ++plane) {
        kernels_.combine(out, summands, placeOf(plane, firstRow), placeOf(plane, endRow));
      }
    });
  }

  void apply(void* out, Action& action, const double* coefficients, const void* in, bool accumulates) override {
    auto& prepared = static_cast<CpuAction&>(action);
    if (!prepared.plan) prepared.plan = makePlan(prepared.sum, layout_, kernels_.vectorBytes);
    const Plan& plan = *prepared.plan;
    const size_t numChannels = 2 * action.numSlots;
    channels_.resize(layout_.planes() * numChannels);
    if (layout_.isHermitian) {
      setChannels(0, action, coefficients, in, {transposed(in), 1});
    } else {
      setChannels(0, action, coefficients, in, {planeOf(in, 1), -1});
      setChannels(numChannels, action, coefficients, planeOf(in, 1), {in, 1});
    }
    forEachPiece([&](size_t firstRow, size_t endRow) {
      for (size_t plane = 0; plane < layout_.planes(); ++plane) {
        void* target = static_cast<std::byte*>(out) + placeOf(plane, 0) * layout_.realBytes();
        kernels_.apply({plan, layout_, &channels_[plane * numChannels], target, accumulates}, firstRow, endRow);
      }
    });
  }

  Complex dot(const void* left, const void* right) override {
    return sumOverPieces([&](size_t firstRow, size_t endRow) {
      return kernels_.dot(left, right, imaginaryPlane(), placeOf(0, firstRow), placeOf(0, endRow));
    });
  }

  double squaredError(std::span<const Summand> summands, const ErrorScale& scale) override {
    const auto ofPiece = [&](size_t firstRow, size_t endRow) {
      Complex sum;
      for (size_t plane = 0; plane < layout_.planes(); ++plane) {
        sum.re += kernels_.squaredError(summands, scale, placeOf(plane, firstRow), placeOf(plane, endRow));
      }
      return sum;
    };
    return sumOverPieces(ofPiece).re;
  }

  Complex trace(Action& action, const double* coefficients, const void* in) override {
    const KroneckerSum& sum = static_cast<CpuAction&>(action).sum;
    if (layout_.isSingle) return traceAs(sum, coefficients, static_cast<const float*>(in));
    return traceAs(sum, coefficients, static_cast<const double*>(in));
  }

 private:
  size_t placeOf(size_t plane, size_t row) const { return (plane * layout_.rows + row) * layout_.pitch; }
  size_t imaginaryPlane() const { return layout_.isHermitian ? 0 : layout_.planeSize(); }

  const void* planeOf(const void* state, size_t plane) const {
    return static_cast<const std::byte*>(state) + placeOf(plane, 0) * layout_.realBytes();
  }

  template <typename Body>
  void forEachPiece(const Body& body) {
    if (partials_.size() == 1) return body(0, layout_.rows);
    parallelFor(partials_.size(), [&](size_t piece) {
      body(piece * pieceRows_, std::min<size_t>((piece + 1) * pieceRows_, layout_.rows));
    });
  }

  template <typename Body>
  Complex sumOverPieces(const Body& body) {
    forEachPiece([&](size_t firstRow, size_t endRow) { partials_[firstRow / pieceRows_] = body(firstRow, endRow); });
    Complex total;
    for (const Complex& partial : partials_) total = total + partial;
    return total;
  }

  const void* transposed(const void* in) {
    if (!transposed_) transposed_ = allocate();
    forEachPiece(
        [&](size_t firstRow, size_t endRow) { kernels_.transpose(layout_, transposed_->data, in, firstRow, endRow); });
    return transposed_->data;
  }

  /// The real part of a channel's factor goes to the plane `same`, and the imaginary part to `other`.
  void setChannels(size_t first, const Action& action, const double* coefficients, const void* same, Summand other) {
    for (size_t index = 0; index < 2 * action.numSlots; ++index) {
      const double* coefficient = coefficients + index / 2 * 2;
      const double re = index % 2 == 0 ? coefficient[0] : -coefficient[1];
      const double im = index % 2 == 0 ? coefficient[1] : coefficient[0];
      Channel& channel = channels_[first + index];
      channel.count = 0;
      if (re != 0) channel.planes[channel.count++] = {same, re};
      if (im != 0) channel.planes[channel.count++] = {other.data, other.weight * im};
    }
  }

  template <typename Real>
  Complex traceAs(const KroneckerSum& sum, const double* coefficients, const Real* in) const {
    const MappedState<Real> mapped{sum.terms.data(),   sum.terms.size(), sum.starts.data(),
                                   sum.entries.data(), coefficients,     in,
                                   layout_.pitch,      imaginaryPlane()};
    Complex total;
    for (size_t n = 0; n < layout_.rows; ++n) total = total + mapped.output(n, n);
    return total;
  }

  Layout layout_;
  Kernels kernels_;
  size_t pieceRows_;
  std::vector<Complex> partials_;
  std::vector<Channel> channels_;
  std::unique_ptr<Vector> transposed_;
  size_t allocations_ = 0;
};

}  // namespace

std::unique_ptr<Device> makeCpuDevice(const Layout& layout) {
  return std::make_unique<CpuDevice>(layout);
}

}  // namespace ketwork::dynamics
