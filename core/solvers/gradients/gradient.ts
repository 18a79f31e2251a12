import type { Circuit } from "../../circuits/circuit.js";
import { type Choice, defineExtensionPoint, type Steps } from "../../extension/index.js";
import type { AngleSite, VariedAngle } from "./angles.js";

/** An ansatz and a Hamiltonian at one point. Take the result of what runs a circuit with `yield*`. */
export interface GradientPoint {
  readonly parameters: readonly number[];
  /** The shots behind each energy; undefined if energies are exact. */
  readonly shots: number | undefined;
  /** The energy here. It is evaluated only once. */
  energy(): Steps<number>;
  energyAt(parameters: readonly number[]): Steps<number>;
  /** The energy here, with `shift` added to one angle of the circuit. */
  energyShifted(site: AngleSite, shift: number): Steps<number>;
  circuit(): Circuit;
  /** The circuit's angles that depend on the parameters, in order. Throws `UNSUPPORTED` if more than angles does. */
  angles(): readonly VariedAngle[];
  /** The derivative by each of `angles()`, from the backend's adjoint method. Throws `UNSUPPORTED` if it has none. */
  adjoint(): Steps<Float64Array>;
}

/** A way to find the gradient of an energy. */
export abstract class Gradient {
  /** A generator, so that one method serves plain and asynchronous callers. */
  abstract compute(point: GradientPoint): Steps<ArrayLike<number>>;
}

/** Each gradient's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface GradientOptions {}

export type GradientChoice = Choice<Gradient, GradientOptions>;

export const gradients = defineExtensionPoint<Gradient, [], GradientOptions>({
  name: "gradients",
  noun: "gradient",
  isInstance: (value) => value instanceof Gradient,
});
