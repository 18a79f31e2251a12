import type { BackendChoice } from "../../circuits/index.js";
import type { Runtime } from "../../extension/index.js";

/** What a check may need beyond sampling a Clifford circuit that measures at its end. */
export type Feature =
  "non-clifford" | "feedback" | "state" | "amplitudes" | "plain-calls" | "seeds" | "noise" | "exact-noise";

/** The backend under test. */
export interface Subject {
  /** To spread into the options of every call. */
  readonly call: { readonly backend: BackendChoice; readonly runtime?: Runtime; readonly seed: number };
  readonly shots: number;
  readonly tolerance: number;
  readonly maxQubits: number;
  has(...features: readonly Feature[]): boolean;
}
