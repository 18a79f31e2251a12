import type { StateOperation } from "../../core/circuits/index.js";
import { encodeGates } from "./encode.js";

/** For speed, lists are compared by identity. The circuits of an ansatz that Ketwork built share them. */
function differAtMostInAngle(old: StateOperation, next: StateOperation): boolean {
  if (next.kind !== "excitation" && next.kind !== "exp-pauli") {
    return old === next && next.kind === "gate" && next.angles.length === 0;
  }
  return (
    old.kind === next.kind && old.word === next.word && old.targets === next.targets && old.controls === next.controls
  );
}

/** Where the code of each operation ends. */
function endsOf(operations: readonly StateOperation[]): number[] {
  let end = 0;
  return operations.map((operation) => {
    end += encodeGates([operation]).length;
    return end;
  });
}

/** Encodes the circuits of an optimization. While only the angles of rotations change, it writes only those. */
export class Recoder {
  #operations: readonly StateOperation[] = [];
  #code: Float64Array = new Float64Array();
  #ends?: readonly number[];

  /** It keeps `operations`. The code holds until the next call. */
  encode(operations: readonly StateOperation[]): Float64Array {
    if (this.#hasShapeOf(operations)) {
      this.#writeAngles(operations);
    } else {
      this.#code = encodeGates(operations).slice();
      this.#operations = operations;
      this.#ends = undefined;
    }
    return this.#code;
  }

  #hasShapeOf(operations: readonly StateOperation[]): boolean {
    const known = this.#operations;
    return (
      known.length === operations.length && known.every((old, index) => differAtMostInAngle(old, operations[index]))
    );
  }

  /** A rotation's code ends with its angle. */
  #writeAngles(operations: readonly StateOperation[]): void {
    this.#ends ??= endsOf(operations);
    for (let index = 0; index < operations.length; index++) {
      const operation = operations[index];
      if ("angle" in operation) this.#code[this.#ends[index] - 1] = operation.angle;
    }
  }
}
