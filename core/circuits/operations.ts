import type { GateName } from "./gates.js";
import type { Channel, ReadoutError } from "./noise/channel.js";

/** The operation acts only where `qubit` is `value`: 1 is an ordinary control and 0 an open one. */
export interface Control {
  readonly qubit: number;
  readonly value: 0 | 1;
}

export interface GateOperation {
  readonly kind: "gate";
  readonly name: GateName;
  readonly angles: readonly number[];
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
}

export interface UnitaryOperation {
  readonly kind: "unitary";
  readonly name: string;
  /** Row-major with real and imaginary parts interleaved; the first target is the most significant. */
  readonly matrix: Float64Array;
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
}

/** exp(+i angle P), where letter `n` of `word` (I, X, Y or Z) acts on `targets[n]`. */
export interface ExpPauliOperation {
  readonly kind: "exp-pauli";
  readonly angle: number;
  readonly word: string;
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
}

/**
 * exp(angle (T - T†)), where T takes the pattern that the 0s and 1s of `word` spell on `targets` to its opposite, times
 * Z on each target with a Z. "1Z0" moves an electron past one orbital. All other patterns are left alone.
 */
export interface ExcitationOperation {
  readonly kind: "excitation";
  readonly angle: number;
  readonly word: string;
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
}

/** Puts qubits that nothing has touched yet into a normalized state, `targets[0]` the least significant. */
export interface InitializeOperation {
  readonly kind: "initialize";
  readonly amplitudes: Float64Array;
  readonly targets: readonly number[];
}

/** Writes 0 for the +1 eigenstate of the basis and 1 for the other, and leaves the qubit in that eigenstate. */
export interface MeasureOperation {
  readonly kind: "measure";
  readonly basis: "x" | "y" | "z";
  readonly qubit: number;
  readonly bit: number;
  readonly readout?: ReadoutError;
}

/** Noise. The first target is the most significant in the channel's matrices. */
export interface ChannelOperation {
  readonly kind: "channel";
  readonly channel: Channel;
  readonly targets: readonly number[];
}

export interface ResetOperation {
  readonly kind: "reset";
  readonly qubit: number;
}

/** Has no effect on a simulation; it is kept for drawing and writing. */
export interface BarrierOperation {
  readonly kind: "barrier";
  readonly targets: readonly number[];
}

/** A test on classical bits. `bits` are read as an unsigned integer, `bits[0]` the least significant. */
export type Condition =
  | { readonly kind: "equal" | "less"; readonly bits: readonly number[]; readonly value: bigint }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "and" | "or" | "xor"; readonly left: Condition; readonly right: Condition };

export interface IfOperation {
  readonly kind: "if";
  readonly condition: Condition;
  readonly body: readonly Operation[];
  readonly otherwise: readonly Operation[];
}

export interface WhileOperation {
  readonly kind: "while";
  readonly condition: Condition;
  readonly body: readonly Operation[];
}

/** What may have angles. */
export type Rotation = GateOperation | ExpPauliOperation | ExcitationOperation;

/** What can be controlled and inverted. */
export type ReversibleOperation = Rotation | UnitaryOperation;

export type Operation =
  | ReversibleOperation
  | InitializeOperation
  | MeasureOperation
  | ResetOperation
  | ChannelOperation
  | BarrierOperation
  | IfOperation
  | WhileOperation;
