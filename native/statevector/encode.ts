import {
  type Channel,
  type ChannelOperation,
  type Circuit,
  type Condition,
  type Control,
  type ExcitationOperation,
  type ExpPauliOperation,
  gates,
  intoZBasis,
  type MeasureOperation,
  type Operation,
  outOfZBasis,
  type StateOperation,
  splitFinalMeasurements,
} from "../../core/circuits/index.js";
import { PAULI_LETTERS } from "../../core/operators/index.js";
import type { DiagonalOperation } from "../../core/statevector/index.js";

/**
 * A circuit crosses into C++ as one array of numbers. A list is its length and then its members, controls are a list
 * of qubit and value, and targets come least significant first. A program starts with its number of bits.
 */
const Opcode = {
  /** controls, targets, entries */
  matrix: 0,
  /** controls, a list of qubit and letter, angle */
  pauliRotation: 1,
  /** targets, amplitudes */
  preparation: 2,
  /** qubit, bit, the chances of recording 0 as 1 and 1 as 0 */
  measurement: 3,
  /** the same; it waits for the end of the program, and is not counted as an instruction */
  finalMeasurement: 4,
  /** qubit */
  reset: 5,
  /** the number of the instruction to go to, a list of tokens */
  jump: 6,
  /** width, a list of probability and letters; it gets the next channel number, and is not an instruction */
  pauliChannel: 7,
  /** width, a list of matrices; likewise */
  krausChannel: 8,
  /** the number of a channel, targets */
  noise: 9,
  /** controls, targets, entries */
  diagonal: 10,
  /** controls, a list of qubit and letter, angle */
  excitation: 11,
} as const;

/** Conditions are in postfix form, and a token that is not negative is a bit. */
const Token = { always: -1, not: -2, and: -3, or: -4, xor: -5 } as const;

const EXCITATION_LETTERS = "01Z";

/** Compares from the least significant bit up, so that each bit can overrule those below it. */
function comparisonTokens(kind: "equal" | "less", bits: readonly number[], value: bigint): number[] {
  const never = [Token.always, Token.not];
  if (value < 0n) return never;
  if (value >> BigInt(bits.length) !== 0n) return kind === "less" ? [Token.always] : never;
  const tokens: number[] = kind === "less" ? never : [Token.always];
  const digits = [...value.toString(2)].reverse();
  for (const [place, bit] of bits.entries()) {
    if (digits[place] !== "1") tokens.push(bit, Token.not, Token.and);
    else if (kind === "less") tokens.push(bit, Token.not, Token.or);
    else tokens.push(bit, Token.and);
  }
  return tokens;
}

function tokensOf(condition: Condition): number[] {
  if (condition.kind === "not") return [...tokensOf(condition.operand), Token.not];
  if ("bits" in condition) return comparisonTokens(condition.kind, condition.bits, condition.value);
  return [...tokensOf(condition.left), ...tokensOf(condition.right), Token[condition.kind]];
}

/** Making a typed array takes longer than encoding a small circuit, so encoders start on this one. */
const sharedCode = new Float64Array(4096);

class Encoder {
  #code = sharedCode;
  #length = 0;
  #numInstructions = 0;
  #channelNumbers?: Map<Channel, number>;

  /** It may be overwritten by the next encoder; the engine unpacks it before its call returns. */
  finish(): Float64Array {
    return this.#code.subarray(0, this.#length);
  }

  write(value: number): void {
    if (this.#length === this.#code.length) this.#grow(1);
    this.#code[this.#length++] = value;
  }

  writeOperations(operations: readonly (Operation | DiagonalOperation)[]): void {
    for (const operation of operations) this.#writeOperation(operation);
  }

  writeMeasurement({ qubit, bit, readout }: MeasureOperation): void {
    this.#writeAll([qubit, bit, readout?.zeroAsOne ?? 0, readout?.oneAsZero ?? 0]);
  }

  #writeOperation(operation: Operation | DiagonalOperation): void {
    switch (operation.kind) {
      case "gate":
      case "unitary":
        this.#begin(Opcode.matrix);
        this.#writeControls(operation.controls);
        this.write(operation.targets.length);
        for (let place = operation.targets.length - 1; place >= 0; place--) this.write(operation.targets[place]);
        this.#writeAll(operation.kind === "gate" ? gates[operation.name].matrix(operation.angles) : operation.matrix);
        break;
      case "diagonal":
        this.#begin(Opcode.diagonal);
        this.#writeControls(operation.controls);
        this.#writeList(operation.targets.toReversed());
        this.#writeAll(operation.entries);
        break;
      case "exp-pauli":
        this.#writeRotation(Opcode.pauliRotation, operation, PAULI_LETTERS);
        break;
      case "excitation":
        this.#writeRotation(Opcode.excitation, operation, EXCITATION_LETTERS);
        break;
      case "initialize":
        this.#begin(Opcode.preparation);
        this.#writeList(operation.targets);
        this.#writeAll(operation.amplitudes);
        break;
      case "measure":
        this.writeOperations(intoZBasis(operation));
        this.#begin(Opcode.measurement);
        this.writeMeasurement(operation);
        this.writeOperations(outOfZBasis(operation));
        break;
      case "channel":
        this.#writeNoise(operation);
        break;
      case "reset":
        this.#begin(Opcode.reset);
        this.write(operation.qubit);
        break;
      case "if":
        this.#writeIf(operation.condition, operation.body, operation.otherwise);
        break;
      case "while":
        this.#writeWhile(operation.condition, operation.body);
        break;
      default:
        operation.kind satisfies "barrier";
    }
  }

