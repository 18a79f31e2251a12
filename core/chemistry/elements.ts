const SYMBOLS = `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu
Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr
Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`.split(/\s/);

/**
 * From a symbol in any case, perhaps with a label's number ("C2"), or an atomic number. Undefined for anything else.
 */
export function elementSymbol(element: unknown): string | undefined {
  if (typeof element !== "string" && typeof element !== "number") return undefined;
  if (/^\d+(\.0*)?$/.test(String(element))) return SYMBOLS[Number(element) - 1];
  const [, first = "", second = ""] = /^([a-z])([a-z]?)\d*$/i.exec(String(element)) ?? [];
  const symbol = first.toUpperCase() + second.toLowerCase();
  if (symbol === "D" || symbol === "T") return "H";
  return SYMBOLS.includes(symbol) ? symbol : undefined;
}

export function atomicNumberOf(symbol: string): number {
  return SYMBOLS.indexOf(symbol) + 1;
}
