import type { ParameterValues } from "../../operators/factors.js";
import type { Arithmetic, CompiledStep, OdeState, StepScheme } from "../engine.js";
import type { SuperOperator } from "../super-operator.js";
import { Coefficients } from "./coefficients.js";
import { kroneckerTerms, type SlottedPart } from "./kronecker.js";
import { partsOf, type Setting } from "./parts.js";

/** A map, compiled for a workspace. Only the parts whose matrices vary are compiled again for each use. */
export class Action {
  readonly coefficients = new Coefficients();
  readonly movingParts: readonly SlottedPart[];
  readonly #workspace: Arithmetic;
  readonly #setting: Setting;
  readonly #fixed: number;
  readonly #steps = new Map<StepScheme, CompiledStep | undefined>();

  constructor(workspace: Arithmetic, map: SuperOperator, setting: Setting) {
    this.#workspace = workspace;
    this.#setting = setting;
    const parts = partsOf(map, setting).map((part) => ({ ...part, slot: this.coefficients.slotOf(part.scalars) }));
    this.movingParts = parts.filter((part) => part.isMoving);
    this.#fixed = this.#compile(
      parts.filter((part) => !part.isMoving),
      setting.values,
    );
  }

  get isConstant(): boolean {
    return this.coefficients.numSlots === 1 && this.movingParts.length === 0;
  }

  apply(out: OdeState, input: OdeState, values: ParameterValues, accumulates = false): void {
    this.applyWith(out, input, values, this.coefficients.at(values), accumulates);
  }

  /** As `apply`, with other coefficients than the callbacks give. */
  applyWith(out: OdeState, input: OdeState, values: ParameterValues, slots: Float64Array, accumulates: boolean): void {
    if (this.movingParts.length > 0) this.applyParts(out, input, this.movingParts, values, slots, accumulates);
    this.#workspace.apply(out, input, this.#fixed, slots, accumulates || this.movingParts.length > 0);
  }

  /** Applies parts that are not compiled ahead. They use this action's slots. */
  applyParts(
    out: OdeState,
    input: OdeState,
    parts: readonly SlottedPart[],
    values: ParameterValues,
    slots: Float64Array,
    accumulates: boolean,
  ): void {
    const action = this.#compile(parts, values);
    this.#workspace.apply(out, input, action, slots, accumulates);
    this.#workspace.discard(action);
  }

  /** Whole steps under this action, if the workspace takes them and no matrix varies. */
  stepsOf(scheme: StepScheme): CompiledStep | undefined {
    if (this.movingParts.length === 0 && !this.#steps.has(scheme)) {
      this.#steps.set(scheme, this.#workspace.compileStep?.(scheme, this.#fixed, this.coefficients.products));
    }
    return this.#steps.get(scheme);
  }

  /**
   * Queues the expectation value in `state`: the trace of the result for a density matrix, and for a vector its inner
   * product with the result, which goes to `scratch`. It is the sum of the complex results at the returned places.
   */
  measureExpectation(state: OdeState, values: ParameterValues, scratch: () => OdeState): number[] {
    const workspace = this.#workspace;
    if (!this.#setting.frame.isMixed) {
      const image = scratch();
      this.apply(image, state, values);
      return [workspace.measureDot(state, image)];
    }
    const slots = this.coefficients.at(values);
    const moving = this.movingParts.length > 0 ? [this.#compile(this.movingParts, values)] : [];
    const places = [this.#fixed, ...moving].map((action) => workspace.measureTrace(state, action, slots));
    for (const action of moving) workspace.discard(action);
    return places;
  }

  discard(): void {
    this.#workspace.discard(this.#fixed);
  }

  #compile(parts: readonly SlottedPart[], values: ParameterValues): number {
    const { frame, space } = this.#setting;
    return this.#workspace.compile(kroneckerTerms(parts, frame, space, values), this.coefficients.numSlots);
  }
}

/** The real (`part` 0) or imaginary part of what `measureExpectation` queued. */
export function sumAt(results: Float64Array, places: readonly number[], part: 0 | 1): number {
  return places.reduce((sum, place) => sum + results[place + part], 0);
}
