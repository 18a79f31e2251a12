import { readdirSync } from "node:fs";
import type { Row } from "./row.js";

const folder = new URL("../suites/", import.meta.url);

/** Each file in suites/ is one suite, and its default export lists its rows. */
export function suiteNames(): string[] {
  return readdirSync(folder).map((file) => file.replace(/\.ts$/, ""));
}

export async function loadSuite(name: string): Promise<readonly Row[]> {
  return (await import(new URL(`${name}.ts`, folder).href)).default;
}
