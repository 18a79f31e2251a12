import { mkdir, readdir, realpath, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { KetworkError } from "../../registry/entries/index.js";
import { messageOf } from "../../registry/wording.js";

/** The text of each file, by its path in the folder. */
export type Files = Readonly<Record<string, string>>;

async function fill(directory: string, files: Files): Promise<void> {
  try {
    for (const [name, text] of Object.entries(files)) {
      await mkdir(dirname(join(directory, name)), { recursive: true });
      await writeFile(join(directory, name), text, { flag: "wx" });
    }
  } catch (error) {
    const entries = new Set(Object.keys(files).map((name) => name.split("/")[0]));
    for (const entry of entries) await rm(join(directory, entry), { recursive: true, force: true });
    throw error;
  }
}

/** Fills a new or empty folder, with all of the files or none. `filesFor` is given the folder's real path. */
export async function writeFolder(
  folder: string,
  filesFor: (directory: string) => Files,
): Promise<{ directory: string; files: string[] }> {
  try {
    await mkdir(folder, { recursive: true });
    const directory = await realpath(folder);
    if ((await readdir(directory)).some((entry) => entry !== ".git")) throw new Error("it is not empty");
    const files = filesFor(directory);
    await fill(directory, files);
    return { directory, files: Object.keys(files) };
  } catch (cause) {
    const message = `Cannot write into "${folder}": ${messageOf(cause)}. Name a new folder with --out.`;
    throw new KetworkError("FILE_ERROR", message, { cause });
  }
}