  #writeNoise({ channel, targets }: ChannelOperation): void {
    this.#channelNumbers ??= new Map();
    const number = this.#channelNumbers.get(channel) ?? this.#channelNumbers.size;
    if (number === this.#channelNumbers.size) this.#writeChannel(channel);
    this.#channelNumbers.set(channel, number);
    this.#begin(Opcode.noise);
    this.write(number);
    this.#writeList(targets.toReversed());
  }

  #writeChannel({ numQubits, paulis, kraus }: Channel): void {
    if (paulis) {
      this.#writeAll([Opcode.pauliChannel, numQubits, paulis.length]);
      for (const { probability, word } of paulis) {
        this.#writeAll([probability, ...Array.from(word, (letter) => PAULI_LETTERS.indexOf(letter)).reverse()]);
      }
    } else {
      this.#writeAll([Opcode.krausChannel, numQubits, kraus.length]);
      for (const operator of kraus) this.#writeAll(operator);
    }
  }

  #writeRotation(opcode: number, rotation: ExpPauliOperation | ExcitationOperation, letters: string): void {
    const { controls, targets, word, angle } = rotation;
    this.#begin(opcode);
    this.#writeControls(controls);
    this.write(targets.length);
    for (let place = 0; place < targets.length; place++) {
      this.write(targets[place]);
      this.write(letters.indexOf(word[place]));
    }
    this.write(angle);
  }

  #writeIf(condition: Condition, body: readonly Operation[], otherwise: readonly Operation[]): void {
    const toBody = this.#writeJump(tokensOf(condition));
    this.writeOperations(otherwise);
    const toEnd = this.#writeJump([Token.always]);
    this.#code[toBody] = this.#numInstructions;
    this.writeOperations(body);
    this.#code[toEnd] = this.#numInstructions;
  }

  #writeWhile(condition: Condition, body: readonly Operation[]): void {
    const start = this.#numInstructions;
    const toEnd = this.#writeJump([...tokensOf(condition), Token.not]);
    this.writeOperations(body);
    const toStart = this.#writeJump([Token.always]);
    this.#code[toStart] = start;
    this.#code[toEnd] = this.#numInstructions;
  }

  /** Returns the place of the destination, for the caller to fill in. */
  #writeJump(tokens: readonly number[]): number {
    this.#begin(Opcode.jump);
    const place = this.#length;
    this.write(0);
    this.#writeList(tokens);
    return place;
  }

  #begin(opcode: number): void {
    this.#numInstructions++;
    this.write(opcode);
  }

  #writeControls(controls: readonly Control[]): void {
    this.write(controls.length);
    for (const { qubit, value } of controls) {
      this.write(qubit);
      this.write(value);
    }
  }

  #writeList(values: readonly number[]): void {
    this.write(values.length);
    this.#writeAll(values);
  }

  #writeAll(values: ArrayLike<number>): void {
    if (this.#length + values.length > this.#code.length) this.#grow(values.length);
    for (let n = 0; n < values.length; n++) this.#code[this.#length++] = values[n];
  }

  #grow(extra: number): void {
    const larger = new Float64Array(2 * this.#length + extra);
    larger.set(this.finish());
    this.#code = larger;
  }
}

export function encodeGates(operations: readonly (StateOperation | DiagonalOperation)[]): Float64Array {
  const encoder = new Encoder();
  encoder.writeOperations(operations);
  return encoder.finish();
}

export function encodeProgram({ numBits, operations }: Circuit): Float64Array {
  const { body, finals } = splitFinalMeasurements(operations, true);
  const encoder = new Encoder();
  encoder.write(numBits);
  encoder.writeOperations(body);
  for (const measurement of finals) {
    encoder.writeOperations(intoZBasis(measurement));
    encoder.write(Opcode.finalMeasurement);
    encoder.writeMeasurement(measurement);
  }
  return encoder.finish();
}
