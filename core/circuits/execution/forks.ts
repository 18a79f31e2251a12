import { perform, type Steps } from "../../extension/steps.js";
import type { PauliWords } from "../../operators/pauli-words.js";
import { packWords } from "../../operators/pauli-words.js";
import { effectOf, PAULI_GATES, type PauliLetter, pauliWeights, pauliWordsOf, scaled } from "../noise/matrices.js";
import { chanceOfMisreading } from "../noise/measurement.js";
import type { ChannelOperation, MeasureOperation, ResetOperation } from "../operations.js";
import type { SimulationState, StateOperation } from "../simulation-state.js";
import { plainGate } from "./basis-change.js";
import { expectationsOf } from "./state-steps.js";

/** One way in which a measurement, a reset or a channel can turn out. */
export interface Way {
  /** In proportion to those of the other ways. */
  readonly chance: number;
  /** The qubit's value, or the number of the channel's operator. */
  readonly value: number;
  /** The squared norm of the part of the state that has this value. */
  readonly probability: number;
  /** What a measurement writes. */
  readonly record?: { readonly bit: number; readonly value: number };
}

/** Fixed ways, or how to find them from the state. */
export type Fork = readonly Way[] | ((state: SimulationState) => Steps<readonly Way[]>);

function wayOf(probability: number, value: number): Way {
  return { chance: probability, value, probability };
}

function readings(measurement: MeasureOperation, way: Way): Way[] {
  const { bit } = measurement;
  const wrong = chanceOfMisreading(measurement, way.value);
  const faithful = { ...way, chance: way.chance * (1 - wrong), record: { bit, value: way.value } };
  if (wrong === 0) return [faithful];
  return [faithful, { ...way, chance: way.chance * wrong, record: { bit, value: 1 - way.value } }];
}

export function collapseFork(operation: MeasureOperation | ResetOperation): Fork {
  const qubits = [operation.qubit];
  return function* (state) {
    const chances = yield* perform({
      run: () => state.probabilities(qubits),
      runAsync: (control) => state.probabilitiesAsync(qubits, control),
    });
    const ways = Array.from(chances, wayOf);
    return operation.kind === "reset" ? ways : ways.flatMap((way) => readings(operation, way));
  };
}

/** Each of `pauliWordsOf` on these qubits. */
function allWordsOn(targets: readonly number[]): PauliWords {
  return packWords(pauliWordsOf(targets.length).map((letters) => ({ letters, qubits: targets })));
}

/** Below this, the chance of a Kraus operator may be no more than rounding. */
const LEAST_KRAUS_CHANCE = 1e-14;

export function channelFork({ channel, targets }: ChannelOperation): Fork {
  if (channel.mixture) return channel.mixture.map(({ probability }, index) => wayOf(probability, index));
  return function* (state) {
    const means = yield* expectationsOf(state, allWordsOn(targets));
    return channel.kraus.map((operator, index) => {
      const weights = pauliWeights(effectOf(operator));
      const probability = means.reduce((sum, mean, word) => sum + mean * weights[2 * word], 0);
      return wayOf(probability > LEAST_KRAUS_CHANCE ? probability : 0, index);
    });
  };
}

/** What a channel does to a pure state on one of its ways. The matrix of a general channel is not unitary. */
export function errorOperations({ channel, targets }: ChannelOperation, { value, probability }: Way): StateOperation[] {
  if (channel.paulis) {
    const letters = [...channel.paulis[value].word] as PauliLetter[];
    return letters.flatMap((letter, place) => (letter === "I" ? [] : plainGate(PAULI_GATES[letter], targets[place])));
  }
  const matrix = channel.mixture?.[value].matrix ?? scaled(channel.kraus[value], probability ** -0.5);
  return [{ kind: "unitary", name: channel.name, matrix, targets, controls: [] }];
}

/** Deals a branch's weight out to the ways. `split` says how much of a weight goes to a side with a given chance. */
export function shareOut(
  weight: number,
  ways: readonly Way[],
  split: (weight: number, chance: number) => number,
): number[] {
  const sums: number[] = [];
  for (const { chance } of ways) sums.push((sums.at(-1) ?? 0) + chance);
  const shares = ways.map(() => 0);
  let rest = weight;
  for (let index = ways.length - 1; index > 0 && rest > 0; index--) {
    shares[index] = split(rest, ways[index].chance / sums[index]);
    rest -= shares[index];
  }
  shares[0] = rest;
  return shares;
}
