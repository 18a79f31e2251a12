#include "passes.h"

#include <cmath>

#include "statevector/binding/decode.h"
#include "statevector/cuda/device_vector.h"
#include "statevector/cuda/tile_program.h"
#include "statevector/plan/planner.h"

namespace ketwork::emulator {

Napi::Value planPasses(const binding::Arguments& arguments) {
  using namespace statevector;
  const auto numQubits = static_cast<int>(arguments.at(1, "numQubits").integer(gpu::kWarpQubits, kMaxQubits));
  const bool isSingle = arguments.at(2, "isSingle").boolean();
  const std::vector<Gate> gates = decodeGates(arguments.at(0, "code").view<const double>(), numQubits);

  Planner planner(listOf(gates), numQubits, 0, isSingle ? gpu::kGeometry<float> : gpu::kGeometry<double>);
  std::vector<double> shares;
  while (const std::optional<Pass> pass = planner.next()) {
    shares.push_back(std::exp2(std::popcount(pass->tile | pass->outer) - numQubits));
  }
  return binding::toTypedArray(arguments.env(), shares);
}

}  // namespace ketwork::emulator
