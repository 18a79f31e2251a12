import { boson, op } from "ketwork";
import { basisState, evolve } from "ketwork/dynamics";
import { test } from "vitest";
import { nativeDomain } from "../../../native/addon.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

const drive = op`Z0 + ${({ t }) => Math.cos(t)} X0 + 0.3 Y0 ${boson.number(1)}`;
const dimensions = [2, 3];

const evolution = (options) => () =>
  evolve(drive, {
    dimensions,
    schedule: [0, 0.01],
    initialState: basisState(dimensions, [0, 2]),
    observables: [boson.number(1)],
    ...options,
  });

function direct() {
  const native = nativeDomain("dynamics");
  const workspace = native.createWorkspace({ rows: 2, columns: 2, isHermitian: false, isSingle: true });
  const vector = native.allocate(workspace);
  native.write(workspace, vector, new Float64Array(8).fill(0.5));
  native.runBatch([workspace], [new Float64Array()]);
  native.read(workspace, vector);
  native.release(workspace, vector);
}

const scenarios = [evolution({ integrator: "bdf" }), evolution({ collapseOperators: [boson.annihilate(1)] }), direct];

test("the dynamics bindings give a result or a KetworkError", () => fuzzBindings("dynamics", scenarios));
