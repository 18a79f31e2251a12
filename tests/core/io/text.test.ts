import { expect, test } from "vitest";
import { decodeText } from "../../../core/io/text.js";

const clean = "rx(π) q;\n\nh q;\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["a string with a byte-order mark", `\uFEFF${clean}`],
  ["UTF-8", Buffer.from(clean)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${clean}`)],
  ["UTF-16 LE", utf16(clean)],
  ["UTF-16 BE", utf16(clean).swap16()],
  ["UTF-16 LE with a mark", utf16(`\uFEFF${clean}`)],
  ["UTF-16 BE with a mark", utf16(`\uFEFF${clean}`).swap16()],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["CRLF converted twice", clean.replaceAll("\n", "\r\r\n")],
  ["CR", clean.replaceAll("\n", "\r")],
  ["tabs", clean.replaceAll(" ", "\t")],
  ["no last newline", clean.trimEnd()],
])("decodes %s", (_name, source) => {
  expect(decodeText(source)).toBe(clean);
});

test("says what to do about UTF-16 that was read as UTF-8", () => {
  expect(() => decodeText(utf16(clean).toString())).toThrow(/pass the file's bytes/);
});

test("refuses what is neither text nor bytes", () => {
  expect(() => decodeText(5 as never)).toThrow(/got number/);
});
