#pragma once

#include <span>
#include <vector>

#include "common/binding/value.h"
#include "statevector/shots/program.h"

// Checks and unpacks what JavaScript sends. native/statevector/encode.ts gives the layout of the code.
namespace ketwork::statevector {

std::vector<Gate> decodeGates(std::span<const double> code, int numQubits);

Program decodeProgram(std::span<const double> code, int numQubits);

/// An array of distinct qubits.
std::vector<int> decodeQubits(const binding::Value& qubits, int numQubits);

/// The `PauliWords` of core/operators/pauli-words.ts.
std::vector<PauliString> decodePauliWords(const binding::Value& words);

}  // namespace ketwork::statevector
