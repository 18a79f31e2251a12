export interface Measurement<Value = unknown> {
  readonly seconds: number;
  /** The answer, as JSON. */
  readonly value: Value;
}

/** Calls `function(job, **settings)` in `benchmarks/peers/<module>.py`, which returns a `Measurement`. */
export interface PythonPeer {
  readonly label: string;
  readonly module: string;
  readonly function: string;
  readonly settings?: object;
}

/** A yardstick in TypeScript, such as a bare loop or another of our own backends. */
export interface LocalPeer<Job, Value> {
  readonly label: string;
  measure(job: Job): Measurement<Value> | Promise<Measurement<Value>>;
}

/** One job, timed in Ketwork and in its peers. Every measurement has a new process. */
export interface Row<Job = unknown, Value = unknown> {
  readonly name: string;
  /** Set it where the peer has only one thread; by default both sides get `--threads`. */
  readonly threads?: number;
  /** Writes the inputs into `folder` and describes them, as JSON. It is not timed. */
  prepare(folder: string): Job | Promise<Job>;
  measure(job: Job): Measurement<Value> | Promise<Measurement<Value>>;
  readonly peers: readonly (PythonPeer | LocalPeer<Job, Value>)[];
  /** True, or else how the answers differ. */
  agree(ours: Value, theirs: Value): true | string;
  /** What to compare, if not the time; less is better. */
  readonly score?: { readonly unit: string; of(value: Value): number };
}

export async function timed<Value>(work: () => Value | Promise<Value>): Promise<Measurement<Value>> {
  const start = performance.now();
  const value = await work();
  return { seconds: (performance.now() - start) / 1000, value };
}

/** An `agree` for a number or a list of them. */
export function within(tolerance: number): (ours: number | number[], theirs: number | number[]) => true | string {
  return (ours, theirs) => {
    const [left, right] = [[ours].flat(), [theirs].flat()];
    if (left.length !== right.length) return `${left.length} numbers against ${right.length}`;
    const place = left.findIndex((value, n) => !(Math.abs(value - right[n]) <= tolerance));
    return place < 0 || `${left[place]} against ${right[place]}`;
  };
}

/** Whether two counts of an event, each in `shots` tries, lie within five standard deviations of each other. */
export function sameRate(ours: number, theirs: number, shots: number): true | string {
  const pooled = (ours + theirs) / (2 * shots);
  const deviation = Math.sqrt(2 * shots * pooled * (1 - pooled));
  return Math.abs(ours - theirs) <= 5 * deviation || `${ours} against ${theirs} in ${shots} shots`;
}

/** An `agree` for `{ bit string: count }`. It compares how often each bit, and each pair of neighbours, is odd. */
export function sameCounts(ours: Record<string, number>, theirs: Record<string, number>): true | string {
  const countOf = (counts: Record<string, number>, matches: (bits: string) => boolean): number =>
    Object.entries(counts).reduce((sum, [bits, count]) => sum + (matches(bits) ? count : 0), 0);
  const shots = countOf(theirs, () => true);
  if (countOf(ours, () => true) !== shots) return "different numbers of shots";
  for (let bit = 0; bit < Object.keys(theirs)[0].length; bit++) {
    for (const event of [(bits: string) => bits[bit] === "1", (bits: string) => bits[bit] !== bits.at(bit - 1)]) {
      const verdict = sameRate(countOf(ours, event), countOf(theirs, event), shots);
      if (verdict !== true) return `at bit ${bit}, ${verdict}`;
    }
  }
  return true;
}
