#pragma once

#include <span>
#include <vector>

#include "statevector/gate.h"

// Algebra on the small matrices of gates.
namespace ketwork::statevector {

/// Entries this much smaller than the largest are rounding error, such as cos(π/2).
constexpr double kRoundingError = 0x1p-51;

/// A `matrix` or `diagonal` gate, controls included, as an uncontrolled `matrix` on `targets`, which has all its
/// qubits.
Gate widen(const Gate& gate, const std::vector<int>& targets);

/// `later` times `earlier`, as an uncontrolled `matrix` on the qubits of both.
Gate compose(const Gate& later, const Gate& earlier);

/// Sets to zero the real and imaginary parts that are rounding error.
void dropRoundingError(std::span<Complex> entries);

/// Turns a `matrix` with nothing off its diagonal into a `diagonal`.
void detectDiagonal(Gate& gate);

Gate swapGate(int first, int second);
bool isSwap(const Gate& gate);

}  // namespace ketwork::statevector
