#pragma once

#include "statevector/gate.h"

namespace ketwork::statevector {

/// The qubits on which some gates act as X, Y and Z. A qubit that is acted on in any other way is in all three.
struct Axes {
  Mask x = 0;
  Mask y = 0;
  Mask z = 0;

  static Axes of(const Gate& gate) {
    const auto [flips, signs] = gate.pauli;
    if (gate.kind == Gate::Kind::pauliRotation) {
      return {flips & ~signs, flips & signs, (signs & ~flips) | gate.controls.qubits};
    }
    return {gate.mixedQubits(), gate.mixedQubits(), gate.qubits()};
  }

  Mask mixedQubits() const { return x | y; }

  bool commutesWith(const Axes& other) const {
    return ((x & (other.y | other.z)) | (y & (other.x | other.z)) | (z & (other.x | other.y))) == 0;
  }

  void add(const Axes& other) {
    x |= other.x;
    y |= other.y;
    z |= other.z;
  }
};

}  // namespace ketwork::statevector
