import { boson, op } from "ketwork";
import { basisState, evolve } from "ketwork/dynamics";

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

function direct(native) {
  const workspace = native.createWorkspace({ rows: 2, columns: 2, isHermitian: false, isSingle: true });
  const vector = native.allocate(workspace);
  native.write(workspace, vector, new Float64Array(8).fill(0.5));
  native.runBatch([workspace], [new Float64Array()]);
  native.read(workspace, vector);
  native.lendRows(workspace, vector, 1, 0, 2);
  native.release(workspace, vector);
}

export const dynamicsScenarios = (native, device) => [
  evolution({ integrator: "bdf", device }),
  evolution({ collapseOperators: [boson.annihilate(1)], device }),
  () => direct(native),
];
