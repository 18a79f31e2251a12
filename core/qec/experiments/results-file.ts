import { existsSync } from "node:fs";
import { z } from "zod";
import { KetworkError, messageOf } from "../../extension/errors.js";
import { readText, writeWhole } from "../../io/files.js";
import { whileLocked } from "../../io/lock.js";

const FORMAT = "ketwork-memory-results";
const VERSION = 1;
const SAVE_INTERVAL_MS = 1000;

const count = z.int().min(0);

/** Loose, so that fields which a later release adds are kept. */
const tallySchema = z.looseObject({
  /** Everything that decides what is being measured. */
  settings: z.record(z.string(), z.unknown()),
  /** Batch `i` is drawn from stream `i` of this seed, so counting batches is enough never to repeat a shot. */
  seed: count,
  batches: count,
  shots: count,
  errors: count,
  seconds: z.number().min(0),
});

const headerSchema = z.looseObject({ format: z.literal(FORMAT), version: z.int().min(1) });
const fileSchema = z.object({ points: z.array(tallySchema.refine(({ errors, shots }) => errors <= shots)) });

export type Tally = z.output<typeof tallySchema>;

/** JSON in which the order of keys makes no difference. */
function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) => {
    if (ArrayBuffer.isView(member)) return Array.from(member as Float64Array);
    if (typeof member !== "object" || member === null || Array.isArray(member)) return member;
    return Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

function parseTallies(text: string, path: string): Tally[] {
  if (text.trim() === "") return [];
  try {
    const json: unknown = JSON.parse(text);
    const { version } = headerSchema.parse(json);
    if (version === VERSION) return fileSchema.parse(json).points;
    throw new KetworkError("UNSUPPORTED", `"${path}" has format version ${version}. Update ketwork to read it.`);
  } catch (cause) {
    if (cause instanceof KetworkError) throw cause;
    const detail = cause instanceof z.ZodError ? `"${cause.issues[0].path.join(".")}" is wrong` : messageOf(cause);
    const message = `"${path}" is not a results file (${detail}). It was left alone; name another file.`;
    throw new KetworkError("PARSE_ERROR", message, { cause });
  }
}

async function readTallies(path: string | undefined): Promise<Tally[]> {
  return path !== undefined && existsSync(path) ? parseTallies(await readText(path), path) : [];
}

const keyOf = ({ settings }: Pick<Tally, "settings">): string => canonicalJson(settings);

/** The counts of a sweep. Other jobs may share its file. With no path they are kept in memory only. */
export class ResultsFile {
  readonly #path?: string;
  readonly #atOpening: ReadonlyMap<string, Tally>;
  readonly #own = new Map<string, Tally>();
  #lastSaved = -Infinity;

  private constructor(path: string | undefined, tallies: readonly Tally[]) {
    this.#path = path;
    this.#atOpening = new Map(tallies.toReversed().map((tally) => [keyOf(tally), tally]));
  }

  static async open(path: string | undefined): Promise<ResultsFile> {
    return new ResultsFile(path, await readTallies(path));
  }

  /** A point that is already in the file keeps its own seed. */
  tallyOf(settings: Tally["settings"], seed: number): Tally {
    const key = keyOf({ settings });
    const known = this.#own.get(key) ?? this.#atOpening.get(key);
    const tally = known ?? { settings: JSON.parse(key), seed, batches: 0, shots: 0, errors: 0, seconds: 0 };
    this.#own.set(key, tally);
    return tally;
  }

  async saveIfDue(): Promise<void> {
    if (performance.now() - this.#lastSaved >= SAVE_INTERVAL_MS) await this.save();
  }

  async save(): Promise<void> {
    const path = this.#path;
    if (path === undefined) return;
    await whileLocked(path, async () => {
      const points = this.#mergedInto(await readTallies(path));
      const text = `${JSON.stringify({ format: FORMAT, version: VERSION, points }, null, 2)}\n`;
      await writeWhole(path, text, { isDurable: true });
    });
    this.#lastSaved = performance.now();
  }

  /** Two jobs on one point may have drawn the same shots, so the larger count stands, and they are never added. */
  #mergedInto(saved: readonly Tally[]): Tally[] {
    const unsaved = new Map(this.#own);
    const merged = saved.map((theirs) => {
      const ours = unsaved.get(keyOf(theirs));
      unsaved.delete(keyOf(theirs));
      return ours && ours.shots >= theirs.shots ? ours : theirs;
    });
    return [...merged, ...unsaved.values()];
  }
}
