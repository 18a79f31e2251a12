import { KetworkError } from "../../../extension/errors.js";
import { pauliRotationsOf } from "../../excitation.js";
import { intoZBasis } from "../../execution/basis-change.js";
import { gates } from "../../gates.js";
import type { ExpPauliOperation, GateOperation, MeasureOperation, Operation } from "../../operations.js";
import { closedControls, gate } from "../operation-builders.js";
import { initializeGates, unitaryGates } from "./synthesis.js";

/** The operations that OpenQASM has a statement for. Measurements among them are in the Z basis. */
export type PlainOperation = Exclude<
  Operation,
  { kind: "unitary" | "exp-pauli" | "excitation" | "initialize" | "channel" }
>;

const bases: Readonly<Record<string, MeasureOperation["basis"]>> = { I: "z", X: "x", Y: "y", Z: "z" };

/** `change`, then `inner`, then the inverse of `change`. Controls are needed on `inner` alone. */
export function conjugated<Inner>(
  change: readonly GateOperation[],
  inner: readonly Inner[],
): (GateOperation | Inner)[] {
  const undo = change.map((step) => ({ ...step, ...gates[step.name].inverse(step.angles) })).reverse();
  return [...change, ...inner, ...undo];
}

export function expPauliGates({ angle, word, targets, controls }: ExpPauliOperation): GateOperation[] {
  const active = targets.filter((_, index) => word[index] !== "I");
  if (active.length === 0) return [gate("gphase", [angle], [], controls)];
  const change = targets.flatMap((qubit, index) => intoZBasis({ basis: bases[word[index]], qubit }));
  const parity = active.slice(1).map((qubit, index) => gate("x", [], [qubit], closedControls([active[index]])));
  return conjugated([...change, ...parity], [gate("rz", [-2 * angle], active.slice(-1), controls)]);
}

function measureInZ(operation: MeasureOperation): PlainOperation[] {
  return conjugated(intoZBasis(operation), [{ ...operation, basis: "z" } as const]);
}

function noiseError(noise: string): KetworkError {
  const cure = "Keep the noise in a NoiseModel, and write the program without it.";
  return new KetworkError("UNSUPPORTED", `OpenQASM has no statement for ${noise}. ${cure}`);
}

export function toPlain(operation: Operation): readonly PlainOperation[] {
  switch (operation.kind) {
    case "unitary":
      return unitaryGates(operation);
    case "initialize":
      return initializeGates(operation);
    case "exp-pauli":
      return expPauliGates(operation);
    case "excitation":
      return pauliRotationsOf(operation).flatMap(expPauliGates);
    case "measure":
      if (operation.readout) throw noiseError("a readout error");
      return measureInZ(operation);
    case "channel":
      throw noiseError(`the channel ${operation.channel.name}`);
    default:
      return [operation];
  }
}
