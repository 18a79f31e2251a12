import { z } from "zod";
import { NORM_TOLERANCE } from "../circuits/check-operation.js";
import type { ComplexData } from "../circuits/kernels/complex-data.js";
import { Channel } from "../circuits/noise/channel.js";
import { distanceFromIdentity, effectOf } from "../circuits/noise/matrices.js";
import {
  checkOptions,
  type JobOptions,
  jobOptions,
  KetworkError,
  runJob,
  runSteps,
  runStepsAsync,
  showValue,
  wrongArgument,
} from "../extension/index.js";
import {
  type ControlOptions,
  checkList,
  controlOptions,
  type RandomOptions,
  randomOptions,
  randomsFor,
} from "./arguments.js";
import {
  denseFrom,
  formatOptions,
  joinMatrices,
  type Matrices,
  type MatrixFormat,
  type MatrixOptions,
  matrixOperations,
  matrixOptions,
  type Operands,
  operandsOf,
  readMatrices,
  readMatrix,
} from "./matrices.js";
import { pauliRotation } from "./paulis.js";
import { type Entry, runQueue } from "./queue.js";
import { StateVector } from "./state-vector.js";
import type { Store } from "./store.js";
import { storeOf } from "./vectors.js";

/** No state has more, since its indices would not be exact. */
const MAX_QUBITS = 53;
/** The probabilities of Kraus operators come from dense matrices. */
const MAX_KRAUS_QUBITS = 10;

const schemas = {
  matrix: z.object(matrixOptions),
  rotation: z.object(controlOptions),
  channel: z.object(formatOptions),
  apply: z.object(randomOptions),
  applyAsync: z.object({ ...randomOptions, ...jobOptions }),
};

function readProbabilities(owner: string, given: ArrayLike<number>, count: number): number[] {
  checkList(owner, "probabilities, one for each matrix", given, count);
  const probabilities = Array.from(given);
  const sum = probabilities.reduce((total, chance) => total + chance);
  if (probabilities.every((chance) => typeof chance === "number" && chance >= 0) && sum <= 1 + NORM_TOLERANCE) {
    return probabilities;
  }
  throw wrongArgument(
    owner,
    `needs probabilities that are not negative and sum to at most 1, but got ${probabilities.join(", ")}`,
  );
}

/** A queue of matrices and channels, which is applied to a state vector with far fewer passes than it has entries. */
export class StateVectorUpdater {
  #entries: Entry[] = [];
  #numRandoms = 0;
  #numQubits = 0;

  /** How many random numbers `apply` takes: one for each channel, in their order. */
  get numRandoms(): number {
    return this.#numRandoms;
  }

  enqueueMatrix(matrix: ComplexData, targets: readonly number[], options?: MatrixOptions): this {
    const checked = checkOptions(schemas.matrix, options, "enqueueMatrix");
    const operands = operandsOf("enqueueMatrix", targets, checked, MAX_QUBITS);
    const entries = readMatrix("enqueueMatrix", matrix, targets.length, checked);
    return this.#add({ kind: "operations", operations: matrixOperations(entries, operands, checked.type) }, operands);
  }

  /** exp(+i angle P), where letter `n` of `word` acts on `targets[n]`. */
  enqueuePauliRotation(angle: number, targets: readonly number[], word: string, options?: ControlOptions): this {
    const checked = checkOptions(schemas.rotation, options, "enqueuePauliRotation");
    const rotation = pauliRotation("enqueuePauliRotation", { ...checked, angle, targets, word }, MAX_QUBITS);
    return this.#add({ kind: "operations", operations: [rotation] }, rotation);
  }

  /** Applies one of `unitaries` with its probability, or nothing with the probability that they leave of 1. */
  enqueueUnitaryChannel(
    unitaries: Matrices,
    probabilities: ArrayLike<number>,
    targets: readonly number[],
    options?: MatrixFormat,
  ): this {
    const owner = "enqueueUnitaryChannel";
    const checked = checkOptions(schemas.channel, options, owner);
    const operands = operandsOf(owner, targets, {}, MAX_QUBITS);
    const matrices = readMatrices(owner, unitaries, targets.length, checked);
    const chances = readProbabilities(owner, probabilities, matrices.length);
    return this.#add({ kind: "mixture", matrices, type: checked.type, operands, probabilities: chances }, operands);
  }

