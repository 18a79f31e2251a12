/** In Stim's formats a tag stands in brackets, so a few characters are written as a backslash and a letter. */
const ESCAPES: Readonly<Record<string, string>> = { C: "]", B: "\\", n: "\n", r: "\r" };

export function escapeTag(tag: string): string {
  return tag.replaceAll("\\", "\\B").replaceAll("]", "\\C").replaceAll("\n", "\\n").replaceAll("\r", "\\r");
}

export function unescapeTag(written: string, refuse: (message: string) => never): string {
  return written.replace(
    /\\(.?)/g,
    (sequence, letter) => ESCAPES[letter] ?? refuse(`A tag knows \\C, \\B, \\n and \\r, not ${sequence}.`),
  );
}
