import { KetworkError, showValue } from "../../extension/index.js";
import { decodeText, forEachLine, lineAt, type TextSource } from "../../io/index.js";
import { isWholeNumber, range } from "../../math/integers.js";
import { isOrbitalIntegrals, type OrbitalIntegrals, pairCount, pairIndex } from "../integrals.js";
import { fieldsOf, readNumber } from "./fields.js";

/** The integrals then take 1 GB. */
const MOST_ORBITALS = 150;
/** The text of more would not fit in a string. */
const MOST_ORBITALS_TO_WRITE = 90;
const SAME_VALUE = 1e-7;
const RESTRICTED_ONLY = "Only FCIDUMP files with the same real orbitals for both spins are supported.";

const START = /^\s*[&$]\s*FCI\b/i;
const END = /[&$]\s*END|\//i;

export function isFcidump(source: TextSource): boolean {
  return START.test(decodeText(source));
}

function readHeader(header: string): Pick<OrbitalIntegrals, "nOrbitals" | "nElectrons" | "spin"> {
  const entry = (key: string) => new RegExp(`\\b${key}\\s*=\\s*([^\\s,]*)`, "i").exec(header)?.[1];
  const wholeNumber = (key: string, text = entry(key)): number => {
    if (text !== undefined && /^[-+]?\d+$/.test(text) && (key === "MS2" || Number(text) > 0)) return Number(text);
    const given = text === undefined ? "none" : showValue(text);
    throw new KetworkError("PARSE_ERROR", `The header needs ${key}, a whole number, but has ${given}.`, { line: 1 });
  };
  const flag = ["UHF", "IUHF", "TREL"].find((key) => /^\.?[t1-9]/i.test(entry(key) ?? ""));
  if (flag) {
    throw new KetworkError(
      "UNSUPPORTED",
      `The header's ${flag} marks unrestricted or complex orbitals. ${RESTRICTED_ONLY}`,
    );
  }
  const nOrbitals = wholeNumber("NORB");
  if (nOrbitals > MOST_ORBITALS) {
    throw new KetworkError("LIMIT_EXCEEDED", `NORB is ${nOrbitals}, and the limit is ${MOST_ORBITALS}.`);
  }
  return { nOrbitals, nElectrons: wholeNumber("NELEC"), spin: Math.abs(wholeNumber("MS2", entry("MS2") ?? "0")) };
}

class IntegralReader {
  readonly oneBody: Float64Array;
  readonly twoBody: Float64Array;
  readonly constant = new Float64Array(1);
  #constantLines = 0;

  constructor(readonly nOrbitals: number) {
    this.oneBody = new Float64Array(nOrbitals ** 2);
    this.twoBody = new Float64Array(pairCount(nOrbitals) ** 2);
  }

  read(text: string, line: number): void {
    const fields = fieldsOf(text.replaceAll(",", " "));
    if (fields.length === 0) return;
    const value = readNumber(fields[0]);
    const indices = fields.slice(1).map(Number);
    const inRange = (index: number) => isWholeNumber(index, 0, this.nOrbitals);
    const isWellFormed = !Number.isNaN(value) && indices.length === 4 && indices.every(inRange);
    if (isWellFormed && this.#place(value, indices, line)) return;
    const expected = `a number and four orbitals from 1 to ${this.nOrbitals}, of which the last may be 0`;
    throw new KetworkError("PARSE_ERROR", `Expected ${expected}, but got ${showValue(text.trim())}.`, { line });
  }

  #place(value: number, [p, q, r, s]: readonly number[], line: number): boolean {
    if (p > 0 && q > 0 && r > 0 && s > 0) {
      this.#set(this.twoBody, pairCount(this.nOrbitals), pairIndex(p - 1, q - 1), pairIndex(r - 1, s - 1), value, line);
    } else if (r > 0 || s > 0 || (p === 0 && q > 0)) {
      return false;
    } else if (q > 0) {
      this.#set(this.oneBody, this.nOrbitals, p - 1, q - 1, value, line);
    } else if (p === 0) {
      if (++this.#constantLines > 2) {
        throw new KetworkError("UNSUPPORTED", `The file has a block for each spin. ${RESTRICTED_ONLY}`, { line });
      }
      this.#set(this.constant, 1, 0, 0, value, line);
    }
    // What is left is an orbital's energy, which is no part of the Hamiltonian.
    return true;
  }

