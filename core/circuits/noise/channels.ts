import { z } from "zod";
import { checkOptions, type KetworkError, showValue, wrongArgument } from "../../extension/index.js";
import { NORM_TOLERANCE } from "../check-operation.js";
import { type ComplexData, readComplexData } from "../kernels/complex-data.js";
import { Channel, ReadoutError } from "./channel.js";
import { distanceFromIdentity, effectOf, pauliMatrix, pauliWordsOf, scaled, sizeOf } from "./matrices.js";

/** On a density matrix, a channel on n qubits is a matrix of 16^n entries. */
const MAX_CHANNEL_QUBITS = 4;

/** What adding up probabilities may overshoot 1 by. */
const SUM_SLACK = 1e-12;

export interface ThermalRelaxationOptions {
  /** The time in which the population decays by a factor of e. It may be Infinity. */
  readonly t1: number;
  /** The same for coherence; at most twice `t1`. */
  readonly t2: number;
  /** How long the qubit relaxes, in the unit of `t1` and `t2`. */
  readonly time: number;
  /** The chance of 1 in equilibrium; 0 by default. */
  readonly excitedPopulation?: number;
}

const lifetime = z.union([z.number().positive(), z.literal(Infinity)], "expected a positive number or Infinity");
const thermalSchema = z.object({
  t1: lifetime,
  t2: lifetime,
  time: z.number().min(0),
  excitedPopulation: z.number().min(0).max(1).default(0),
});

function fault(name: string, problem: string): KetworkError {
  return wrongArgument(`channels.${name}`, problem);
}

function checked(name: string, probability: number): number {
  if (typeof probability === "number" && probability >= 0 && probability <= 1) return probability;
  throw fault(name, `needs a probability from 0 to 1, but got ${showValue(probability)}`);
}

/** A real matrix on one qubit. */
function real(a: number, b: number, c: number, d: number): Float64Array {
  return Float64Array.of(a, 0, b, 0, c, 0, d, 0);
}

/** The identity gets what the errors leave. */
function pauliChannel(name: string, errors: readonly (readonly [word: string, probability: number])[]): Channel {
  const total = errors.reduce((sum, [, probability]) => sum + checked(name, probability), 0);
  if (total > 1 + SUM_SLACK) throw fault(name, `needs probabilities that add up to at most 1, but they make ${total}`);
  const paulis = [["I".repeat(errors[0][0].length), 1 - total] as const, ...errors]
    .map(([word, probability]) => ({ probability, word }))
    .filter(({ probability }) => probability > 0);
  const operators = paulis.map(({ probability, word }) => scaled(pauliMatrix(word), Math.sqrt(probability)));
  return new Channel(name, operators, paulis);
}

function depolarizingOn(numQubits: number, name: string, probability: number): Channel {
  const words = pauliWordsOf(numQubits).slice(1);
  const share = checked(name, probability) / words.length;
  return pauliChannel(
    name,
    words.map((word) => [word, share]),
  );
}

function pauli(probabilities: Readonly<Record<string, number>>): Channel {
  const errors = Object.entries<number>(Object(probabilities));
  const width = errors[0]?.[0].length;
  const isError = (word: string): boolean => word.length === width && /^I*[XYZ][IXYZ]*$/.test(word);
  if (width <= MAX_CHANNEL_QUBITS && errors.every(([word]) => isError(word))) return pauliChannel("pauli", errors);
  const expected = `words of one length, up to ${MAX_CHANNEL_QUBITS} and not the identity, as in { XI: 0.1, ZZ: 0.2 }`;
  throw fault("pauli", `needs the probabilities of ${expected}, but got ${showValue(probabilities)}`);
}

/** 1 falls to 0 with chance `down`, 0 rises to 1 with chance `up`, and the off-diagonal is scaled by `coherence`. */
export function relaxation(name: string, down: number, up: number, coherence: number): Channel {
  const zeroStays = Math.sqrt(1 - up);
  const oneStays = zeroStays > 0 ? coherence / zeroStays : 0;
  const dephased = 1 - down - oneStays ** 2;
  return new Channel(name, [
    real(zeroStays, 0, 0, oneStays),
    real(0, Math.sqrt(down), 0, 0),
    real(0, 0, Math.sqrt(up), 0),
    real(0, 0, 0, dephased > 4 * Number.EPSILON ? Math.sqrt(dephased) : 0),
  ]);
}

