import { KetworkError, showValue } from "../../extension/index.js";
import { checkQubits } from "../check-operation.js";
import { type Circuit, MAX_WIRES } from "../circuit.js";
import { type Program, toCircuit } from "../kernels/kernel.js";
import { noisyCircuit } from "./add-noise.js";
import { Channel, ReadoutError } from "./channel.js";
import { CustomNameCheck } from "./custom-names.js";
import { canonicalName, widthOf } from "./gate-names.js";

type Noise = Channel | ReadoutError;
type Places = readonly number[] | readonly (readonly number[])[];

interface Rule {
  readonly noise: Noise;
  /** The operand lists that it is for, each joined by commas; undefined for all. */
  readonly places?: ReadonlySet<string>;
}

function numQubitsOf(noise: Noise): number {
  return noise instanceof Channel ? noise.numQubits : 1;
}

function checkFits(gate: string, width: number | undefined, noise: Noise): void {
  if (noise instanceof ReadoutError) {
    if (gate === "measure") return;
    throw new KetworkError("INVALID_ARGUMENT", `A readout error goes with "measure", not with "${gate}".`);
  }
  if (width === undefined || width === noise.numQubits) return;
  const cause = `"${gate}" acts on ${width} qubits, controls included, but ${noise.name} acts on ${noise.numQubits}`;
  throw new KetworkError("INVALID_ARGUMENT", `${cause}. Use a channel of the gate's width.`);
}

function placesOf(qubits: Places, width: number): Set<string> {
  const owner = "NoiseModel.add";
  if (!Array.isArray(qubits) || qubits.length === 0) {
    const message = `${owner} needs an array of qubits, or no third argument for all, but got ${showValue(qubits)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const isFlat = !qubits.some(Array.isArray);
  const lists = isFlat ? (width === 1 ? qubits.map((qubit) => [qubit]) : [qubits]) : qubits;
  for (const list of lists) {
    checkQubits(owner, list, MAX_WIRES);
    if (list.length === width) continue;
    const message = `${owner} needs ${width} qubits for each place of this channel, but got [${list.join(", ")}].`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  return new Set(lists.map(String));
}

/** Undefined if the model has no custom names. It is for core's algorithms, and not part of the public class. */
export let customNameCheckOf: (model: NoiseModel) => CustomNameCheck | undefined;

/** Says which channels go with which gates. Every rule that matches a gate applies, in the order of adding. */
export class NoiseModel {
  /** The lists are never changed in place, so that copies can share them. */
  #rules = new Map<string, readonly Rule[]>();
  #customNames = new Set<string>();

  static {
    customNameCheckOf = (model) => (model.#customNames.size > 0 ? new CustomNameCheck(model.#customNames) : undefined);
  }

  /**
   * The channel follows each such gate, or comes just before each "measure". `qubits` limits it to the qubits listed,
   * or for a wider gate to one list of operands or several, controls first.
   */
  add(gate: string | { readonly custom: string }, channel: Channel | ReadoutError, qubits?: Places): this {
    const isCustom = typeof gate !== "string";
    const given: unknown = isCustom ? gate?.custom : gate;
    if (typeof given !== "string") {
      const message = `NoiseModel.add needs a gate's name or { custom: name }, but got ${showValue(gate)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    if (!(channel instanceof Channel || channel instanceof ReadoutError)) {
      const message = `NoiseModel.add needs a channel, such as channels.bitFlip(0.01), but got ${showValue(channel)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const name = canonicalName(given);
    checkFits(name, isCustom ? undefined : widthOf(name), channel);
    const places = qubits === undefined ? undefined : placesOf(qubits, numQubitsOf(channel));
    this.#rules.set(name, [...(this.#rules.get(name) ?? []), { noise: channel, places }]);
    if (isCustom) this.#customNames.add(name);
    return this;
  }

  /** What goes with this gate on these operands, controls first. */
  channelsFor(gate: string, qubits: readonly number[]): (Channel | ReadoutError)[] {
    const name = canonicalName(gate);
    const rules = this.#rules.get(name);
    if (!rules) return [];
    const place = String(qubits);
    const found = rules.filter(({ places }) => places?.has(place) ?? true).map((rule) => rule.noise);
    for (const noise of found) checkFits(name, qubits.length, noise);
    return found;
  }

  /** The program with this model's channels and readout errors written into it. */
  applyTo(program: Program): Circuit {
    const circuit = toCircuit(program);
    customNameCheckOf(this)?.see(circuit).requireAllMet();
    return noisyCircuit(circuit, this);
  }

  clone(): NoiseModel {
    const copy = new NoiseModel();
    copy.#rules = new Map(this.#rules);
    copy.#customNames = new Set(this.#customNames);
    return copy;
  }
}
