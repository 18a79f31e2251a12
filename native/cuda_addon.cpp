#include <napi.h>

#include "comm/binding/exports.h"
#include "common/binding/exports.h"
#include "common/cuda/binding.h"
#include "decoders/binding/decoders.h"
#include "dynamics/binding/exports.h"
#include "dynamics/cuda/cuda_device.h"
#include "realtime/binding/exports.h"
#include "stabilizer/binding/sampling.h"
#include "stabilizer/cuda/gpu_sampler.h"
#include "statevector/binding/exports.h"
#include "statevector/cuda/cuda_state.h"
#include "tensornet/binding/contraction.h"
#include "tensornet/cuda/cuda_arena.h"

#ifdef KETWORK_EMULATED
#include "emulator/controls.h"
#endif

namespace ketwork {
namespace {

Napi::Object exportAll(Napi::Env /*env*/, Napi::Object object) {
  binding::Exports exports = binding::Exports::root(object);
#ifdef KETWORK_EMULATED
  emulator::exportControls(exports.group("emulator"));
#endif
  cuda::exportDevices(exports.group("devices"));
  comm::exportDeviceBuffers(exports.group("buffers"));
  dynamics::exportEngine(exports.group("dynamics"), dynamics::makeCudaDevice);
  stabilizer::exportSampling(exports.group("stabilizer"), stabilizer::makeGpuSampler);
  realtime::exportRingKernels(exports.group("realtime"));
  exportCudaDecoders(exports.group("decoders"));
  statevector::exportEngine(exports.group("statevector"), statevector::cudaEngine());
  contraction::exportContraction(exports.group("contraction"), contraction::cudaDevice());
  return object;
}

}  // namespace

NODE_API_MODULE(ketwork_cuda, exportAll)

}  // namespace ketwork
