import { KetworkError } from "../extension/errors.js";

const VERSION = 1;

/** The first line of a file that holds an operator. Text without it has version 1. */
export const OPERATOR_HEADER = `# ketwork-operator ${VERSION}`;

/** Checks the header, if there is one, and leaves an empty line in its place. */
export function withoutHeader(text: string): string {
  const [header, version] = /^\s*# ketwork-operator (\d+)(?=\s|$)/.exec(text) ?? [];
  if (header === undefined) return text;
  if (Number(version) === VERSION) return header.replace(/[^\n]/g, "") + text.slice(header.length);
  throw new KetworkError("UNSUPPORTED", `The operator has format version ${version}. Update ketwork to read it.`);
}
