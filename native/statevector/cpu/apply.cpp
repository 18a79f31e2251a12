#include "statevector/cpu/apply.h"

#include "common/machine_limits.h"
#include "common/populate.h"
#include "common/thread_pool.h"
#include "statevector/cpu/apply_direct.h"
#include "statevector/cpu/compile_step.h"
#include "statevector/cpu/kernels.h"
#include "statevector/plan/planner.h"

namespace ketwork::statevector {
namespace {

// Up to this size, applying a gate in plain loops takes less time than planning it.
constexpr int kLargestUnplannedState = 8;
constexpr size_t kLargestCachedState = size_t{16} << 20;

/// Half of the second-level cache, which leaves room for the tables.
size_t tileBytes() {
  static const size_t bytes = std::clamp<size_t>(std::bit_floor(coreCacheBytes() / 2), 128 << 10, 512 << 10);
  return bytes;
}

template <typename Real>
Geometry cpuGeometry() {
  const size_t vectorBytes = KETWORK_PICK_SIMD(vectorBytes)();
  return {.laneQubits = std::countr_zero(vectorBytes / sizeof(std::complex<Real>)),
          .registerQubits = registerQubitsFor(vectorBytes),
          .contiguousQubits = kChunkQubits<Real>,
          .tileQubits = std::countr_zero(tileBytes() / sizeof(std::complex<Real>))};
}

template <typename Real>
TileCode<Real> compilePass(const Pass& pass, const Geometry& geometry) {
  constexpr size_t kAmplitudeBytes = sizeof(std::complex<Real>);
  const TileLayout layout(pass.tile, geometry.laneQubits, kAmplitudeBytes);
  TileCode<Real> code;
  code.bufferBytes = layout.offsetOf(pass.tile) + kAmplitudeBytes;
  code.bypassesCache = (kAmplitudeBytes << std::popcount(pass.tile | pass.outer)) > kLargestCachedState;

  const Mask chunkQubits = pass.tile & ~lowBits(kChunkQubits<Real>);
  Mask index = 0;
  for (const Offset offset : layout.offsets(positionsOf(chunkQubits))) {
    code.chunks.push_back({index >> kChunkQubits<Real>, offset});
    index = nextSubset(index, chunkQubits);
  }

  code.steps.resize(pass.steps.size());
  const auto compile = [&](size_t step) { code.steps[step] = compileStep<Real>(pass.steps[step], layout); };
  if (pass.outer != 0) {
    parallelFor(pass.steps.size(), compile);
  } else {
    for (size_t step = 0; step < pass.steps.size(); ++step) compile(step);
  }
  return code;
}

std::byte* tileBuffer(size_t bytes) {
  thread_local AlignedVector<std::byte> buffer;
  if (buffer.size() < bytes) buffer.resize(bytes);
  return buffer.data();
}

Mask shearedQubits(const Pass& pass) {
  Mask qubits = 0;
  for (const Step& step : pass.steps) {
    const Stage* stage = std::get_if<Stage>(&step);
    if (stage == nullptr) continue;
    for (const Shear& shear : stage->registerShears) qubits |= bitAt(shear.qubit);
  }
  return qubits;
}

/// A shear of a qubit that is still |0> spreads every amplitude to the half where it is 1. Other gates may leave that
/// half empty, and then it takes no memory.
template <typename Real>
void populateFor(const Amplitudes<Real>& amplitudes, const Pass& pass) {
  const Mask newBits = (shearedQubits(pass) & ~amplitudes.touched) / Amplitudes<Real>::kStretchSize;
  if (newBits == 0) return;
  std::vector<size_t> stretches;
  for (const size_t source : amplitudes.occupiedStretches()) {
    for (Mask image = lowestBit(newBits); image != 0; image = nextSubset(image, newBits)) {
      stretches.push_back(source | image);
    }
  }
  populate(amplitudes.buffer, stretches);
}

template <typename Real>
void runPass(Amplitudes<Real>& amplitudes, const Pass& pass, const Geometry& geometry, const Progress& progress) {
  const TileCode<Real> code = compilePass<Real>(pass, geometry);
  const auto runTile = KETWORK_PICK_SIMD(runTile<Real>);
  parallelFor(size_t{1} << std::popcount(pass.outer), [&](size_t tile) {
    progress.throwIfCancelled();
    runTile(code, amplitudes, tileBuffer(code.bufferBytes), depositBits(tile, pass.outer));
  });
}

}  // namespace

template <typename Real>
void applyGates(Amplitudes<Real>& amplitudes, GateList gates, const FusionLimits& limits, Progress& progress) {
  if (amplitudes.numQubits <= kLargestUnplannedState) {
    for (const Gate* gate : gates) {
      progress.throwIfCancelled();
      applyDirect(amplitudes, *gate, progress);
    }
    return;
  }
  const Geometry geometry = cpuGeometry<Real>();
  Planner planner(gates, amplitudes.numQubits, amplitudes.touched, geometry, limits);
  while (const std::optional<Pass> pass = planner.next()) {
    populateFor(amplitudes, *pass);
    amplitudes.touched = planner.touched();
    if (pass->wideGate != nullptr) {
      applyDirect(amplitudes, *pass->wideGate, progress);
    } else {
      runPass(amplitudes, *pass, geometry, progress);
    }
    progress.report(planner.fractionPlanned());
  }
}

template void applyGates(Amplitudes<float>&, GateList, const FusionLimits&, Progress&);
template void applyGates(Amplitudes<double>&, GateList, const FusionLimits&, Progress&);

}  // namespace ketwork::statevector
