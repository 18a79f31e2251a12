import { existsSync } from "node:fs";
import { z } from "zod";
import { KetworkError, messageOf } from "../../extension/errors.js";
import { readText, writeWhole } from "../../io/files.js";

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

/** The counts of a sweep, and of whatever other points its file has. With no path they are kept in memory only. */
export class ResultsFile {
  readonly #path?: string;
  readonly #tallies: Tally[];
  #lastSaved = -Infinity;

  private constructor(path: string | undefined, tallies: Tally[]) {
    this.#path = path;
    this.#tallies = tallies;
  }

  static async open(path: string | undefined): Promise<ResultsFile> {
    return new ResultsFile(
      path,
      path !== undefined && existsSync(path) ? parseTallies(await readText(path), path) : [],
    );
  }

  /** A point that is already in the file keeps its own seed. */
  tallyOf(settings: Tally["settings"], seed: number): Tally {
    const key = canonicalJson(settings);
    const known = this.#tallies.find((tally) => canonicalJson(tally.settings) === key);
    if (known) return known;
    const tally = { settings: JSON.parse(key), seed, batches: 0, shots: 0, errors: 0, seconds: 0 };
    this.#tallies.push(tally);
    return tally;
  }

  async saveIfDue(): Promise<void> {
    if (performance.now() - this.#lastSaved >= SAVE_INTERVAL_MS) await this.save();
  }

  async save(): Promise<void> {
    if (this.#path === undefined) return;
    await writeWhole(
      this.#path,
      `${JSON.stringify({ format: FORMAT, version: VERSION, points: this.#tallies }, null, 2)}\n`,
    );
    this.#lastSaved = performance.now();
  }
}
