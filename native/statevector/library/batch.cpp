#include "statevector/library/batch.h"

#include <cmath>
#include <numbers>
#include <string>

#include "common/memory.h"
#include "common/rounding.h"
#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

/// About what a state takes beyond its amplitudes.
constexpr double kStateOverheadBytes = 1024;
/// A task has members with about 2^this amplitudes together.
constexpr int kTaskQubits = 14;
/// The work on a state of this width keeps all threads busy.
constexpr int kQubitsForAllThreads = 18;

void setAmplitude(State& state, Mask index, double value) {
  const std::complex<float> single = static_cast<float>(value);
  const Complex full = value;
  const bool isSingle = state.precision() == Precision::float32;
  state.scatter({{}, index}, 0, 1, isSingle ? static_cast<const void*>(&single) : &full);
}

void spreadEvenly(State& state) {
  constexpr double kHalfRoot = std::numbers::sqrt2 / 2;
  std::vector<Gate> hadamards(state.numQubits(), Gate{.entries = {kHalfRoot, kHalfRoot, kHalfRoot, -kHalfRoot}});
  for (int qubit = 0; qubit < state.numQubits(); ++qubit) hadamards[qubit].targets = {qubit};
  Progress progress;
  applyAll(state, hadamards, progress);
}

}  // namespace

Batch::Batch(const Engine& engine, int64_t numQubits, Precision precision, size_t size) {
  members_.push_back(engine.createState(numQubits, precision, 0));
  if (size == 1) return;
  const double needed = static_cast<double>(size) * (static_cast<double>(bytes()) + kStateOverheadBytes);
  if (needed > engine.memory(0)) {
    throw Error("OUT_OF_MEMORY", "A batch of " + std::to_string(size) + " state vectors needs " + formatBytes(needed) +
                                     ", and there is " + formatBytes(engine.memory(0)) + ". Use smaller batches.");
  }
  while (members_.size() < size) members_.push_back(members_[0]->createAlike(this->numQubits()));
}

void Batch::forEach(const std::function<void(State&, size_t)>& visit) const {
  const bool areFew = size() == 1 || (numQubits() >= kQubitsForAllThreads && size() < size_t{4} * threadCount());
  const size_t perTask = areFew ? size() : size_t{1} << std::clamp(kTaskQubits - numQubits(), 0, 8);
  const auto runTask = [&](size_t task) {
    const size_t end = std::min(size(), (task + 1) * perTask);
    for (size_t member = task * perTask; member < end; ++member) visit(*members_[member], member);
  };
  if (perTask >= size()) return runTask(0);
  parallelFor(dividedUp(size(), perTask), runTask);
}

void applyAll(State& state, std::span<const Gate> gates, Progress& progress) {
  state.apply(listOf(gates), progress);
}

void initialize(State& state, InitialState kind) {
  const int numQubits = state.numQubits();
  state.clear();
  if (kind == InitialState::uniform) {
    spreadEvenly(state);
  } else if (kind == InitialState::ghz) {
    for (const Mask index : {Mask{0}, lowBits(numQubits)}) setAmplitude(state, index, std::sqrt(0.5));
  } else if (kind == InitialState::w) {
    setAmplitude(state, 0, 0);
    for (int qubit = 0; qubit < numQubits; ++qubit) setAmplitude(state, bitAt(qubit), 1 / std::sqrt(numQubits));
  }
}

MatrixObservables::MatrixObservables(std::vector<int> qubits, std::span<const double> entries)
    : qubits_(std::move(qubits)), entries_(entries.size() / 2) {
  const size_t width = qubits_.size();
  for (size_t n = 0; n < entries_.size(); ++n) {
    entries_[n] = {entries[2 * n], entries[2 * n + 1]};
    const bool isOnDiagonal = ((n ^ (n >> width)) & lowBits(static_cast<int>(width))) == 0;
    if (!isOnDiagonal && entries_[n] != 0.0) areDiagonal_ = false;
  }
}

std::vector<double> MatrixObservables::expectations(const State& state) const {
  const size_t dimension = size_t{1} << qubits_.size();
  const auto chances = areDiagonal_ ? state.probabilities(qubits_) : std::vector<double>{};
  const auto density = areDiagonal_ ? std::vector<Complex>{} : state.densityMatrix(qubits_);
  std::vector<double> values;
  for (size_t index = 0; index < size(); ++index) {
    const Complex* matrix = &entries_[index * dimension * dimension];
    Complex trace = 0;
    for (size_t n = 0; n < chances.size(); ++n) trace += matrix[n * (dimension + 1)] * chances[n];
    // The density matrix is Hermitian, so its conjugate is its transpose.
    for (size_t n = 0; n < density.size(); ++n) trace += times(matrix[n], std::conj(density[n]));
    values.insert(values.end(), {trace.real(), trace.imag()});
  }
  return values;
}

}  // namespace ketwork::statevector
