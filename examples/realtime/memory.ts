// The controller's side of a surface-code memory: its kernels, and one shot with the decoder in the loop.
import { type Builder, channels, kernel, type Qubit } from "ketwork";
import { type Code, getCode, type SparseBinaryMatrix } from "ketwork/qec";
import type { RemoteDecoder, SimulatedController } from "ketwork/realtime";

export interface Experiment {
  readonly distance: number;
  readonly rounds: number;
  /** The chance of every kind of fault, as in `memoryCircuit`. */
  readonly noise: number;
}

export interface ShotRecord {
  /** Whether the logical qubit was wrong after the recovery. */
  readonly failed: boolean;
  /** Whether it would have been wrong with none. */
  readonly flipped: boolean;
  readonly events: number[];
}

function rowsOf(matrix: SparseBinaryMatrix): number[][] {
  const transposed = matrix.transpose();
  return Array.from({ length: matrix.rows }, (_, row) => [...transposed.column(row)]);
}

const parityOf = (bits: Uint8Array, places: readonly number[]): number => places.reduce((sum, n) => sum ^ bits[n], 0);

/** Keeps a logical |0>. The data qubits come first, and then an ancilla for each stabilizer, the Z ones first. */
export class Memory {
  readonly #code: Code;
  readonly #rounds: number;
  readonly #zChecks: number[][];
  readonly #logicalZ: number[];
  readonly #logicalX: number[];
  readonly #faults;

  constructor({ distance, rounds, noise }: Experiment) {
    this.#code = getCode("surface", { distance });
    this.#rounds = rounds;
    this.#zChecks = rowsOf(this.#code.parityZ);
    [this.#logicalZ] = rowsOf(this.#code.observablesZ);
    [this.#logicalX] = rowsOf(this.#code.observablesX);
    this.#faults = {
      flip: channels.bitFlip(noise),
      one: channels.depolarizing(noise),
      two: channels.depolarizing2(noise),
    };
  }

  /** `onRound` hears how many microseconds each answer took. */
  async runShot(
    controller: SimulatedController,
    decoder: RemoteDecoder,
    onRound: (microseconds: number) => void,
  ): Promise<ShotRecord> {
    const events: number[] = [];
    let previous: ArrayLike<number> = this.#zChecks.map(() => 0);
    let applied = 0;
    // The logical X commutes with every stabilizer, so applying it at once disturbs no later syndrome.
    const decodeAndRecover = async (syndrome: ArrayLike<number>): Promise<void> => {
      const changes = this.#zChecks.map((_, check) => syndrome[check] ^ previous[check]);
      previous = syndrome;
      events.push(...changes);
      const start = performance.now();
      const { observables } = await decoder.push(changes);
      onRound(1000 * (performance.now() - start));
      if (observables[0] !== applied) controller.run(this.#recover());
      applied = observables[0];
    };

    controller.reset();
    controller.run(this.#prepare());
    for (let round = 0; round < this.#rounds; round++) await decodeAndRecover(controller.run(this.#round()).bits("z"));
    const data = controller.run(this.#readData(true)).bits();
    const flipped = parityOf(data, this.#logicalZ) !== applied;
    await decodeAndRecover(this.#zChecks.map((check) => parityOf(data, check)));
    const failed = parityOf(controller.run(this.#readData(false)).bits(), this.#logicalZ) === 1;
    return { failed, flipped, events };
  }

  #allocate(k: Builder): { data: Qubit[]; ancillas: Qubit[] } {
    return { data: k.qubits(this.#code.numQubits), ancillas: k.qubits(this.#code.parity.rows) };
  }

  readonly #prepare = kernel((k) => {
    const { data, ancillas } = this.#allocate(k);
    k.noise(this.#faults.flip, [...data, ...ancillas]);
  });

  readonly #round = kernel((k) => {
    const { data, ancillas } = this.#allocate(k);
    const { flip, one, two } = this.#faults;
    const numZ = this.#zChecks.length;
    const turnXAncillas = (): void => {
      for (const ancilla of ancillas.slice(numZ)) k.h(ancilla);
      k.noise(one, ancillas.slice(numZ));
    };
    k.noise(one, data);
    turnXAncillas();
    for (const [check, qubit] of this.#code.schedule.flat()) {
      const [control, target] = check < numZ ? [data[qubit], ancillas[check]] : [ancillas[check], data[qubit]];
      k.cx(control, target);
      k.noise(two, [control, target]);
    }
    turnXAncillas();
    k.noise(flip, ancillas);
    k.mz(ancillas.slice(0, numZ), "z");
    k.reset(ancillas);
    k.noise(flip, ancillas);
  });

  readonly #recover = kernel((k) => {
    const { data } = this.#allocate(k);
    for (const qubit of this.#logicalX) k.x(data[qubit]);
  });

  readonly #readData = kernel((k, isNoisy: boolean) => {
    const { data } = this.#allocate(k);
    if (isNoisy) k.noise(this.#faults.flip, data);
    k.mz(data);
  });
}
