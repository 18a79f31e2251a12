import { normalizeName } from "../../extension/index.js";
import { BasisSet, type Shell } from "./basis-set.js";
import sto3g from "./data/sto-3g.js";
import { readShells } from "./nwchem.js";

/** All but the default, which is tiny, are loaded only when they are asked for. */
const sources: Readonly<Record<string, () => Promise<{ default: string }>>> = {
  "sto-3g": async () => ({ default: sto3g }),
  "3-21g": () => import("./data/3-21g.js"),
  "6-31g": () => import("./data/6-31g.js"),
  "6-31g*": () => import("./data/6-31g-d.js"),
  "cc-pvdz": () => import("./data/cc-pvdz.js"),
  "def2-svp": () => import("./data/def2-svp.js"),
};

export const basisNames = Object.keys(sources);

const loaded = new Map<string, BasisSet>();

const lettersOf = (name: string): string => normalizeName(name).replaceAll("-", "").replace("(d)", "*");

/** In the built-in sets, the shells of one element stand together. */
const SHELLS_OF_ONE_ELEMENT = /^([A-Z][a-z]?) .*\n(?:(?:\1 |[^A-Z]).*\n)*/gm;

function readOnDemand(name: string, text: string): BasisSet {
  const elements = new Map<string, () => readonly Shell[]>();
  for (const [section, symbol] of text.matchAll(SHELLS_OF_ONE_ELEMENT)) {
    let shells: Shell[] | undefined;
    elements.set(symbol, () => {
      shells ??= [...readShells(section).values()].flat();
      return shells;
    });
  }
  return new BasisSet(`The basis set ${name}`, elements);
}

/** Undefined for a name that is not built in. "STO3G" and "6-31G(d)" are found too. */
export async function findBasis(wanted: string): Promise<BasisSet | undefined> {
  const name = basisNames.find((known) => lettersOf(known) === lettersOf(wanted));
  if (name === undefined) return undefined;
  const basis = loaded.get(name) ?? readOnDemand(name, (await sources[name]()).default);
  loaded.set(name, basis);
  return basis;
}
