import { conjugateInPlace } from "../../math/complex.js";
import type { NetworkShape } from "../paths/index.js";
import type { Gate } from "./gates.js";

const BASIS_STATES = [Float64Array.of(1, 0, 0, 0), Float64Array.of(0, 0, 1, 0)];

/** A gate's data never changes, and is often in many diagrams. */
const conjugates = new WeakMap<Float64Array, Float64Array>();

function conjugateOf(data: Float64Array): Float64Array {
  const known = conjugates.get(data) ?? conjugateInPlace(data.slice());
  conjugates.set(data, known);
  return known;
}

export interface Piece {
  readonly modes: readonly number[];
  data: Float64Array;
}

/** A circuit's state or its conjugate, as tensors in order of time. */
export class Layer {
  readonly pieces: Piece[] = [];
  readonly #diagram: Diagram;
  readonly #ends = new Map<number, number>();

  constructor(diagram: Diagram, gates: readonly Gate[], isConjugate: boolean) {
    this.#diagram = diagram;
    for (const gate of gates) this.apply(gate, isConjugate);
  }

  get numWires(): number {
    return this.#ends.size;
  }

  /** The mode at which a wire now ends. A wire starts as |0> when it is first asked for. */
  end(wire: number): number {
    const known = this.#ends.get(wire);
    if (known !== undefined) return known;
    const mode = this.#renew(wire);
    this.add([mode], BASIS_STATES[0]);
    return mode;
  }

  add(modes: readonly number[], data: Float64Array): Piece {
    const piece = { modes, data };
    this.pieces.push(piece);
    return piece;
  }

  fix(wire: number, value: number): void {
    this.add([this.end(wire)], BASIS_STATES[value]);
  }

  apply({ factors, bond, kind }: Gate, isConjugate = false): void {
    const bondModes = bond === undefined ? [] : [this.#diagram.newMode(bond)];
    for (const { data, diagonal, changed } of factors) {
      const kept = diagonal.map((wire) => this.end(wire));
      const before = kind === "preparation" ? [] : changed.map((wire) => this.end(wire));
      const after = changed.map((wire) => this.#renew(wire));
      this.add(bondModes.concat(kept, after, before), isConjugate ? conjugateOf(data) : data);
    }
  }

  #renew(wire: number): number {
    const mode = this.#diagram.newMode(2);
    this.#ends.set(wire, mode);
    return mode;
  }
}

/** A network under construction: a ket, and perhaps a bra. */
export class Diagram {
  readonly layers: Layer[] = [];
  readonly #extents: number[] = [];
  readonly #joined = new Map<number, number>();

  get pieces(): Piece[] {
    return this.layers.flatMap((layer) => layer.pieces);
  }

  newMode(extent: number): number {
    return this.#extents.push(extent) - 1;
  }

  addLayer(gates: readonly Gate[], side: "ket" | "bra"): Layer {
    const layer = new Layer(this, gates, side === "bra");
    this.layers.push(layer);
    return layer;
  }

  /** Makes a mode of the bra the same as one of the ket. */
  join(ketMode: number, braMode: number): void {
    this.#joined.set(braMode, ketMode);
  }

  /** Modes are numbered anew, in order of appearance. */
  toNetwork(output: readonly number[]): NetworkShape {
    const numbers = new Int32Array(this.#extents.length).fill(-1);
    const extents: number[] = [];
    const numberOf = (own: number): number => {
      const mode = this.#joined.get(own) ?? own;
      if (numbers[mode] < 0) numbers[mode] = extents.push(this.#extents[mode]) - 1;
      return numbers[mode];
    };
    const inputs = this.pieces.map((piece) => piece.modes.map(numberOf));
    return { inputs, output: output.map(numberOf), extents, labels: [...extents.keys()] };
  }
}
