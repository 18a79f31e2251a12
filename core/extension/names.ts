/** Names ignore case, and `-` against `_`. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replaceAll("_", "-");
}

/** Insertions, deletions, substitutions and swaps of neighbours: "shots" is 1 from "shtos". */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      }
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}

const lettersOf = (name: string): string => normalizeName(name).replaceAll("-", "").slice(0, 100);

/** The known name that `given` was most likely meant to be, if any is close. */
export function nearestName(given: string, known: Iterable<string>): string | undefined {
  const wanted = lettersOf(given);
  let nearest: string | undefined;
  let leastDistance = Number.POSITIVE_INFINITY;
  for (const name of known) {
    const letters = lettersOf(name);
    const distance = editDistance(wanted, letters);
    const isTypo = distance <= Math.max(1, wanted.length / 3);
    const isPart =
      Math.min(wanted.length, letters.length) >= 3 && (letters.includes(wanted) || wanted.includes(letters));
    if ((isTypo || isPart) && distance < leastDistance) [nearest, leastDistance] = [name, distance];
  }
  return nearest;
}

/** A sentence to append to a message, with its leading space; empty when no name is close. */
export function didYouMean(given: string, known: Iterable<string>): string {
  const nearest = nearestName(given, known);
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}
