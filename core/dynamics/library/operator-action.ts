import { z } from "zod";
import { checkOptions, KetworkError } from "../../extension/index.js";
import { type Complex, complex } from "../../math/complex.js";
import type { ParameterValues } from "../../operators/factors.js";
import { Action, sumAt } from "../action/action.js";
import { spaceOf } from "../action/parts.js";
import { Sensitivity } from "../gradient/sensitivity.js";
import { commonBatchSize } from "./batch.js";
import { type DenseState, matching, type Storage, storageOf } from "./dense-state.js";
import { mapOfTerm, OperatorTerm, type TermLike } from "./term.js";
import type { Site } from "./work-stream.js";

export interface ActionOptions {
  /** 0 by default. */
  readonly time?: number;
  /** For all members of the batch, or a list with those of each. */
  readonly parameters?: ParameterValues | readonly ParameterValues[];
}

const values = z.record(
  z.string().refine((name) => name !== "t", "`t` is given as `time`"),
  z.number(),
);
const schema = z.object({ time: z.number().default(0), parameters: z.union([values, z.array(values)]).default({}) });

/** The parameters of each member. */
function readOptions(options: ActionOptions | undefined, batchSize: number): ParameterValues[] {
  const { time, parameters } = checkOptions(schema, options, "an OperatorAction");
  const list = [parameters].flat();
  checkServes(list.length, batchSize);
  return Array.from({ length: batchSize }, (_, member) => ({ ...list[member % list.length], t: time }));
}

function checkServes(size: number, batchSize: number): void {
  if (commonBatchSize([size, batchSize]) === batchSize) return;
  throw new KetworkError("INVALID_ARGUMENT", `A batch of ${size} needs states of that batch size, but they have 1.`);
}

function checkApart(read: readonly Storage[], written: readonly Storage[]): void {
  if (!written.some((storage) => read.includes(storage))) return;
  throw new KetworkError("INVALID_ARGUMENT", "An action cannot write to a state that it reads. Give it another.");
}

type Compiled = Map<string, Action>;

function discardAll(compiled: Map<Site, Compiled>): void {
  for (const [site, actions] of compiled) {
    if (site.isDisposed) continue;
    for (const action of actions.values()) action.discard();
    site.workspace.run();
  }
  compiled.clear();
}

let dropped: FinalizationRegistry<Map<Site, Compiled>> | undefined;

/** Applies one operator to a state, or several to a state each and adds up. It compiles them on first use. */
export class OperatorAction {
  readonly #terms: OperatorTerm[];
  readonly #compiled = new Map<Site, Compiled>();

  constructor(operators: TermLike | readonly TermLike[]) {
    this.#terms = [operators].flat().map(OperatorTerm.from);
    if (this.#terms.length === 0) throw new KetworkError("INVALID_ARGUMENT", "An OperatorAction needs an operator.");
    dropped ??= new FinalizationRegistry(discardAll);
    dropped.register(this, this.#compiled);
  }

  /** Overwrites `output` with the sum of each operator's action on its input. */
  compute(inputs: DenseState | readonly DenseState[], output: DenseState, options?: ActionOptions): void {
    const target = storageOf(output);
    const sources = this.#storagesOf(inputs, target, "input");
    checkApart(sources, [target]);
    this.#forEach(target, options, (term, member, parameters) => {
      const action = this.#action(target.site, term, member, parameters);
      action.apply(target.members[member], sources[term].members[member], parameters, term > 0);
    });
  }

  /** Tr(Aρ) or <ψ|A|ψ> for each member, summed over the operators. The state is not normalized. */
  expectation(state: DenseState, options?: ActionOptions): Complex[] {
    const storage = storageOf(state);
    const { site, members } = storage;
    const places = members.map((): number[] => []);
    const results = this.#forEach(storage, options, (term, member, parameters) => {
      const action = this.#action(site, term, member, parameters);
      places[member].push(...action.measureExpectation(members[member], parameters, site.scratch));
    });
    return places.map((list) => complex(sumAt(results, list, 0), sumAt(results, list, 1)));
  }

  /**
   * Differentiates `compute` backward, for a real cost that changes by Re <outputAdjoint, d output>. Adds each input's
   * adjoint to `inputAdjoints`, and returns for each member the derivatives for its parameters.
   */
  backward(
    inputs: DenseState | readonly DenseState[],
    outputAdjoint: DenseState,
    inputAdjoints: DenseState | readonly DenseState[],
    options?: ActionOptions,
  ): Record<string, number>[] {
    const storage = storageOf(outputAdjoint);
    const { site, members } = storage;
    const sources = this.#storagesOf(inputs, storage, "input");
    const targets = this.#storagesOf(inputAdjoints, storage, "input adjoint");
    checkApart([storage, ...sources], targets);
    const gradients = members.map((): Record<string, number> => ({}));
    this.#forEach(storage, options, (term, member, parameters) => {
      const names = Object.keys(parameters).filter((name) => name !== "t");
      const sensitivity = new Sensitivity(site.workspace, this.#action(site, term, member, parameters), names);
      const collect = sensitivity.measure(members[member], sources[term].members[member], parameters, site.scratch());
      const { derivatives } = collect(site.workspace.run());
      for (const [n, name] of names.entries()) {
        gradients[member][name] = (gradients[member][name] ?? 0) + derivatives[n];
      }
      const adjoint = this.#action(site, term, member, parameters, true);
      adjoint.apply(targets[term].members[member], members[member], parameters, true);
    });
    return gradients;
  }

  /** Frees what was compiled. A later call compiles again. */
  dispose(): void {
    discardAll(this.#compiled);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** One state for each operator, all like `other`. */
  #storagesOf(states: DenseState | readonly DenseState[], other: Storage, role: string): Storage[] {
    const storages = [states].flat().map((state) => matching(other, state));
    if (storages.length === this.#terms.length) return storages;
    const message = `Expected one ${role} for each of the ${this.#terms.length} operators, but got ${storages.length}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }

  /** Runs the queue even after a failure, so that nothing stays behind in it. */
  #forEach(
    { site, members }: Storage,
    options: ActionOptions | undefined,
    queue: (term: number, member: number, parameters: ParameterValues) => void,
  ): Float64Array {
    for (const term of this.#terms) checkServes(term.batchSize, members.length);
    try {
      for (const [member, parameters] of readOptions(options, members.length).entries()) {
        for (const term of this.#terms.keys()) queue(term, member, parameters);
      }
    } finally {
      site.workspace.run();
    }
    return site.workspace.results;
  }

  #action(site: Site, term: number, member: number, values: ParameterValues, isAdjoint = false): Action {
    const compiled = this.#compiled.get(site) ?? new Map<string, Action>();
    this.#compiled.set(site, compiled);
    const key = `${term} ${member % this.#terms[term].batchSize} ${isAdjoint}`;
    const known = compiled.get(key);
    if (known) return known;
    const { frame, workspace } = site;
    const map = mapOfTerm(this.#terms[term], member, frame.dimensions);
    const setting = { frame, space: spaceOf(frame.dimensions, [map]), values, varies: () => true };
    const action = new Action(workspace, isAdjoint ? map.dag() : map, setting);
    compiled.set(key, action);
    return action;
  }
}
