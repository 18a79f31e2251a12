import { KetworkError } from "../../../extension/errors.js";
import { convert, known, type Type, type Value } from "./values.js";

export type InputValue = number | bigint | boolean;

/** The caller's values for a program's `input` declarations. */
export class Inputs {
  private readonly declared = new Set<string>();

  constructor(private readonly given: Readonly<Record<string, InputValue>>) {}

  take(name: string, type: Type): Value {
    this.declared.add(name);
    if (!Object.hasOwn(this.given, name)) {
      const cure = `Give it in \`inputs\`, or on the command line as --input ${name}=VALUE.`;
      throw new KetworkError("INVALID_ARGUMENT", `The input "${name}" has no value. ${cure}`);
    }
    const given = this.given[name];
    if (type.name === "float" || type.name === "angle") {
      if (typeof given !== "boolean") return Number(given);
    } else if (typeof given !== "number" || Number.isInteger(given)) {
      const value = convert(BigInt(given), type);
      if (known(value) === BigInt(given)) return value;
    }
    const typeText = type.width === undefined ? type.name : `${type.name}[${type.width}]`;
    throw new KetworkError(
      "INVALID_ARGUMENT",
      `The input "${name}" has the type ${typeText}, which cannot hold ${given}.`,
    );
  }

  requireAllTaken(): void {
    const extra = Object.keys(this.given).find((name) => !this.declared.has(name));
    if (extra === undefined) return;
    const declared = this.declared.size > 0 ? `Its inputs are ${[...this.declared].join(", ")}.` : "It has none.";
    throw new KetworkError("INVALID_ARGUMENT", `The program has no input "${extra}". ${declared}`);
  }
}
