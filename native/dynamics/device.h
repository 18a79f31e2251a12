#pragma once

#include <array>
#include <memory>
#include <span>

#include "dynamics/kronecker.h"
#include "dynamics/layout.h"

namespace ketwork::dynamics {

/// A state's memory, which only its device can follow.
struct Vector {
  virtual ~Vector() = default;
  void* data = nullptr;
  /// The GPU that holds it; -1 on the host.
  int gpu = -1;
};

/// A `KroneckerSum`, as its device has prepared it.
struct Action {
  virtual ~Action() = default;
  uint32_t numSlots = 0;
};

struct Summand {
  const void* data;
  double weight;
};

/// Each real of an error counts in units of `atol + rtol * max(|before|, |after|)`.
struct ErrorScale {
  const void* before;
  const void* after;
  double rtol;
  double atol;
};

/// The most summands in one call.
constexpr size_t kMaxSummands = 16;

/// The most errors in one `Sequel`.
constexpr size_t kMaxErrors = 2;

/// What an integrator does once it has a slope: a combination, unless `out` is null, and then the errors.
struct Sequel {
  void* out = nullptr;
  std::span<const Summand> summands = {};
  std::span<const std::span<const Summand>> errors = {};
  ErrorScale scale = {};
};

using SquaredErrors = std::array<double, kMaxErrors>;

/// The arithmetic on states of one layout. Coefficients are interleaved, one for each slot.
class Device {
 public:
  virtual ~Device() = default;

  /// Zeros.
  virtual std::unique_ptr<Vector> allocate() = 0;
  virtual void write(Vector& vector, std::span<const double> interleaved) = 0;
  virtual void read(const Vector& vector, std::span<double> interleaved) = 0;
  virtual std::unique_ptr<Action> compile(KroneckerSum sum) = 0;

  /// `out` may be among the summands.
  virtual void combine(void* out, std::span<const Summand> summands) = 0;
  /// `out` is not `in`.
  virtual void apply(void* out, Action& action, const double* coefficients, const void* in, bool accumulates) = 0;
  /// Conjugates `left`.
  virtual Complex dot(const void* left, const void* right) = 0;
  /// The sum of the squares of a combination's scaled reals.
  virtual double squaredError(std::span<const Summand> summands, const ErrorScale& scale) = 0;
  /// The trace of the action's result.
  virtual Complex trace(Action& action, const double* coefficients, const void* in) = 0;
  /// Waits for what was started.
  virtual void finish() {}

  /// An action and its sequel, which does not write to `in` either. A device may do both in one pass.
  virtual SquaredErrors applyThen(void* out, Action& action, const double* coefficients, const void* in,
                                  const Sequel& sequel) {
    apply(out, action, coefficients, in, false);
    return follow(sequel);
  }

  SquaredErrors follow(const Sequel& sequel) {
    if (sequel.out != nullptr) combine(sequel.out, sequel.summands);
    SquaredErrors squares{};
    for (size_t n = 0; n < sequel.errors.size(); ++n) squares[n] = squaredError(sequel.errors[n], sequel.scale);
    return squares;
  }
};

using DeviceFactory = std::unique_ptr<Device> (*)(const Layout&);

}  // namespace ketwork::dynamics
