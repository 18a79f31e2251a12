#include <napi.h>

#include "chemistry/binding/exports.h"
#include "comm/binding/exports.h"
#include "common/binding/exports.h"
#include "common/binding/machine.h"
#include "decoders/binding/decoders.h"
#include "dynamics/binding/exports.h"
#include "dynamics/cpu/cpu_device.h"
#include "linalg/binding/exports.h"
#include "mps/binding/exports.h"
#include "paths/binding/exports.h"
#include "realtime/binding/exports.h"
#include "stabilizer/binding/stabilizer.h"
#include "statevector/binding/exports.h"
#include "statevector/cpu/cpu_state.h"
#include "tensornet/binding/contraction.h"
#include "tensornet/cpu/cpu_arena.h"

namespace ketwork {
namespace {

Napi::Object exportAll(Napi::Env /*env*/, Napi::Object object) {
  binding::Exports exports = binding::Exports::root(object);
  exportMachine(exports.group("machine"));
  comm::exportLink(exports.group("link"));
  comm::exportHostBuffers(exports.group("buffers"));
  linalg::exportLinearAlgebra(exports.group("linalg"));
  mps::exportChains(exports.group("mps"));
  dynamics::exportEngine(exports.group("dynamics"), dynamics::makeCpuDevice);
  statevector::exportEngine(exports.group("statevector"), statevector::cpuEngine());
  stabilizer::exportStabilizer(exports.group("stabilizer"));
  realtime::exportSegments(exports.group("realtime"));
  exportDecoders(exports.group("decoders"));
  chemistry::exportChemistry(exports.group("chemistry"));
  paths::exportPathFinders(exports.group("paths"));
  contraction::exportContraction(exports.group("contraction"), contraction::cpuDevice());
  return object;
}

}  // namespace

NODE_API_MODULE(ketwork, exportAll)

}  // namespace ketwork
