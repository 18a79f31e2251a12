import type { Reach } from "../../circuits/light-cone.js";
import type { Steps } from "../../extension/steps.js";
import type { Complex } from "../../math/index.js";
import type { PauliWords } from "../../operators/index.js";
import { PAULI_LETTERS } from "../../operators/pauli-words.js";
import type { Numbers } from "../network/engine.js";
import { Diagram, type Layer } from "./diagram.js";
import type { Evaluator } from "./evaluator.js";
import type { GateList } from "./gate-list.js";
import { type Gate, matrixGate, PAULI_TENSORS, preparation } from "./gates.js";
import { type LightCone, lightCone } from "./light-cone.js";

/** A cone this narrow is contracted to its amplitudes once, in place of once for the ket and once for the bra. */
const MOST_CONDENSED_WIRES = 16;
/** The same for a cone that is deeper than it is wide, where no path does much better than a state vector. */
const MOST_CONDENSED_WIRES_IF_DEEP = 24;

export interface Sandwich {
  readonly diagram: Diagram;
  readonly ket: Layer;
  readonly bra: Layer;
}

/** <state| between |state>, with the wires of the cone joined but for those that are `open`. */
export function sandwich(cone: LightCone, open: ReadonlySet<number>, between: readonly Gate[] = []): Sandwich {
  const diagram = new Diagram();
  const ket = diagram.addLayer(cone.gates.concat(between), "ket");
  const bra = diagram.addLayer(cone.gates, "bra");
  for (const wire of cone.wires) if (!open.has(wire)) diagram.join(ket.end(wire), bra.end(wire));
  return { diagram, ket, bra };
}

/** The modes of an output whose index has `wires[0]` as its least significant bit. */
export function endsOf(layer: Layer, wires: readonly number[]): number[] {
  return wires.map((wire) => layer.end(wire)).reverse();
}

export function coneOf(gates: readonly Gate[], wires: readonly number[], reach: Reach): LightCone {
  return lightCone(
    gates,
    wires.map((wire) => [wire, reach]),
  );
}

/** The amplitudes with the `fixed` wires at their values, for each value of the `open` ones. */
export function amplitudesOf(
  evaluator: Evaluator,
  gates: readonly Gate[],
  open: readonly number[],
  fixed: Iterable<readonly [wire: number, value: number]> = [],
): Steps<Numbers> {
  const diagram = new Diagram();
  const ket = diagram.addLayer(gates, "ket");
  for (const [wire, value] of fixed) ket.fix(wire, value);
  return evaluator.evaluate(diagram, endsOf(ket, open));
}

/** The same state, as a single tensor if the cone is narrow. */
function* condensed(evaluator: Evaluator, cone: LightCone): Steps<LightCone> {
  const width = cone.wires.length;
  const most = cone.gates.length > width ** 2 ? MOST_CONDENSED_WIRES_IF_DEEP : MOST_CONDENSED_WIRES;
  if (width > most || cone.gates.length <= 1) return cone;
  const amplitudes = yield* amplitudesOf(evaluator, cone.gates, cone.wires);
  return { ...cone, gates: [preparation({ amplitudes: new Float64Array(amplitudes), targets: cone.wires })] };
}

export function* marginalOf(
  evaluator: Evaluator,
  gates: readonly Gate[],
  wires: readonly number[],
): Steps<Float64Array> {
  const cone = yield* condensed(evaluator, coneOf(gates, wires, "diagonal"));
  if (cone.wires.length === 0) return Float64Array.of(1);
  const { diagram, ket } = sandwich(cone, new Set());
  const values = yield* evaluator.evaluate(diagram, endsOf(ket, wires), [0, 1]);
  return new Float64Array(values.length / 2).map((_, index) => Math.max(values[2 * index], 0));
}

export function* densityMatrixOf(
  evaluator: Evaluator,
  gates: readonly Gate[],
  wires: readonly number[],
): Steps<Float64Array> {
  const cone = yield* condensed(evaluator, coneOf(gates, wires, "any"));
  if (cone.wires.length === 0) return Float64Array.of(1, 0);
  const { diagram, ket, bra } = sandwich(cone, new Set(wires));
  return new Float64Array(yield* evaluator.evaluate(diagram, [...endsOf(ket, wires), ...endsOf(bra, wires)]));
}

export function* overlapOf(evaluator: Evaluator, braList: GateList, ketList: GateList): Steps<Complex> {
  const diagram = new Diagram();
  const ket = diagram.addLayer(ketList.gates, "ket");
  const bra = diagram.addLayer(braList.gates, "bra");
  for (const [qubit, wire] of ketList.wires.entries()) diagram.join(ket.end(wire), bra.end(braList.wires[qubit]));
  const [re, im] = yield* evaluator.evaluate(diagram, []);
  return { re, im };
}

interface Letter {
  readonly wire: number;
  readonly name: string;
}

function coneOfLetters(gates: readonly Gate[], letters: readonly Letter[]): LightCone {
  const reaches = new Map<number, Reach>();
  for (const { wire, name } of letters) reaches.set(wire, name === "Z" ? (reaches.get(wire) ?? "diagonal") : "any");
  return lightCone(gates, reaches);
}

function gateOf({ wire, name }: Letter): Gate {
  return matrixGate({ entries: PAULI_TENSORS[name], isDiagonal: name === "Z", wires: [wire] }, []);
}

/** Each word has a network of its own, of the gates in its light cone. */
export function* expectationsOf(evaluator: Evaluator, list: GateList, words: PauliWords): Steps<Float64Array> {
  const { offsets, qubits } = words;
  const letters = Array.from(
    qubits,
    (qubit, n): Letter => ({ wire: list.wires[qubit], name: PAULI_LETTERS[words.letters[n]] }),
  );
  const { gates } = yield* condensed(evaluator, coneOfLetters(list.gates, letters));
  const values = new Float64Array(offsets.length - 1).fill(1);
  for (let word = 0; word < values.length; word++) {
    const own = letters.slice(offsets[word], offsets[word + 1]);
    if (own.length === 0) continue;
    const { diagram } = sandwich(coneOfLetters(gates, own), new Set(), own.map(gateOf));
    [values[word]] = yield* evaluator.evaluate(diagram, [], [word / values.length, (word + 1) / values.length]);
  }
  return values;
}
