#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "statevector/state.h"

// What `ketwork/statevector` does, on the states of any engine. A lone state vector is a batch of one.
namespace ketwork::statevector {

enum class InitialState { zero, uniform, ghz, w };

/// One or more states of the same width, precision and place.
class Batch {
 public:
  Batch(const Engine& engine, int64_t numQubits, Precision precision, size_t size);
  explicit Batch(std::unique_ptr<State> only) { members_.push_back(std::move(only)); }

  size_t size() const { return members_.size(); }
  int numQubits() const { return members_[0]->numQubits(); }
  Precision precision() const { return members_[0]->precision(); }
  size_t bytes() const { return size() * members_[0]->bytes(); }
  State& operator[](size_t member) const { return *members_[member]; }

  /// Threads share the members if there are enough of them, and otherwise the work on each.
  void forEach(const std::function<void(State& state, size_t member)>& visit) const;

  /// Joins what `compute(state, member)` gives for each member, which is `width` numbers.
  template <typename Compute>
  std::vector<double> collect(size_t width, Compute compute) const {
    std::vector<double> all(size() * width);
    forEach([&](State& state, size_t member) {
      const auto own = compute(state, member);
      std::copy(own.begin(), own.end(), all.begin() + static_cast<ptrdiff_t>(member * width));
    });
    return all;
  }

 private:
  std::vector<std::unique_ptr<State>> members_;
};

void applyAll(State& state, std::span<const Gate> gates, Progress& progress);

void initialize(State& state, InitialState kind);

/// Square matrices on the same qubits, the first qubit the least significant.
class MatrixObservables {
 public:
  /// `entries` has the matrices one after another, row-major and interleaved.
  MatrixObservables(std::vector<int> qubits, std::span<const double> entries);

  size_t size() const { return entries_.size() >> (2 * qubits_.size()); }

  /// <ψ|M|ψ> for each, interleaved, from one pass over the state.
  std::vector<double> expectations(const State& state) const;

 private:
  std::vector<int> qubits_;
  std::vector<Complex> entries_;
  bool areDiagonal_ = true;
};

}  // namespace ketwork::statevector
