import { didYouMean, KetworkError } from "../../extension/index.js";
import { allOperations } from "../analysis.js";
import type { Circuit } from "../circuit.js";
import { operationName } from "../operation-name.js";
import { callsEndingWith } from "./defined-calls.js";
import { canonicalName } from "./gate-names.js";

/** Finds the rules for `{ custom: name }` that meet no gate, in one circuit or in all the branches of a kernel. */
export class CustomNameCheck {
  readonly #wanted: ReadonlySet<string>;
  readonly #present = new Set<string>();
  /** The names of unitaries that have no rule. */
  readonly #unruled = new Set<string>();

  constructor(wanted: ReadonlySet<string>) {
    this.#wanted = wanted;
  }

  see({ operations }: Circuit): this {
    if (this.#missing().length === 0) return this;
    for (const operation of allOperations(operations)) {
      const name = canonicalName(operationName(operation));
      this.#present.add(name);
      if (operation.kind === "unitary" && !this.#wanted.has(name)) this.#unruled.add(name);
      for (const call of callsEndingWith(operation)) this.#present.add(canonicalName(call.name));
    }
    return this;
  }

  /** For when all that the program can do has been seen. */
  requireAllMet(): void {
    for (const name of this.#missing()) {
      const cure = didYouMean(name, this.#present) || " Correct the name, or leave the rule out.";
      const message = `The noise model has a rule for "${name}", but the program applies no such gate.${cure}`;
      throw new KetworkError("UNKNOWN_NAME", message);
    }
  }

  /** Shots may all miss a rare branch, so a rule that met nothing is wrong only beside a like name that has none. */
  requireNoMisspelling(): void {
    for (const name of this.#missing()) {
      const hint = didYouMean(name, this.#unruled);
      if (hint === "") continue;
      const cause = `The noise model has a rule for "${name}", but no shot applied such a gate.`;
      throw new KetworkError("UNKNOWN_NAME", `${cause}${hint} If not, give that one a rule too, of probability 0.`);
    }
  }

  #missing(): string[] {
    return [...this.#wanted].filter((name) => !this.#present.has(name));
  }
}
