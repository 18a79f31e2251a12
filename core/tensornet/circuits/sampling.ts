// Shots are drawn a group of qubits at a time, from the marginal of the group given the bits so far. Shots that agree
// so far share one contraction, and many such prefixes go through the network together, as one more mode.

import type { Outcomes } from "../../circuits/index.js";
import { bytesPerRow } from "../../circuits/outcomes.js";
import { KetworkError, type Steps } from "../../extension/index.js";
import { Random } from "../../math/index.js";
import type { Numbers } from "../network/engine.js";
import { Diagram, type Piece } from "./diagram.js";
import type { Evaluator } from "./evaluator.js";
import type { Gate } from "./gates.js";
import { coneOf, endsOf, sandwich } from "./readout.js";

const GROUP_SIZE = 8;
/** Where the whole light cone is this narrow, all qubits are one group. */
const MOST_WIRES_AT_ONCE = 24;
const MOST_PREFIXES_AT_ONCE = 128;

/** Shots that agree in their first groups. */
interface Prefix {
  readonly parent?: Prefix;
  /** The outcome of its last group. */
  readonly value: number;
  /** The chance of that, given the parent. */
  readonly chance: number;
  readonly shots: number;
}

/** The network of one group. `projectors` has for each earlier wire its pieces in the ket and the bra. */
interface Conditional {
  readonly diagram: Diagram;
  readonly output: readonly number[];
  readonly projectors: readonly Piece[][];
}

/** With no wire left to trace out the network is a ket alone, and gives amplitudes. */
function conditionalOf(gates: readonly Gate[], earlier: number[], group: number[], batchSize: number): Conditional {
  const cone = coneOf(gates, earlier.concat(group), "diagonal");
  const isWhole = cone.wires.length === earlier.length + group.length;
  const diagram = isWhole ? new Diagram() : sandwich(cone, new Set(earlier)).diagram;
  if (isWhole) diagram.addLayer(cone.gates, "ket");
  const batch = earlier.length > 0 ? [diagram.newMode(batchSize)] : [];
  const projectors = earlier.map((wire) =>
    diagram.layers.map((layer) => layer.add([...batch, layer.end(wire)], new Float64Array(0))),
  );
  return { diagram, output: [...batch, ...endsOf(diagram.layers[0], group)], projectors };
}

/** Each projector takes its share of the normalization, or a long prefix would underflow. */
function setProjectors({ projectors }: Conditional, prefixes: readonly Prefix[], batchSize: number): void {
  const arrays = projectors.map(() => new Float64Array(4 * batchSize));
  for (const [member, last] of prefixes.entries()) {
    let first = projectors.length - GROUP_SIZE;
    for (let prefix = last; prefix.parent; prefix = prefix.parent, first -= GROUP_SIZE) {
      const weight = prefix.chance ** (-0.5 / GROUP_SIZE);
      for (let bit = 0; bit < GROUP_SIZE; bit++) {
        arrays[first + bit][4 * member + 2 * ((prefix.value >> bit) & 1)] = weight;
      }
    }
  }
  for (const [place, pieces] of projectors.entries()) for (const piece of pieces) piece.data = arrays[place];
}

/** Running totals from 0. An impossible outcome comes out of a marginal as a rounding error, which is dropped. */
function totalsOf(values: Numbers, areAmplitudes: boolean): Float64Array {
  const totals = new Float64Array(values.length / 2 + 1);
  let floor = 0;
  if (!areAmplitudes) {
    for (const part of values) floor = Math.max(floor, part);
    floor *= values instanceof Float32Array ? 2 ** -20 : 2 ** -49;
  }
  for (let index = 1; index < totals.length; index++) {
    const re = values[2 * index - 2];
    const weight = areAmplitudes ? re * re + values[2 * index - 1] ** 2 : re;
    totals[index] = totals[index - 1] + (weight > floor ? weight : 0);
  }
  return totals;
}

/** Deals the prefix's shots out to the outcomes, by halves. */
function extend(parent: Prefix, totals: Float64Array, random: Random, children: Prefix[]): void {
  const whole = totals[totals.length - 1];
  if (!(whole > 0 && whole < Infinity)) {
    const message = 'The chances of an outcome are out of the range of this precision. Use precision: "double".';
    throw new KetworkError("LIMIT_EXCEEDED", message);
  }
  const deal = (first: number, end: number, shots: number): void => {
    if (shots === 0) return;
    const weight = totals[end] - totals[first];
    if (end - first === 1) {
      children.push({ parent, value: first, chance: weight / whole, shots });
      return;
    }
    const middle = (first + end) / 2;
    const low = random.binomial(shots, (totals[middle] - totals[first]) / weight);
    deal(first, middle, low);
    deal(middle, end, shots - low);
  };
  deal(0, totals.length - 1, parent.shots);
}

/** `order` has, for each bit in the order drawn, its place in a row. */
function outcomesOf(prefixes: readonly Prefix[], order: readonly number[], groupSize: number): Outcomes {
  const width = bytesPerRow(order.length);
  const rows = new Uint8Array(width * prefixes.length);
  for (const [row, last] of prefixes.entries()) {
    let first = groupSize * (Math.ceil(order.length / groupSize) - 1);
    for (let prefix = last; prefix.parent; prefix = prefix.parent, first -= groupSize) {
      for (let bit = 0; prefix.value >> bit > 0; bit++) {
        const place = order[first + bit];
        rows[row * width + (place >> 3)] |= ((prefix.value >> bit) & 1) << (place & 7);
      }
    }
  }
  return { numBits: order.length, rows, counts: Float64Array.from(prefixes, (prefix) => prefix.shots) };
}

export function* sampleWires(
  evaluator: Evaluator,
  gates: readonly Gate[],
  wires: readonly number[],
  shots: number,
  seed: number,
): Steps<Outcomes> {
  const random = new Random(seed);
  // Neighbouring wires share most of their light cones.
  const order = [...wires.keys()].sort((a, b) => wires[a] - wires[b]);
  const sorted = order.map((place) => wires[place]);
  const groupSize = coneOf(gates, wires, "diagonal").wires.length <= MOST_WIRES_AT_ONCE ? wires.length : GROUP_SIZE;
  let prefixes: Prefix[] = [{ value: 0, chance: 1, shots }];
  for (let first = 0; first < wires.length; first += groupSize) {
    const group = sorted.slice(first, first + groupSize);
    const batchSize = Math.min(2 ** Math.ceil(Math.log2(prefixes.length)), MOST_PREFIXES_AT_ONCE);
    const conditional = conditionalOf(gates, sorted.slice(0, first), group, batchSize);
    const { diagram, output, projectors } = conditional;
    const varying = prefixes.length > batchSize ? new Set(projectors.flat()) : undefined;
    using evaluation = yield* evaluator.prepare(diagram, output, varying);
    const shareAt = (done: number): number =>
      (first + group.length * Math.min(done / prefixes.length, 1)) / wires.length;
    const children: Prefix[] = [];
    for (let start = 0; start < prefixes.length; start += batchSize) {
      const batch = prefixes.slice(start, start + batchSize);
      setProjectors(conditional, batch, batchSize);
      const values = yield* evaluation.run([shareAt(start), shareAt(start + batchSize)]);
      const length = values.length / batchSize;
      for (const [member, prefix] of batch.entries()) {
        const own = values.subarray(member * length, (member + 1) * length);
        extend(prefix, totalsOf(own, diagram.layers.length === 1), random, children);
      }
    }
    prefixes = children;
  }
  return outcomesOf(prefixes, order, groupSize);
}