function thermalRelaxation(options: ThermalRelaxationOptions): Channel {
  const name = "thermalRelaxation";
  const { t1, t2, time, excitedPopulation } = checkOptions(thermalSchema, options, `channels.${name}`);
  if (t2 > 2 * t1) throw fault(name, `needs t2 to be at most twice t1, but got t1 = ${t1} and t2 = ${t2}`);
  const decayed = -Math.expm1(-time / t1);
  return relaxation(name, decayed * (1 - excitedPopulation), decayed * excitedPopulation, Math.exp(-time / t2));
}

function kraus(operators: readonly ComplexData[], name = "kraus"): Channel {
  if (!Array.isArray(operators) || operators.length === 0) {
    throw fault("kraus", `needs an array of one or more matrices, but got ${showValue(operators)}`);
  }
  if (typeof name !== "string" || name === "") throw fault("kraus", `needs a name, but got ${showValue(name)}`);
  const matrices = Array.from(operators, (operator) => readComplexData(operator, "channels.kraus"));
  const width = Math.log2(sizeOf(matrices[0]));
  const isShaped = matrices.every((matrix) => matrix.length === 2 * 4 ** Math.round(width));
  if (!isShaped || !(width >= 1 && width <= MAX_CHANNEL_QUBITS)) {
    const sizes = [...new Set(matrices.map((matrix) => matrix.length / 2))].join(" and ");
    throw fault(
      "kraus",
      `needs square matrices of one size, on 1 to ${MAX_CHANNEL_QUBITS} qubits, but got ${sizes} entries`,
    );
  }
  const total = matrices.map(effectOf).reduce((sum, effect) => sum.map((part, at) => part + effect[at]));
  const distance = distanceFromIdentity(total, 1);
  if (distance <= NORM_TOLERANCE) return new Channel(name, matrices);
  throw fault("kraus", `needs complete operators, but the sum of K†K is ${distance} off the identity`);
}

/** The kinds of noise, for `NoiseModel.add` and `k.noise`. */
export const channels = Object.freeze({
  /** X with this chance. */
  bitFlip: (probability: number): Channel => pauliChannel("bitFlip", [["X", probability]]),
  /** Z with this chance. */
  phaseFlip: (probability: number): Channel => pauliChannel("phaseFlip", [["Z", probability]]),
  /** X, Y and Z, each with a third of this chance. */
  depolarizing: (probability: number): Channel => depolarizingOn(1, "depolarizing", probability),
  /** The 15 Pauli words on two qubits other than the identity, each with a fifteenth of this chance. */
  depolarizing2: (probability: number): Channel => depolarizingOn(2, "depolarizing2", probability),
  /** Each word with its chance, as in `{ X: 0.01, Z: 0.02 }` or `{ IX: 0.01, ZZ: 0.02 }`; otherwise the identity. */
  pauli,
  /** 1 falls to 0 with this chance. */
  amplitudeDamping: (probability: number): Channel =>
    relaxation("amplitudeDamping", checked("amplitudeDamping", probability), 0, Math.sqrt(1 - probability)),
  /** Scales the off-diagonal entries by sqrt(1 - probability). */
  phaseDamping: (probability: number): Channel =>
    relaxation("phaseDamping", 0, 0, Math.sqrt(1 - checked("phaseDamping", probability))),
  /** What T1 and T2 do to a qubit in a given time. */
  thermalRelaxation,
  /** Any channel, from matrices as a textbook writes them. The sum of K†K must be the identity. */
  kraus,
  /** A measurement records 0 as 1, and 1 as 0, with these chances. */
  readout: (zeroAsOne: number, oneAsZero: number = zeroAsOne): ReadoutError =>
    new ReadoutError(checked("readout", zeroAsOne), checked("readout", oneAsZero)),
});
