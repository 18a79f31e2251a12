#pragma once

#include <span>
#include <vector>

#include "common/code_reader.h"
#include "common/progress.h"
#include "dynamics/device.h"

namespace ketwork::dynamics {

/// What changes from one use of a scheme to the next.
struct Attempt {
  /// By the scheme's numbers for them. The step starts from state 0.
  std::span<void* const> states;
  Action& action;
  /// What the action's coefficients are products of: interleaved, and for each stage in turn.
  const double* sources;
  double length;
  bool knowsFirstSlope;
  double rtol;
  double atol;
};

/// The arithmetic of an explicit Runge-Kutta step, as `StepScheme` in core/dynamics/engine.ts describes it.
class Scheme {
 public:
  /// native/dynamics/commands.ts gives the form.
  explicit Scheme(CodeReader reader);

  size_t numStates() const { return numStates_; }
  /// The length of `Attempt::sources`.
  size_t sourcesSize() const { return 2 * numSources_ * stages_.size(); }
  size_t numErrors() const { return errors_.size(); }

  SquaredErrors run(Device& device, const Attempt& attempt, const Progress& progress);

 private:
  struct Slope {
    size_t state;
    double weight;
  };

  struct Stage {
    size_t input;
    bool isPower;
    size_t slope;
    size_t out;
    size_t base;
    /// Empty if there is no sum.
    std::vector<Slope> slopes;
  };

  size_t readState(CodeReader& reader) const;
  std::vector<Slope> readSlopes(CodeReader& reader) const;
  const double* coefficientsOf(size_t stage, const Attempt& attempt);
  static size_t weigh(std::span<const Slope> slopes, const Attempt& attempt, Summand* summands);

  size_t numStates_;
  size_t result_;
  size_t numSources_;
  std::vector<Stage> stages_;
  std::vector<std::vector<Slope>> errors_;
  /// As in `SlotProducts`.
  std::vector<std::vector<size_t>> slots_;
  std::vector<double> coefficients_;
};

}  // namespace ketwork::dynamics
