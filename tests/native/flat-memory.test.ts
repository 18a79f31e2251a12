import { getState, kernel } from "ketwork";
import { createSampler, getDecoder } from "ketwork/qec";
import { StateVector } from "ketwork/statevector";
import { describe, expect, it } from "vitest";
import { nativeDomain } from "../../native/addon.js";
import { cpuEngine } from "../../native/statevector/engine.js";
import { range, repetitionModel } from "../support/decoding.js";
import { expectFlatMemory } from "../support/flat-memory.js";
import { isSanitized } from "../support/sanitized.js";
import { stim } from "../support/stabilizer.js";

const engine = cpuEngine();
const dynamics = nativeDomain("dynamics");

const plus = kernel((k, n) => k.h(k.qubits(n)[0]));
const model = repetitionModel(9, 6, 0.01);
const { checks } = model.toMatrices();
const circuit = stim("X_ERROR(0.1) 0 1 2; M 0 1 2; DETECTOR rec[-1]");
const words = {
  offsets: Uint32Array.from(range(257)),
  qubits: Uint32Array.from(range(256), (word) => word % 10),
  letters: new Uint8Array(256).fill(1),
};

const disposedBy = (dispose, handle) => ({ handle, dispose: () => dispose(handle) });

function used(object, use) {
  use(object);
  return object;
}

const makers = {
  state: () => getState(plus(9), { backend: "statevector" }),
  batch: () => new StateVector(9, { device: "cpu" }),
  loan: () => used(new StateVector(9, { device: "cpu" }), (state) => state.borrow(() => {})),
  observable: () => disposedBy(engine.disposeObservable, engine.createObservable(words)),
  differentiator: () =>
    disposedBy(engine.disposeDifferentiator, engine.createDifferentiator(words, new Float64Array(256), false, 0)),
  tableau: () => getState(plus(128), { backend: "stabilizer" }),
  "circuit sampler": () => used(createSampler(circuit, { seed: 1 }), (sampler) => sampler.sample(1)),
  "model sampler": () => createSampler(model, { seed: 1 }),
  "BP decoder": () => used(getDecoder("qldpc", checks), (decoder) => decoder.decode(new Uint8Array(checks.rows))),
  "matching decoder": () =>
    used(getDecoder("matching", model), (decoder) => decoder.decode(new Uint8Array(checks.rows))),
  workspace() {
    const workspace = dynamics.createWorkspace({ rows: 32, columns: 32, isHermitian: false, isSingle: false });
    dynamics.allocate(workspace);
    return disposedBy(dynamics.disposeWorkspace, workspace);
  },
  async job() {
    const state = engine.createState(9, false);
    await engine.probabilitiesAsync(state, range(9)).promise;
    return disposedBy(engine.disposeState, state);
  },
};

describe("10,000 native objects, made and dropped", () => {
  it.each(Object.keys(makers))("leave memory flat: %s", (name) => expectFlatMemory(makers[name]));

  it.skipIf(isSanitized)("are caught if they are kept", async () => {
    const kept = [];
    await expect(expectFlatMemory(() => kept.push(engine.createState(9, false)))).rejects.toThrow(/growth of native/);
  });
});
