import { parseQasm } from "ketwork";
import { parseBasis, parseFcidump, parseXyz } from "ketwork/chemistry";
import { parseBinaryMatrix, parseDem, parseStim, readShots } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import * as samples from "./samples.js";

const windows = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(text, "utf16le");

const savings = {
  "with Windows line ends and a byte-order mark": (text) => Buffer.from(`\uFEFF${windows(text)}`),
  "in UTF-16, as PowerShell redirects": (text) => utf16(`\uFEFF${windows(text)}`),
  "in big-endian UTF-16 with no mark": (text) => utf16(text).swap16(),
  "with old Mac line ends": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "with no last line end": (text) => Buffer.from(text.trimEnd()),
  "with trailing spaces and lines": (text) => Buffer.from(`${text.replaceAll("\n", "  \n")}\n\n`),
  "with tabs for spaces": (text) => Buffer.from(text.replaceAll(" ", "\t")),
  "with no-break spaces, as pasted from a page": (text) => Buffer.from(text.replaceAll(" ", "\u00A0")),
  "with a comment in a code page": (text) => Buffer.from(text.replace("a comment", "un café"), "latin1"),
};

const shotsIn = (format) => async (bytes) => {
  const rows = [];
  for await (const batch of readShots(bytes, { format, width: 10 })) rows.push(...batch.toArray());
  return rows;
};

const readers = [
  ["OpenQASM 2", samples.qasm2, parseQasm],
  ["OpenQASM 3", samples.qasm3, parseQasm],
  ["Stim", samples.stim, (bytes) => `${parseStim(bytes)}`],
  ["error model", samples.dem, (bytes) => `${parseDem(bytes)}`],
  ["XYZ", samples.xyz, parseXyz],
  ["FCIDUMP", samples.fcidump, parseFcidump],
  ["basis", samples.basis, (bytes) => parseBasis(bytes).shellsOf("H")],
  ...Object.entries(samples.matrices).map(([name, text]) => [`${name} matrix`, text, parseBinaryMatrix]),
  ...Object.entries(samples.shots).map(([format, text]) => [format, text, shotsIn(format)]),
];

it.each([
  ["semicolons", "sep=;\r\n1;0;1;1\r\n0;1;1;0\r\n"],
  ["quotes", '"1","0","1","1"\r\n"0","1","1","0"\r\n'],
  ["empty cells around it", "1,0,1,1,,\r\n0,1,1,0,,\r\n,,,,,\r\n"],
  ["decimals", "1.0,0.0,1.0,1.0\n0.0,1.0,1.0,0.0\n"],
])("a matrix reads the same from a spreadsheet, with %s", (_, text) => {
  expect(parseBinaryMatrix(text)).toEqual(parseBinaryMatrix(samples.matrices.text));
});

describe.each(readers)("a %s file", (_, text, read) => {
  it.each(Object.keys(savings))("reads the same %s", async (saving) => {
    expect(await read(savings[saving](text))).toEqual(await read(Buffer.from(text)));
  });
});
