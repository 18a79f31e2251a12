#pragma once

#include "statevector/shots/program.h"
#include "statevector/shots/tally.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// Runs a program from |0...0>, which `state` must be, and uses the state up.
///
/// All shots start together and split only where they draw different outcomes, so the cost is at most one simulation
/// for each distinct branch.
Tally runShots(const Program& program, State& state, uint64_t shots, uint64_t seed, Progress& progress);

}  // namespace ketwork::statevector
