#pragma once

#include <memory>
#include <span>
#include <vector>

#include "statevector/gradient/schedule.h"
#include "statevector/gradient/subspace.h"
#include "statevector/state.h"

namespace ketwork::statevector {

struct Derivatives {
  double expectation = 0;
  std::vector<double> values{};
};

/// The adjoint method, on any engine.
///
/// Let λ = -iHψ at the end of the circuit, and undo the gates on both. Where a rotation exp(iθG) has just been applied,
/// the energy's derivative by θ is 2 Re <λ|G|ψ>.
class Differentiator {
 public:
  Differentiator(Engine engine, Precision precision, int device, PauliSum hamiltonian);

  /// `varied` are the numbers of distinct gates that are Pauli rotations or excitations.
  Derivatives differentiate(int numQubits, std::span<const Gate> gates, std::span<const size_t> varied,
                            Progress& progress);

  /// For each string P, the derivative at 0 by the angle of a further exp(iθP).
  Derivatives slopes(int numQubits, std::span<const Gate> gates, const Observable& strings, Progress& progress);

  Mask qubits() const { return hamiltonian_.strings.qubits(); }

 private:
  void prepareKet(int numQubits, std::span<const Gate> gates, const Progress& progress);
  /// Returns the energy.
  double prepareBra(const Progress& progress);
  void undo(std::span<const Gate> gates, const Checkpoint& checkpoint, const Progress& progress);
  void read(std::span<const Gate> gates, std::span<const size_t> numbers, std::span<double> derivatives,
            const Progress& progress) const;

  Engine engine_;
  Precision precision_;
  int device_;
  PauliSum hamiltonian_;
  Subspace subspace_;
  /// Kept from call to call, because fresh memory costs as much as a pass over it.
  std::unique_ptr<State> ket_;
  std::unique_ptr<State> bra_;
};

}  // namespace ketwork::statevector
