import {
  type Derivatives,
  Differentiator,
  type GateOperation,
  type PauliSum,
  type StateOperation,
  type StatePreparation,
} from "../../core/circuits/index.js";
import type { JobControl } from "../../core/extension/index.js";
import type { PauliWords } from "../../core/operators/index.js";
import { awaitNativeJob } from "../job.js";
import { encodeGates } from "./encode.js";
import type { DifferentiatorHandle, Engine } from "./engine.js";
import { observableFor } from "./observable-cache.js";
import { Recoder } from "./recoder.js";

/** Fewer steps on amplitudes than this are over before a thread could start. */
const BRIEF_WORK = 2 ** 18;
const BRIEF_MS = 3;

/** The gate as exp(i scale angle P). A phase is a rotation about the identity, which its target controls. */
function asPauliRotation({ name, angles, targets, controls }: GateOperation): [StateOperation, scale: number] {
  if (name === "p" || name === "gphase") {
    const all = [...controls, ...targets.map((qubit) => ({ qubit, value: 1 as const }))];
    return [{ kind: "exp-pauli", angle: angles[0], word: "", targets: [], controls: all }, 1];
  }
  return [{ kind: "exp-pauli", angle: -angles[0] / 2, word: name.slice(1).toUpperCase(), targets, controls }, -0.5];
}

interface VariedCircuit {
  readonly code: Float64Array;
  readonly gates: Uint32Array;
  /** The engine differentiates by its own angles, which are these times those of the operations. */
  readonly scales: readonly number[];
}

function encodeVaried(
  recoder: Recoder,
  operations: readonly StateOperation[],
  varied: readonly number[],
): VariedCircuit {
  const rotated = operations.slice();
  const scales = varied.map((index) => {
    const operation = operations[index];
    if (operation.kind !== "gate") return 1;
    const [rotation, scale] = asPauliRotation(operation);
    rotated[index] = rotation;
    return scale;
  });
  let numGates = 0;
  const numbers = operations.map(({ kind }) => (kind === "barrier" ? -1 : numGates++));
  return { code: recoder.encode(rotated), gates: new Uint32Array(varied.map((index) => numbers[index])), scales };
}

function rescale(found: Derivatives, scales: readonly number[]): Derivatives {
  for (let index = 0; index < scales.length; index++) found.derivatives[index] *= scales[index];
  return found;
}

export class EngineDifferentiator extends Differentiator {
  readonly #engine: Engine;
  readonly #handle: DifferentiatorHandle;
  readonly #numTerms: number;
  readonly #recoder = new Recoder();
  /** The size of the last job, if that was brief, as excitations are on even many qubits. */
  #briefKind?: string;

  constructor(engine: Engine, { words, coefficients }: PauliSum, isSingle: boolean, device: number) {
    super();
    this.#engine = engine;
    this.#handle = engine.createDifferentiator(words, coefficients, isSingle, device);
    this.#numTerms = coefficients.length;
  }

  differentiate({ numQubits, operations }: StatePreparation, varied: readonly number[]): Derivatives {
    const { code, gates, scales } = encodeVaried(this.#recoder, operations, varied);
    return rescale(this.#engine.differentiate(this.#handle, numQubits, code, gates), scales);
  }

  override async differentiateAsync(
    preparation: StatePreparation,
    varied: readonly number[],
    control: JobControl,
  ): Promise<Derivatives> {
    const { numQubits, operations } = preparation;
    const work = (operations.length + this.#numTerms) * 2 ** numQubits;
    const kind = `${work} ${varied.length}`;
    const started = performance.now();
    const found =
      work <= BRIEF_WORK || kind === this.#briefKind
        ? this.differentiate(preparation, varied)
        : await this.#differentiateInThread(preparation, varied, control);
    this.#briefKind = performance.now() - started < BRIEF_MS ? kind : undefined;
    return found;
  }

  slopes({ numQubits, operations }: StatePreparation, words: PauliWords): Derivatives {
    return this.#engine.slopes(this.#handle, numQubits, encodeGates(operations), observableFor(this.#engine, words));
  }

  override slopesAsync(
    { numQubits, operations }: StatePreparation,
    words: PauliWords,
    control: JobControl,
  ): Promise<Derivatives> {
    const engine = this.#engine;
    return awaitNativeJob(
      () => engine.slopesAsync(this.#handle, numQubits, encodeGates(operations), observableFor(engine, words)),
      control,
    );
  }

  dispose(): void {
    this.#engine.disposeDifferentiator(this.#handle);
  }

  async #differentiateInThread(
    { numQubits, operations }: StatePreparation,
    varied: readonly number[],
    control: JobControl,
  ): Promise<Derivatives> {
    const { code, gates, scales } = encodeVaried(this.#recoder, operations, varied);
    const start = () => this.#engine.differentiateAsync(this.#handle, numQubits, code, gates);
    return rescale(await awaitNativeJob(start, control), scales);
  }
}
