import { ok } from "node:assert";
import { z } from "zod";
import { evolve, type IntegratorChoice, integrators } from "../../dynamics/index.js";
import { isPlainObject } from "../../extension/choice.js";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { assertAllClose, assertClose, assertEqual } from "../assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "../check.js";
import { decayingQubit, rotatingField, type SolvedProblem, squarePulse } from "./problems.js";

export interface IntegratorConformanceOptions {
  /** Whether it controls its error, and so takes `rtol` and `atol`. True by default. */
  readonly adaptive?: boolean;
  readonly runtime?: Runtime;
}

const schema = z.object({ adaptive: z.boolean().default(true), runtime: runtimeOption });

/** So loose that no step is refused. */
const LOOSE = { rtol: 1e3, atol: 1e3 };
const ORDER_TOLERANCE = 0.4;

/** Steps of `step`, after a ramp from far shorter ones, on which a method with a history reaches its order. */
function rampedSchedule(end: number, step: number, ramps: boolean): number[] {
  const times = [0];
  for (let next = 1e-5 * step; ramps && next < step; next *= 1.15) times.push(times[times.length - 1] + next);
  const start = times[times.length - 1];
  const count = Math.round((end - start) / step);
  return [...times, ...Array.from({ length: count }, (_, n) => start + ((n + 1) * (end - start)) / count)];
}

class Subject {
  readonly #choice: IntegratorChoice;
  readonly #settings: z.output<typeof schema>;

  constructor(choice: IntegratorChoice, settings: z.output<typeof schema>) {
    this.#choice = choice;
    this.#settings = settings;
  }

  get order(): number {
    const { instance, release } = integrators.in(this.#settings.runtime).resolve(this.#choice);
    release();
    return instance.order;
  }

  /** The options that every run shares, with these options of the integrator's. */
  with(options: object): { integrator: IntegratorChoice; runtime?: Runtime } {
    const named = isPlainObject(this.#choice) ? this.#choice : { name: this.#choice };
    return { integrator: { ...named, ...options } as IntegratorChoice, runtime: this.#settings.runtime };
  }

  /** Options that keep the error below 1e-3, in times of `unit`. */
  accurate(unit = 1): ReturnType<Subject["with"]> {
    return this.with(
      this.#settings.adaptive ? { rtol: 1e-6, atol: 1e-8 } : { maxStep: unit * 0.02 ** Math.max(1, 2.5 / this.order) },
    );
  }

  /** The largest error of any observable at any time. */
  async errorOn({ hamiltonian, options, exact }: SolvedProblem, changes: object): Promise<number> {
    const { times, expectations } = await evolve(hamiltonian, { ...options, ...changes });
    const errorAt = (time: number, point: number) =>
      exact(time).map((value, n) => Math.abs(value - expectations[n][point]));
    return Math.max(...Array.from(times, errorAt).flat());
  }

  async checkSolves(problem: SolvedProblem, unit = 1): Promise<void> {
    assertClose(await this.errorOn(problem, this.accurate(unit)), 0, 1e-3, "the largest error");
  }

  async checkOrder(): Promise<void> {
    const { order } = this;
    const problem = rotatingField();
    const { adaptive } = this.#settings;
    const errorWith = (step: number) =>
      this.errorOn(problem, { ...this.with(adaptive ? LOOSE : {}), schedule: rampedSchedule(40, step, adaptive) });
    // The steps are as short as rounding allows, since an order shows only in the limit.
    let step = 0.5;
    let [coarse, fine] = [await errorWith(step), await errorWith(step / 2)];
    while (fine > 1e-8 && step > 0.005) {
      step /= 2;
      [coarse, fine] = [fine, await errorWith(step / 2)];
    }
    // Above order 4, rounding can set in before the next term of the error has faded.
    const measured = Math.log2(coarse / fine);
    const message = `Expected order ${order}, but halving the step from ${step} shows order ${measured.toFixed(2)}.`;
    ok(measured >= order - ORDER_TOLERANCE && measured <= order + ORDER_TOLERANCE + Number(order > 4), message);
  }

  async checkTolerances(): Promise<void> {
    for (const rtol of [1e-4, 1e-8]) {
      const error = await this.errorOn(decayingQubit(), this.with({ rtol, atol: rtol / 100 }));
      // The tolerance bounds each step, and there are about rtol^(-1 / (order + 1)) of them.
      assertClose(error, 0, 20 * rtol ** (1 - 1 / (this.order + 1)), `the largest error at an rtol of ${rtol}`);
    }
  }

  async checkBatch(): Promise<void> {
    const { hamiltonian, options } = decayingQubit();
    const settings = { ...options, ...this.accurate() };
    const hamiltonians = [hamiltonian, hamiltonian.mul(1.7)];
    for (const [n, member] of (await evolve(hamiltonians, settings)).entries()) {
      const alone = await evolve(hamiltonians[n], settings);
      assertAllClose(member.finalState.data, [...alone.finalState.data], 0, `the final state of member ${n}`);
    }
  }

  async checkRest(): Promise<void> {
    const { hamiltonian } = decayingQubit();
    const options = { dimensions: [2], schedule: [0, 0.1], ...this.accurate() };
    const still = await evolve(hamiltonian.mul(0), { ...options, initialState: [0.5, 2] });
    assertAllClose(still.finalState.data, [0.5, 0, 2, 0], 1e-12, "a state with no Hamiltonian");
    const zero = await evolve(hamiltonian, { ...options, initialState: [0, 0] });
    assertEqual([...zero.finalState.data].map(Math.abs), [0, 0, 0, 0], "the zero vector");
  }
}

/** The checks of an integrator, by name or with options. It must take `maxStep` unless it is adaptive. */
export function integratorConformance(
  integrator: string | { readonly name: string; readonly [option: string]: unknown },
  options?: IntegratorConformanceOptions,
): ConformanceCheck[] {
  const settings = checkOptions(schema, options, "integratorConformance");
  const subject = new Subject(integrator, settings);
  return [
    check("solves a Lindblad equation", () => subject.checkSolves(decayingQubit())),
    check("gives the same in any unit of time", async () => {
      for (const unit of [1e-15, 1e15]) await subject.checkSolves(decayingQubit(unit), unit);
    }),
    checkOrRefusal("follows a drive", () => subject.checkSolves(rotatingField())),
    checkOrRefusal("starts again at breakpoints", () => subject.checkSolves(squarePulse())),
    checkOrRefusal("converges at its order", () => subject.checkOrder()),
    ...(settings.adaptive ? [check("meets its tolerances", () => subject.checkTolerances())] : []),
    check("keeps the members of a batch apart", () => subject.checkBatch()),
    check("leaves a state at rest alone", () => subject.checkRest()),
  ];
}
