import type { Channel, Circuit, Condition, IfOperation, Operation } from "../../../core/circuits/index.js";
import {
  opcodes,
  ProgramBuilder,
  pauliCode,
  pauliTarget,
  type StabilizerProgram,
  targetFlags,
} from "../../../core/qec/index.js";
import { imagesOf } from "./clifford-images.js";
import { lowerGate } from "./lower-gates.js";

export interface FrameCircuit {
  readonly program: StabilizerProgram;
  readonly numMeasurements: number;
  /** The measurement that wrote each classical bit last, with holes. */
  readonly sources: readonly number[];
}

/** A condition that is the parity of some bits, or its opposite. */
interface Parity {
  readonly bits: readonly number[];
  readonly isNegated: boolean;
}

function parityOf(condition: Condition): Parity | undefined {
  if (condition.kind === "equal" && condition.bits.length === 1 && (condition.value === 0n || condition.value === 1n)) {
    return { bits: condition.bits, isNegated: condition.value === 0n };
  }
  if (condition.kind === "not") {
    const operand = parityOf(condition.operand);
    return operand && { bits: operand.bits, isNegated: !operand.isNegated };
  }
  if (condition.kind !== "xor") return undefined;
  const [left, right] = [parityOf(condition.left), parityOf(condition.right)];
  return left && right && { bits: [...left.bits, ...right.bits], isNegated: left.isNegated !== right.isNegated };
}

const PAULI_OF_IMAGES: Readonly<Record<string, string>> = { "X,Z": "I", "X,-Z": "X", "-X,-Z": "Y", "-X,Z": "Z" };

/** The operations as Pauli targets, if they are all one-qubit Paulis. */
function paulisOf(operations: readonly Operation[]): number[] | undefined {
  const paulis = operations.map((operation) => {
    if (operation.kind !== "gate" || operation.controls.length > 0 || operation.targets.length !== 1) return undefined;
    const letter = PAULI_OF_IMAGES[String(imagesOf(operation))];
    return letter === undefined ? undefined : pauliTarget(letter, operation.targets[0]);
  });
  return paulis.every((pauli) => pauli !== undefined) ? paulis : undefined;
}

function isPauliFeedback({ condition, body, otherwise }: IfOperation): boolean {
  return parityOf(condition) !== undefined && paulisOf([...body, ...otherwise]) !== undefined;
}

/** Whether Pauli frames can follow a Clifford circuit: nothing but Paulis, under parities, may depend on a result. */
export function suitsFrames({ operations }: Circuit): boolean {
  return operations.every((operation) => {
    if (operation.kind === "measure") return operation.readout?.zeroAsOne === operation.readout?.oneAsZero;
    return operation.kind === "if" ? isPauliFeedback(operation) : operation.kind !== "while";
  });
}

class CircuitLowering {
  readonly builder = new ProgramBuilder();
  readonly sources: number[] = [];
  numMeasurements = 0;

  add(operation: Operation): void {
    if (operation.kind === "measure") {
      this.builder.add(
        opcodes.measure,
        [pauliTarget(operation.basis.toUpperCase(), operation.qubit)],
        [operation.readout?.zeroAsOne ?? 0],
      );
      this.sources[operation.bit] = this.numMeasurements++;
    } else if (operation.kind === "reset") {
      this.builder.add(opcodes.reset, [pauliTarget("Z", operation.qubit)]);
    } else if (operation.kind === "channel") {
      this.#addChannel(operation.channel, operation.targets);
    } else if (operation.kind === "if") {
      this.#addFeedback(operation);
    } else if ("controls" in operation) {
      for (const { opcode, targets, detail } of lowerGate(operation) ?? []) {
        this.builder.add(opcode, targets, [], detail);
      }
    }
  }

  /**
   * One too wide for the engine's own channels is a chain, each case with its chance given that none before it came.
   */
  #addChannel({ paulis = [] }: Channel, targets: readonly number[]): void {
    const errors = paulis.filter(({ word }) => /[XYZ]/.test(word));
    if (targets.length <= 2) {
      const chances = new Array<number>(4 ** targets.length - 1).fill(0);
      for (const { word, probability } of errors) chances[pauliCode(word) - 1] = Math.min(1, probability);
      this.builder.add(targets.length === 1 ? opcodes.noise1 : opcodes.noise2, targets, chances);
      return;
    }
    let remaining = 1;
    for (const [index, { word, probability }] of errors.entries()) {
      const factors = targets.map((qubit, place) => pauliTarget(word[place], qubit));
      this.builder.add(
        opcodes.correlated,
        factors,
        [probability / Math.max(remaining, probability)],
        Math.min(index, 1),
      );
      remaining -= probability;
    }
  }

  /** The branch of parity 0 always runs, and each bit that is 1 swaps the two branches. */
  #addFeedback({ condition, body, otherwise }: IfOperation): void {
    const { bits = [], isNegated = false } = parityOf(condition) ?? {};
    for (const operation of isNegated ? body : otherwise) this.add(operation);
    const paulis = paulisOf([...body, ...otherwise]) ?? [];
    for (const bit of bits.filter((written) => this.sources[written] !== undefined)) {
      const record = targetFlags.record | (this.numMeasurements - this.sources[bit]);
      this.builder.add(
        opcodes.feedback,
        paulis.flatMap((pauli) => [record, pauli]),
      );
    }
  }
}

/** For Clifford operations that suit frames. */
export function lowerOperations(operations: readonly Operation[]): FrameCircuit {
  const lowering = new CircuitLowering();
  for (const operation of operations) lowering.add(operation);
  return { program: lowering.builder.build(), numMeasurements: lowering.numMeasurements, sources: lowering.sources };
}
