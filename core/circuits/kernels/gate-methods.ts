import { KetworkError } from "../../extension/errors.js";
import type { GateName } from "../gates.js";
import type { Control } from "../operations.js";
import type { Trace } from "./trace.js";

/** Qubits are numbered from 0, in order of allocation. */
export type Qubit = number;
export type Qubits = Qubit | readonly Qubit[];

/** One control or several. A qubit is an ordinary control, and `k.open(qubit)` an open one. */
export type Controls = Qubit | Control | readonly (Qubit | Control)[];

type Angles = readonly number[];

export const NONE: readonly never[] = [];

export function listOf<Item>(items: Item | readonly Item[]): Item[] {
  return Array.isArray(items) ? [...items] : [items as Item];
}

function toControl(control: Qubit | Control): Control {
  const isObject = typeof control === "object" && control !== null;
  return isObject ? { qubit: control.qubit, value: control.value } : { qubit: control, value: 1 };
}

export function toControls(controls: Controls): Control[] {
  return Array.isArray(controls) ? Array.from(controls, toControl) : [toControl(controls as Qubit | Control)];
}

/**
 * The named gates of `k`. Angles come first, then controls, then targets. A gate on one qubit takes any number of
 * qubits or arrays of them, and acts on each. The others take their targets as a rest parameter, so that in plain
 * JavaScript one too many is an error.
 */
export class GateMethods {
  readonly #trace: Trace;

  /** @internal */
  constructor(trace: Trace) {
    this.#trace = trace;
  }

  id(...targets: Qubits[]): void {
    this.#onEach("id", NONE, targets);
  }

  h(...targets: Qubits[]): void {
    this.#onEach("h", NONE, targets);
  }

  x(...targets: Qubits[]): void {
    this.#onEach("x", NONE, targets);
  }

  y(...targets: Qubits[]): void {
    this.#onEach("y", NONE, targets);
  }

  z(...targets: Qubits[]): void {
    this.#onEach("z", NONE, targets);
  }

  s(...targets: Qubits[]): void {
    this.#onEach("s", NONE, targets);
  }

  sdg(...targets: Qubits[]): void {
    this.#onEach("sdg", NONE, targets);
  }

  t(...targets: Qubits[]): void {
    this.#onEach("t", NONE, targets);
  }

  tdg(...targets: Qubits[]): void {
    this.#onEach("tdg", NONE, targets);
  }

  sx(...targets: Qubits[]): void {
    this.#onEach("sx", NONE, targets);
  }

  sxdg(...targets: Qubits[]): void {
    this.#onEach("sxdg", NONE, targets);
  }

  /** exp(-iθX/2) */
  rx(angle: number, ...targets: Qubits[]): void {
    this.#onEach("rx", [angle], targets);
  }

  /** exp(-iθY/2) */
  ry(angle: number, ...targets: Qubits[]): void {
    this.#onEach("ry", [angle], targets);
  }

  /** exp(-iθZ/2) */
  rz(angle: number, ...targets: Qubits[]): void {
    this.#onEach("rz", [angle], targets);
  }

  /** Multiplies |1> by exp(iθ). */
  p(angle: number, ...targets: Qubits[]): void {
    this.#onEach("p", [angle], targets);
  }

  /** CUDA-Q's name for `p`. */
  r1(angle: number, ...targets: Qubits[]): void {
    this.#onEach("p", [angle], targets);
  }

  /** p(φ) ry(θ) p(λ) */
  u(theta: number, phi: number, lambda: number, ...targets: Qubits[]): void {
    this.#onEach("u", [theta, phi, lambda], targets);
  }

  /** CUDA-Q's name for `u`. */
  u3(theta: number, phi: number, lambda: number, ...targets: Qubits[]): void {
    this.#onEach("u", [theta, phi, lambda], targets);
  }

  /** Multiplies the state by exp(iθ), which shows under a control. */
  gphase(angle: number): void {
    this.#add("gphase", [angle], NONE, NONE);
  }

  swap(...targets: [Qubit, Qubit]): void {
    this.#add("swap", NONE, targets, NONE);
  }

  /** exp(-iθ X⊗X / 2) */
  rxx(angle: number, ...targets: [Qubit, Qubit]): void {
    this.#add("rxx", [angle], targets, NONE);
  }

  /** exp(-iθ Y⊗Y / 2) */
  ryy(angle: number, ...targets: [Qubit, Qubit]): void {
    this.#add("ryy", [angle], targets, NONE);
  }

  /** exp(-iθ Z⊗Z / 2) */
  rzz(angle: number, ...targets: [Qubit, Qubit]): void {
    this.#add("rzz", [angle], targets, NONE);
  }

  cx(controls: Controls, ...target: [Qubit]): void {
    this.#add("x", NONE, target, toControls(controls));
  }

  cy(controls: Controls, ...target: [Qubit]): void {
    this.#add("y", NONE, target, toControls(controls));
  }

  cz(controls: Controls, ...target: [Qubit]): void {
    this.#add("z", NONE, target, toControls(controls));
  }

  ch(controls: Controls, ...target: [Qubit]): void {
    this.#add("h", NONE, target, toControls(controls));
  }

  cs(controls: Controls, ...target: [Qubit]): void {
    this.#add("s", NONE, target, toControls(controls));
  }

  ct(controls: Controls, ...target: [Qubit]): void {
    this.#add("t", NONE, target, toControls(controls));
  }

  crx(angle: number, controls: Controls, ...target: [Qubit]): void {
    this.#add("rx", [angle], target, toControls(controls));
  }

  cry(angle: number, controls: Controls, ...target: [Qubit]): void {
    this.#add("ry", [angle], target, toControls(controls));
  }

  crz(angle: number, controls: Controls, ...target: [Qubit]): void {
    this.#add("rz", [angle], target, toControls(controls));
  }

  cp(angle: number, controls: Controls, ...target: [Qubit]): void {
    this.#add("p", [angle], target, toControls(controls));
  }

  /** CUDA-Q's name for `cp`. */
  cr1(angle: number, controls: Controls, ...target: [Qubit]): void {
    this.#add("p", [angle], target, toControls(controls));
  }

  ccx(first: Qubit | Control, second: Qubit | Control, ...target: [Qubit]): void {
    this.#add("x", NONE, target, toControls([first, second]));
  }

  ccz(first: Qubit | Control, second: Qubit | Control, ...target: [Qubit]): void {
    this.#add("z", NONE, target, toControls([first, second]));
  }

  cswap(controls: Controls, ...targets: [Qubit, Qubit]): void {
    this.#add("swap", NONE, targets, toControls(controls));
  }

  #add(name: GateName, angles: Angles, targets: readonly Qubit[], controls: readonly Control[]): void {
    this.#trace.add({ kind: "gate", name, angles, targets, controls });
  }

  #onEach(name: GateName, angles: Angles, groups: readonly Qubits[]): void {
    if (groups.length === 0) {
      const order = angles.length > 0 ? " Angles come first, and then the qubits." : "";
      throw new KetworkError("INVALID_QUBIT", `${name} got no qubit.${order}`);
    }
    for (const group of groups) {
      if (Array.isArray(group)) for (const qubit of group) this.#add(name, angles, [qubit], NONE);
      else this.#add(name, angles, [group as Qubit], NONE);
    }
  }
}
