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
/// A state of at most this many elements is quicker under a flat map.
constexpr size_t kMaxFlatElements = 32;

/// One piece's share of a complex number or of a sequel's errors.
using Partial = std::array<double, 2>;

struct CpuVector : Vector {
  ZeroedBuffer memory;
};

struct CpuAction : Action {
  KroneckerSum sum;
  /// Made on first use, since an observable of a density matrix needs none.
  std::optional<Plan> plan;
  std::optional<ColumnMap> flatMap;
};

class CpuDevice : public Device {
 public:
  explicit CpuDevice(const Layout& layout)
      : layout_(layout),
        kernels_(KETWORK_PICK_SIMD(kernelsFor)(layout.isSingle)),
        pieceRows_((kPieceSize / layout.pitch / kRowGrain + 1) * kRowGrain),
        isFlat_(size_t{layout.rows} * layout.columns <= kMaxFlatElements),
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
    if (isFlat_) return applyFlat(out, prepared, coefficients, in, accumulates);
    prepare(prepared, coefficients, in);
    forEachPiece([&](size_t firstRow, size_t endRow) {
      for (size_t plane = 0; plane < layout_.planes(); ++plane) {
        kernels_.apply(passOf(out, prepared, plane, accumulates), firstRow, endRow);
      }
    });
  }

  /// The sequel takes each panel of the result while that is still in the cache.
  SquaredErrors applyThen(void* out, Action& action, const double* coefficients, const void* in,
                          const Sequel& sequel) override {
    auto& prepared = static_cast<CpuAction&>(action);
    if (isFlat_) {
      applyFlat(out, prepared, coefficients, in, false);
      SquaredErrors squares{};
      followWithin(sequel, 0, layout_.size(), squares);
      return squares;
    }
    prepare(prepared, coefficients, in);
    return sumOverPieces([&](size_t firstRow, size_t endRow) {
      SquaredErrors squares{};
      for (size_t plane = 0; plane < layout_.planes(); ++plane) {
        for (size_t row = firstRow; row < endRow; row += kPanelRows) {
          const size_t end = std::min(row + kPanelRows, endRow);
          kernels_.apply(passOf(out, prepared, plane, false), row, end);
          followWithin(sequel, placeOf(plane, row), placeOf(plane, end), squares);
        }
      }
      return squares;
    });
  }

  Complex dot(const void* left, const void* right) override {
    const auto [re, im] = sumOverPieces([&](size_t firstRow, size_t endRow) {
      const Complex sum = kernels_.dot(left, right, imaginaryPlane(), placeOf(0, firstRow), placeOf(0, endRow));
      return Partial{sum.re, sum.im};
    });
    return {re, im};
  }

  double squaredError(std::span<const Summand> summands, const ErrorScale& scale) override {
    const auto ofPiece = [&](size_t firstRow, size_t endRow) {
      Partial sum{};
      for (size_t plane = 0; plane < layout_.planes(); ++plane) {
        sum[0] += kernels_.squaredError(summands, scale, placeOf(plane, firstRow), placeOf(plane, endRow));
      }
      return sum;
    };
    return sumOverPieces(ofPiece)[0];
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
  Partial sumOverPieces(const Body& body) {
    forEachPiece([&](size_t firstRow, size_t endRow) { partials_[firstRow / pieceRows_] = body(firstRow, endRow); });
    Partial total{};
    for (const Partial& partial : partials_) total = {total[0] + partial[0], total[1] + partial[1]};
    return total;
  }

  void applyFlat(void* out, CpuAction& action, const double* coefficients, const void* in, bool accumulates) const {
    if (!action.flatMap) action.flatMap = makeFlatMap(action.sum, layout_, kernels_.vectorBytes);
    if (!accumulates) kernels_.combine(out, {}, 0, layout_.size());
    kernels_.addFlat(out, *action.flatMap, coefficients, in);
  }

  /// Sets up all that the planes of one use of an action share.
  void prepare(CpuAction& action, const double* coefficients, const void* in) {
    if (!action.plan) action.plan = makePlan(action.sum, layout_, kernels_.vectorBytes);
    const size_t numChannels = 2 * action.numSlots;
    channels_.resize(layout_.planes() * numChannels);
    if (layout_.isHermitian) {
      setChannels(0, action, coefficients, in, {transposed(in), 1});
    } else {
      setChannels(0, action, coefficients, in, {planeOf(in, 1), -1});
      setChannels(numChannels, action, coefficients, planeOf(in, 1), {in, 1});
    }
  }

  PlanePass passOf(void* out, const CpuAction& action, size_t plane, bool accumulates) const {
    void* target = static_cast<std::byte*>(out) + placeOf(plane, 0) * layout_.realBytes();
    return {*action.plan, layout_, &channels_[plane * 2 * action.numSlots], target, accumulates};
  }

  void followWithin(const Sequel& sequel, size_t begin, size_t end, SquaredErrors& squares) const {
    if (sequel.out != nullptr) kernels_.combine(sequel.out, sequel.summands, begin, end);
    for (size_t n = 0; n < sequel.errors.size(); ++n) {
      squares[n] += kernels_.squaredError(sequel.errors[n], sequel.scale, begin, end);
    }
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
  bool isFlat_;
  std::vector<Partial> partials_;
  std::vector<Channel> channels_;
  std::unique_ptr<Vector> transposed_;
  size_t allocations_ = 0;
};

}  // namespace

std::unique_ptr<Device> makeCpuDevice(const Layout& layout) {
  return std::make_unique<CpuDevice>(layout);
}

}  // namespace ketwork::dynamics
