#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/progress.h"
#include "statevector/gate.h"
#include "statevector/observable.h"

namespace ketwork::statevector {

enum class Precision { float32, float64 };

using GateList = std::span<const Gate* const>;

struct IndexCount {
  uint64_t index;
  uint64_t count;
};

/// A state vector, wherever its amplitudes live. Qubit 0 is the least significant bit of an index. Callers check
/// their arguments; no result depends on the number of threads.
class State {
 public:
  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  virtual ~State() = default;

  virtual int numQubits() const = 0;
  virtual Precision precision() const = 0;

  size_t bytes() const { return size_t{precision() == Precision::float32 ? 8U : 16U} << numQubits(); }

  /// |0...0> in the same precision and place as this state.
  virtual std::unique_ptr<State> createAlike(int numQubits) const = 0;

  /// Returns to |0...0>.
  virtual void clear() = 0;

  /// Copies a state that `createAlike` relates to this one, and that is no wider; further qubits become |0>.
  virtual void assign(const State& source) = 0;

  /// If it is cancelled, the amplitudes are left undefined.
  virtual void apply(GateList gates, Progress& progress) = 0;

  /// The squared norm of the part with each value of `qubits`, `qubits[0]` the least significant.
  virtual std::vector<double> probabilities(std::span<const int> qubits) const = 0;

  /// Draws indices in proportion to their squared amplitudes. They come back in rising order.
  virtual std::vector<IndexCount> sample(uint64_t shots, uint64_t seed, const Progress& progress) const = 0;

  /// <ψ|P|ψ> for each string, in the order that they were given.
  virtual std::vector<double> expectations(const Observable& observable, const Progress& progress) const = 0;

  /// Copies amplitudes to host memory, interleaved and in the state's precision.
  virtual void read(uint64_t start, uint64_t count, void* destination) const = 0;
};

}  // namespace ketwork::statevector
