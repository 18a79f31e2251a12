import { labelOfTerm, type Term } from "./terms.js";

/** With its sign, as it stands after another term: "+ 2 X0", "- Z1", "+ (1 - 2i) Y0". */
function formatTerm(term: Term): string {
  const { re, im } = term.coefficient;
  const product = labelOfTerm(term);
  if (re !== 0 && im !== 0) return `+ (${re} ${im < 0 ? "-" : "+"} ${Math.abs(im)}i) ${product}`.trimEnd();
  const sign = re + im < 0 ? "-" : "+";
  if (Math.abs(re) === 1 && product) return `${sign} ${product}`;
  return `${sign} ${Math.abs(re + im)}${im === 0 ? "" : "i"} ${product}`.trimEnd();
}

export function formatTerms(terms: readonly Term[], numModes: number): string {
  const parts = terms.length > 0 ? terms.map(formatTerm) : ["+ 0"];
  const lastMode = numModes - 1;
  // An identity on the last mode carries the width, where no other factor does.
  const namesLast = ({ factors, tail }: Term) =>
    factors.at(-1)?.mode === lastMode || tail?.some((factor) => factor.modes.includes(lastMode));
  if (numModes > 0 && !terms.some(namesLast)) parts[0] += ` I${lastMode}`;
  const text = parts.join(" ");
  return (text.startsWith("-") ? "-" : "") + text.slice(2);
}
