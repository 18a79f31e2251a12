#pragma once

#include <memory>

#include "statevector/state.h"

namespace ketwork::statevector {

/// |0...0> in host memory. Throws `OUT_OF_MEMORY`, with the size needed, if the whole state could not fit.
std::unique_ptr<State> createCpuState(int64_t numQubits, Precision precision);

Engine cpuEngine();

}  // namespace ketwork::statevector
