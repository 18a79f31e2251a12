import { conditionBits } from "../../analysis.js";
import type { Register } from "../../circuit.js";
import { limits, overLimit } from "../limits.js";
import { malformed, unsupported } from "./faults.js";
import type { Variable, Wires } from "./scope.js";
import { isWord, type Value } from "./values.js";

/**
 * The program's wires, and what its variables hold. A circuit has no variables: one that is set from measured bits
 * stands for a formula in those bits, which holds until one of them is measured again.
 */
export class Memory {
  numQubits = 0;
  numBits = 0;
  readonly registers: Register[] = [];
  private usesPhysicalQubits = false;
  private measurements = 0;
  private readonly measuredAt = new Map<number, number>();
  private readonly assigned: Variable[] = [];

  /** Without a `width` it adds one wire that is not a register. */
  allocate(kind: Wires["kind"], width?: number): Wires {
    if (kind === "qubit" && this.usesPhysicalQubits) throw mixedQubits();
    const counter = kind === "qubit" ? "numQubits" : "numBits";
    const first = this[counter];
    const length = width ?? 1;
    if (first + length > limits.wires) throw overLimit(`The number of ${kind}s, ${first + length},`, limits.wires);
    this[counter] += length;
    return { kind, indices: Array.from({ length }, (_, offset) => first + offset), isRegister: width !== undefined };
  }

  physicalQubit(index: number): Wires {
    if (this.numQubits > 0 && !this.usesPhysicalQubits) throw mixedQubits();
    if (index >= limits.wires) throw overLimit(`The number of qubits, ${index + 1},`, limits.wires);
    this.usesPhysicalQubits = true;
    this.numQubits = Math.max(this.numQubits, index + 1);
    return { kind: "qubit", indices: [index], isRegister: false };
  }

  noteMeasurement(bit: number): void {
    this.measuredAt.set(bit, ++this.measurements);
  }

  isMeasured(bit: number): boolean {
    return this.measuredAt.has(bit);
  }

  assign(variable: Variable, value: Value): void {
    variable.value = value;
    variable.setAt = this.measurements;
    this.assigned.push(variable);
  }

  read(name: string, { value, setAt, isConstant }: Variable): Value {
    if (value === undefined) {
      throw unsupported(`"${name}" is not set here, or is set only for some outcomes of a measurement. Test the bits.`);
    }
    const isStale = (bit: number) => (this.measuredAt.get(bit) ?? 0) > setAt;
    if (
      !isConstant &&
      isWord(value) &&
      value.some((truth) => typeof truth !== "boolean" && conditionBits(truth).some(isStale))
    ) {
      throw unsupported(`"${name}" was set from bits that have been measured again since. Measure into fresh bits.`);
    }
    return value;
  }

  /** Marks the start of code that only some shots may run. */
  mark(): number {
    return this.assigned.length;
  }

  forgetAssignmentsSince(mark: number): void {
    for (const variable of this.assigned.splice(mark)) variable.value = undefined;
  }
}

function mixedQubits(): Error {
  return malformed('A program cannot both declare qubits and use physical ones such as "$0". Use one kind.');
}