  /** Applies one of a complete set of operators, with the probability that the state gives it, and normalizes. */
  enqueueKrausChannel(operators: Matrices, targets: readonly number[], options?: MatrixFormat): this {
    const owner = "enqueueKrausChannel";
    const checked = checkOptions(schemas.channel, options, owner);
    const operands = operandsOf(owner, targets, {}, MAX_QUBITS);
    if (targets.length > MAX_KRAUS_QUBITS) {
      throw new KetworkError(
        "LIMIT_EXCEEDED",
        `${owner} takes at most ${MAX_KRAUS_QUBITS} targets, but got ${targets.length}.`,
      );
    }
    const matrices = readMatrices(owner, operators, targets.length, checked);
    const effects = matrices.map((matrix) => effectOf(denseFrom(matrix, checked.type)));
    const distance = distanceFromIdentity(
      effects.reduce((sum, effect) => sum.map((part, n) => part + effect[n])),
      1,
    );
    if (!(distance <= NORM_TOLERANCE)) {
      throw wrongArgument(owner, `needs operators whose K†K sum to the identity, but they are off by ${distance}`);
    }
    return this.#add(
      { kind: "kraus", matrices, type: checked.type, operands, effects: joinMatrices(effects) },
      operands,
    );
  }

  /** Takes one of `channels`, with its targets in the order that a kernel or a noise model would give them. */
  enqueueChannel(channel: Channel, targets: readonly number[]): this {
    const owner = "enqueueChannel";
    if (!(channel instanceof Channel)) {
      throw wrongArgument(owner, `needs one of \`channels\`, but got ${showValue(channel)}`);
    }
    checkList(owner, `target(s) for ${channel.name}`, targets, channel.numQubits);
    const operands = operandsOf(owner, [...targets].reverse(), {}, MAX_QUBITS);
    const { mixture, kraus } = channel;
    if (!mixture) return this.enqueueKrausChannel(kraus, [...targets].reverse());
    const matrices = mixture.map(({ matrix }) => matrix);
    const probabilities = mixture.map(({ probability }) => probability);
    return this.#add({ kind: "mixture", matrices, type: "dense", operands, probabilities }, operands);
  }

  clear(): this {
    this.#entries = [];
    this.#numRandoms = 0;
    this.#numQubits = 0;
    return this;
  }

  /** Returns the index of the matrix that each channel drew, or -1 for none. The queue stays, for further states. */
  apply(state: StateVector, options?: RandomOptions): number[] {
    const store = this.#storeFor("apply", state);
    const randoms = randomsFor("apply", checkOptions(schemas.apply, options, "apply"), this.#numRandoms, store.sharing);
    return runSteps(runQueue(this.#entries, store, store.forWriting(), randoms));
  }

  /** The state takes no other call until this settles, and an abort leaves its amplitudes undefined. */
  async applyAsync(state: StateVector, options?: RandomOptions & JobOptions): Promise<number[]> {
    const checked = checkOptions(schemas.applyAsync, options, "applyAsync");
    const store = this.#storeFor("applyAsync", state);
    const randoms = randomsFor("applyAsync", checked, this.#numRandoms, store.sharing);
    const entries = [...this.#entries];
    return store.reserve((batch) =>
      runJob("applyAsync", checked, (job) => runStepsAsync(runQueue(entries, store, batch, randoms), job)),
    );
  }

  #add(entry: Entry, { targets, controls }: Operands): this {
    this.#entries.push(entry);
    if (entry.kind !== "operations") this.#numRandoms++;
    for (const qubit of [...targets, ...controls.map((control) => control.qubit)]) {
      this.#numQubits = Math.max(this.#numQubits, qubit + 1);
    }
    return this;
  }

  #storeFor(owner: string, state: StateVector): Store {
    if (!(state instanceof StateVector)) throw wrongArgument(owner, `needs a StateVector, but got ${showValue(state)}`);
    if (this.#numQubits <= state.numQubits) return storeOf(state);
    const highest = this.#numQubits - 1;
    const message = `The queue acts on qubit ${highest}, but the state has qubits 0 to ${state.numQubits - 1}.`;
    throw new KetworkError("INVALID_QUBIT", message);
  }
}
