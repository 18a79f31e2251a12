import { didYouMean, KetworkError, showValue } from "../../extension/index.js";
import { type GateName, gates } from "../gates.js";

/** Other names that kernels and OpenQASM have for the very same operation. */
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    U: "u",
    u3: "u",
    u1: "p",
    r1: "p",
    phase: "p",
    CX: "cx",
    cu1: "cp",
    cr1: "cp",
    cphase: "cp",
    cu3: "cu",
    c3sqrtx: "c3sx",
    expPauli: "exp-pauli",
    mz: "measure",
  }),
);

/** Names that no operation keeps, with what a rule should name in their place. */
const STAND_INS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    u2: '"u"',
    u0: '"id"',
    rccx: '"ccz" and "ccy"',
    rc3x: '"c3z", "c3y" and "cs"',
    mx: '"measure"',
    my: '"measure"',
  }),
);

export function canonicalName(name: string): string {
  return SYNONYMS.get(name) ?? name;
}

function cureFor(name: string): string {
  const standIn = STAND_INS.get(name);
  if (standIn) return ` Attach it to ${standIn}, which stands for it.`;
  const known = [...Object.keys(gates).flatMap((gate) => [gate, `c${gate}`]), "ccx", "measure", "reset"];
  const custom = `For a named unitary, or a gate that an OpenQASM file defines, write { custom: ${showValue(name)} }.`;
  return `${didYouMean(name, known)} ${custom}`;
}

/** How many qubits a built-in operation has, controls included; undefined if that varies. */
export function widthOf(name: string): number | undefined {
  if (name === "measure" || name === "reset") return 1;
  const [, controls = "", base = ""] = /^(c[3-9]|c[1-9]\d+|c{0,2})(.*)$/.exec(name) ?? [];
  if (base === "exp-pauli" || base === "excitation") return undefined;
  if (Object.hasOwn(gates, base)) {
    return gates[base as GateName].numTargets + (Number(controls.slice(1)) || controls.length);
  }
  throw new KetworkError("UNKNOWN_NAME", `There is no gate ${showValue(name)} to attach noise to.${cureFor(name)}`);
}