  #set(matrix: Float64Array, size: number, row: number, column: number, value: number, line: number): void {
    const earlier = matrix[row * size + column];
    if (earlier !== 0 && Math.abs(earlier - value) > SAME_VALUE) {
      const cause = `This integral is ${value}, but one that must equal it was ${earlier}.`;
      throw new KetworkError("PARSE_ERROR", `${cause} ${RESTRICTED_ONLY}`, { line });
    }
    matrix[row * size + column] = value;
    matrix[column * size + row] = value;
  }
}

/** Reads integrals in Knowles and Handy's format, whether it lists each of them once or in all its copies. */
export function parseFcidump(source: TextSource): OrbitalIntegrals {
  const text = decodeText(source);
  const end = END.exec(text);
  if (!START.test(text) || end === null) {
    throw new KetworkError("PARSE_ERROR", "An FCIDUMP begins with a header, from &FCI to &END or /.", { line: 1 });
  }
  const header = text.slice(0, end.index);
  const sizes = readHeader(header);
  const reader = new IntegralReader(sizes.nOrbitals);
  const linesBefore = lineAt(text, end.index) - 1;
  forEachLine(text.slice(end.index + end[0].length), (entry, line) => reader.read(entry, linesBefore + line));
  if (reader.oneBody.every((value) => value === 0)) {
    throw new KetworkError("PARSE_ERROR", "The FCIDUMP has no one-electron integrals. Was it cut short?");
  }
  return { ...sizes, coreEnergy: reader.constant[0], oneBody: [reader.oneBody], twoBody: [reader.twoBody] };
}

/** Each integral once, with digits enough to be read back exactly. */
export function toFcidump(integrals: OrbitalIntegrals): string {
  if (!isOrbitalIntegrals(integrals)) {
    throw new KetworkError(
      "INVALID_ARGUMENT",
      `toFcidump takes a molecule's \`integrals\`, but got ${showValue(integrals)}.`,
    );
  }
  const { nOrbitals, nElectrons, spin, coreEnergy, oneBody, twoBody } = integrals;
  if (oneBody.length > 1) throw new KetworkError("UNSUPPORTED", `The orbitals are unrestricted. ${RESTRICTED_ONLY}`);
  if (nOrbitals > MOST_ORBITALS_TO_WRITE) {
    const message = `An FCIDUMP of ${nOrbitals} orbitals is over the limit of ${MOST_ORBITALS_TO_WRITE}.`;
    throw new KetworkError("LIMIT_EXCEEDED", `${message} Choose an active space.`);
  }
  const orbitals = range(nOrbitals);
  const pairs = orbitals.flatMap((p) => orbitals.slice(0, p + 1).map((q) => [p, q]));
  const labels = pairs.map((pair) => pair.map((p) => String(p + 1).padStart(5)).join(""));
  const none = "    0    0";
  const lineOf = (value: number, first: string, second: string) =>
    `${value.toExponential(16).padStart(24)}${first}${second}\n`;
  const unlessZero = (value: number, first: string, second: string) =>
    value === 0 ? "" : lineOf(value, first, second);
  const rowOf = (label: string, row: number) =>
    labels.slice(0, row + 1).map((other, column) => unlessZero(twoBody[0][row * labels.length + column], label, other));
  return [
    ` &FCI NORB=${nOrbitals},NELEC=${nElectrons},MS2=${spin},\n  ORBSYM=${"1,".repeat(nOrbitals)}\n  ISYM=1,\n &END\n`,
    ...labels.map((label, row) => rowOf(label, row).join("")),
    ...pairs.map(([p, q], pair) => unlessZero(oneBody[0][p * nOrbitals + q], labels[pair], none)),
    lineOf(coreEnergy, none, none),
  ].join("");
}
