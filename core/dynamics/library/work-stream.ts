import { z } from "zod";
import { checkOptions, KetworkError, type Runtime, runtimeOption, showValue } from "../../extension/index.js";
import { type DynamicsEngine, dynamicsEngines, type OdeState, type Workspace } from "../engine.js";
import { type Frame, frameOf } from "../frame.js";
import { dimensionsSchema, type EngineOptions, engineOptions } from "../options.js";

export interface WorkStreamOptions extends EngineOptions {
  /** The number of levels of each mode. */
  readonly dimensions: readonly number[];
  readonly runtime?: Runtime;
}

const schema = z.object({ ...engineOptions, dimensions: dimensionsSchema, runtime: runtimeOption });

/** A stream's pure states, or its mixed ones. */
export class Site {
  readonly frame: Frame;
  readonly workspace: Workspace;
  readonly #identity: number;
  #scratch?: OdeState;
  isDisposed = false;

  constructor(engine: DynamicsEngine, frame: Frame, options: Required<EngineOptions>) {
    this.frame = frame;
    this.workspace = engine.createWorkspace({ ...frame, ...options, isHermitian: false });
    this.#identity = this.workspace.compile([{ slot: 0 }], 1);
  }

  readonly scratch = (): OdeState => {
    this.#scratch ??= this.workspace.allocate();
    return this.#scratch;
  };

  /** `out` becomes, or is increased by, `re + i im` times `input`, which may be `out`. */
  addMultiple(out: OdeState, input: OdeState, re: number, im: number, accumulates: boolean): void {
    const source = out === input ? this.scratch() : input;
    if (out === input) this.workspace.combine(source, [1], [input]);
    this.workspace.apply(out, source, this.#identity, Float64Array.of(re, im), accumulates);
  }

  measureTrace(state: OdeState): number {
    if (!this.frame.isMixed) return this.workspace.measureDot(state, state);
    return this.workspace.measureTrace(state, this.#identity, Float64Array.of(1, 0));
  }
}

export let siteOf: (stream: WorkStream, isMixed: boolean) => Site;

/** A Hilbert space on a device. It owns the states that are made in it, and what is compiled for them. */
export class WorkStream {
  readonly dimensions: readonly number[];
  readonly #options: Required<EngineOptions>;
  readonly #engine: DynamicsEngine;
  readonly #sites = new Map<boolean, Site>();
  #isDisposed = false;

  static {
    siteOf = (stream, isMixed) => {
      if (stream instanceof WorkStream) return stream.#site(isMixed);
      throw new KetworkError("INVALID_ARGUMENT", `A state needs a WorkStream, but got ${showValue(stream)}.`);
    };
  }

  constructor(options: WorkStreamOptions) {
    const { dimensions, runtime, precision, device } = checkOptions(schema, options, "WorkStream");
    this.dimensions = Object.freeze(dimensions);
    this.#options = { precision, device };
    this.#engine = dynamicsEngines.in(runtime).get("native");
  }

  /** Frees all its states too. */
  dispose(): void {
    this.#isDisposed = true;
    for (const site of this.#sites.values()) {
      site.isDisposed = true;
      site.workspace[Symbol.dispose]();
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #site(isMixed: boolean): Site {
    if (this.#isDisposed) throw new KetworkError("DISPOSED", "This WorkStream was disposed of; make a new one.");
    const site = this.#sites.get(isMixed) ?? new Site(this.#engine, frameOf(this.dimensions, isMixed), this.#options);
    this.#sites.set(isMixed, site);
    return site;
  }
}
