import { normalizeName } from "../../extension/index.js";
import { BasisSet } from "./basis-set.js";
import { readShells } from "./nwchem.js";

/** Each is a module of its own, so that it is loaded only when it is asked for. */
const sources: Readonly<Record<string, () => Promise<{ default: string }>>> = {
  "sto-3g": () => import("./data/sto-3g.js"),
  "3-21g": () => import("./data/3-21g.js"),
  "6-31g": () => import("./data/6-31g.js"),
  "6-31g*": () => import("./data/6-31g-d.js"),
  "cc-pvdz": () => import("./data/cc-pvdz.js"),
  "def2-svp": () => import("./data/def2-svp.js"),
};

export const basisNames = Object.keys(sources);

const loaded = new Map<string, BasisSet>();

const lettersOf = (name: string): string => normalizeName(name).replaceAll("-", "").replace("(d)", "*");

/** Undefined for a name that is not built in. "STO3G" and "6-31G(d)" are found too. */
export async function findBasis(wanted: string): Promise<BasisSet | undefined> {
  const name = basisNames.find((known) => lettersOf(known) === lettersOf(wanted));
  if (name === undefined) return undefined;
  const basis = loaded.get(name) ?? new BasisSet(`The basis set ${name}`, readShells((await sources[name]()).default));
  loaded.set(name, basis);
  return basis;
}
