import type { OdeState, OdeSystem } from "../../core/dynamics/index.js";

/** The latest states or slopes of a multistep method, newest first. */
export class History {
  readonly times: number[] = [];
  readonly values: OdeState[] = [];
  readonly #system: OdeSystem;
  readonly #capacity: number;

  constructor(system: OdeSystem, capacity: number) {
    this.#system = system;
    this.#capacity = capacity;
  }

  /** Adds a point, forgetting the oldest if need be, and returns the state for the caller to fill. */
  push(time: number): OdeState {
    const isFull = this.times.length === this.#capacity;
    if (isFull) this.times.pop();
    const value = (isFull && this.values.pop()) || this.#system.allocate();
    this.times.unshift(time);
    this.values.unshift(value);
    return value;
  }

  /** The times in units of a step, which begins at 0 and ends at 1. */
  nodes(time: number, step: number): number[] {
    return this.times.map((past) => (past - time) / step);
  }
}

/** The product of `point` less each node, leaving out the node at the place `skipped`. */
export function distanceProduct(nodes: readonly number[], point: number, skipped = -1): number {
  let product = 1;
  for (let n = 0; n < nodes.length; n++) if (n !== skipped) product *= point - nodes[n];
  return product;
}

/** The weights of the values at `nodes` in the value at `point` of the polynomial through them. */
export function interpolationWeights(nodes: readonly number[], point: number): number[] {
  return nodes.map((node, n) => distanceProduct(nodes, point, n) / distanceProduct(nodes, node, n));
}
