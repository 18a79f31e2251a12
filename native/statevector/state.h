#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "common/progress.h"
#include "statevector/gate.h"
#include "statevector/observable.h"
#include "statevector/view.h"

namespace ketwork::statevector {

enum class Precision { float32, float64 };

constexpr size_t amplitudeBytes(Precision precision) {
  return precision == Precision::float32 ? 8 : 16;
}

struct IndexCount {
  uint64_t index;
  uint64_t count;
};

/// How far gates may be multiplied together before they are applied.
struct FusionLimits {
  /// The qubits of a product of matrices; at most `kMaxMixedQubits`.
  int matrixQubits = 4;
  /// On a state with fewer qubits, multiplying two matrices takes longer than applying both.
  int stateQubits = 14;
  /// The qubits to which a table of diagonal gates may grow.
  int diagonalQubits = kMaxQubits;
};

/// Wherever `controls` allow, the amplitude whose `targets` spell `n` becomes `factors[n]` times the one whose
/// `targets` spelt `sources[n]`.
struct Permutation {
  std::vector<int> targets;
  std::vector<uint32_t> sources;
  std::vector<Complex> factors;
  Controls controls;
};

/// A place in the running sum of squared amplitudes: `weight` past the beginning of the block at index `start`.
struct Place {
  uint64_t start;
  double weight;
};

/// Where a state's amplitudes are, for code that works on them in place.
struct Loan {
  void* amplitudes;
  /// The GPU, or -1 for host memory.
  int device = -1;
  /// The `cudaStream_t` that orders work on them.
  void* stream = nullptr;
  /// How many of the highest qubits are left out, because their other values are on other ranks.
  int rankQubits = 0;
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

  /// In this process.
  virtual size_t bytes() const { return amplitudeBytes(precision()) << numQubits(); }

  /// Whether every rank must make the same calls in the same order, on this state and on all that are alike.
  virtual bool isCollective() const { return false; }

  const FusionLimits& fusionLimits() const { return fusionLimits_; }
  void limitFusion(const FusionLimits& limits) { fusionLimits_ = limits; }

  /// A promise that every qubit outside `qubits` is |0>, which spares the engine work.
  virtual void confine(Mask /*qubits*/) {}

  /// |0...0> in the same precision and place as this state.
  virtual std::unique_ptr<State> createAlike(int numQubits) const = 0;

  /// Returns to |0...0>.
  virtual void clear() = 0;

  /// Copies a state that `createAlike` relates to this one, and that is no wider; further qubits become |0>.
  virtual void assign(const State& source) = 0;

  /// If it is cancelled, the amplitudes are left undefined.
  virtual void apply(GateList gates, Progress& progress) = 0;

  /// For any number of targets, without a second state.
  virtual void permute(const Permutation& permutation) = 0;

  /// The squared norm of the part that `mask` allows, for each value of `qubits`, `qubits[0]` the least significant.
  virtual std::vector<double> marginal(std::span<const int> qubits, Controls mask) const = 0;

  std::vector<double> probabilities(std::span<const int> qubits) const { return marginal(qubits, {}); }

  /// The squared norms of the parts with an even and an odd number of ones on `qubits`. An empty part gives exactly 0.
  virtual std::array<double, 2> parityWeights(Mask qubits) const = 0;

  /// |ψ><ψ| with all but `qubits` traced out: row-major, `qubits[0]` the least significant, and not normalized.
  virtual std::vector<Complex> densityMatrix(std::span<const int> qubits) const = 0;

  /// <this|ket>, for a state of the same width that `createAlike` relates to this one.
  virtual Complex innerProduct(const State& ket) const = 0;

  /// Draws indices in proportion to their squared amplitudes. They come back in rising order.
  virtual std::vector<IndexCount> sample(uint64_t shots, uint64_t seed, const Progress& progress) const = 0;

  /// The size of block that suits `locate`.
  virtual int samplingBlockQubits() const { return std::min(numQubits(), Observable::kBlockQubits); }

  /// For each place, the first index at which the sum from the beginning of its block exceeds its weight, or else the
  /// block's last nonzero amplitude. Blocks have 2^`blockQubits` amplitudes, and places come in rising order. Unless an
  /// engine has a better way, it reads each block that has a place.
  virtual std::vector<uint64_t> locate(std::span<const Place> places, int blockQubits) const;

  /// <ψ|P|ψ> for each string, in the order that they were given.
  virtual std::vector<double> expectations(const Observable& observable, const Progress& progress) const = 0;

  /// Re <this|P|ket> for each string. Here and below, `ket` is another state that `innerProduct` would take.
  virtual std::vector<double> matrixElements(const State& ket, const Observable& observable,
                                             const Progress& progress) const = 0;

  /// Re <this|P|ket>, from only the amplitudes of `ket` that `mask` allows.
  virtual double maskedElement(const State& ket, PauliString string, Controls mask) const = 0;

  /// Becomes -iH|ket>.
  virtual void assignTimeDerivative(const PauliSum& hamiltonian, const State& ket, const Progress& progress) = 0;

  /// Copies amplitudes to host memory, interleaved and in the state's precision.
  virtual void read(uint64_t start, uint64_t count, void* destination) const = 0;

  /// `read`, for a range of the elements of a view.
  virtual void gather(const View& view, uint64_t start, uint64_t count, void* destination) const = 0;

  /// The inverse of `gather`.
  virtual void scatter(const View& view, uint64_t start, uint64_t count, const void* source) = 0;

  /// `gather` and `scatter` for an array in the same kind of memory as the state, such as a `Loan` of one alike.
  virtual void pack(const View& view, uint64_t start, uint64_t count, void* destination) const {
    gather(view, start, count, destination);
  }
  virtual void unpack(const View& view, uint64_t start, uint64_t count, const void* source) {
    scatter(view, start, count, source);
  }

  /// `borrower` may change any amplitude. What it queues on the stream is done when this returns.
  virtual void lend(const std::function<void(const Loan&)>& borrower) = 0;

 private:
  FusionLimits fusionLimits_;
};

/// One place for states to live. `device` counts from 0, and an engine checks it or has no use for it.
struct Engine {
  /// The bytes that states could have, were they all free.
  double (*memory)(int device);
  /// |0...0>. Throws `OUT_OF_MEMORY`, with the size needed, for any number of qubits that does not fit.
  std::unique_ptr<State> (*createState)(int64_t numQubits, Precision precision, int device);
  /// Whether it computes on the CPU, so that work done beside it on the host is still where the user asked for it.
  bool isOnHost = false;
  /// `State::sample` begins with `dealToBlocks`, for blocks of this many qubits.
  int dealtBlockQubits = Observable::kBlockQubits;
};

}  // namespace ketwork::statevector
