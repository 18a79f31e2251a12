import { KetworkError } from "ketwork";
import { parseBasis, parseFcidump, parseXyz, toFcidump } from "ketwork/chemistry";
import { describe, expect, it } from "vitest";
import { basisNames, findBasis } from "../../../core/chemistry/basis/library.js";
import { Random } from "../../../core/math/index.js";
import { failure } from "../../support/failure.js";

const ATOMS = "Li 0 0 -0.5\nH 0 0.25 1\n";
const INTEGRALS = "0.7 1 1 1 1\n0.1 2 1 1 1\n0.2 2 1 2 1\n0.6 2 2 1 1\n-1.2 1 1 0 0\n0.05 2 1 0 0\n0.8 0 0 0 0\n";
const FCIDUMP = `&FCI NORB=2,NELEC=2,MS2=0,\n ORBSYM=1,1,\n ISYM=1,\n&END\n${INTEGRALS}`;
const BASIS =
  '# made up\nBASIS "ao basis" PRINT\nli sp\n 0.5D+01 0.1 0.2 # first\n 1. .3 -0.4\nH S\n2 1 0\n1 0.5 1\nEND\n';

describe("parseXyz", () => {
  it.each([
    `2\nlithium hydride\n${ATOMS}`,
    `2\n\n${ATOMS}\n\n`,
    `2\n${ATOMS}`,
    `2\n-7.86\n${ATOMS}`,
    `2\n1 2 3 4\n${ATOMS}`,
    `2\nfirst frame\n${ATOMS}2\nsecond frame\nLi 1 1 1\nH 2 2 2\n`,
    ATOMS,
    "\uFEFF 2\r\n\r\n\tli\t0.\t0\t-5.0D-01\t0.3\r\nh1 0 .25 +1 -0.3",
    "2\n\n3 0 0 -0.5\n1 0 0.25 1\nthe end\n",
    Buffer.from(`\uFEFF2\nÅ\n${ATOMS}`, "utf16le"),
  ])("reads %j", (source) => {
    expect(parseXyz(source)).toEqual([
      ["Li", [0, 0, -0.5]],
      ["H", [0, 0.25, 1]],
    ]);
  });

  it.each([
    [`3\nshort\n${ATOMS}`, /Line 1: .*promises 3 atoms, but has 2/],
    [`1\nlong\n${ATOMS}`, /promises 1 atoms, but has 2/],
    ["2\n\nLi 0 0 0\nH 0 0,5 1\n", /Line 4: Expected atom 2 of 2/],
    ["2\n\nLi 0 0 0\nQ 0 0 1\n", /Line 4/],
    ["1\n\nH 0 0 1e999\n", /Line 3/],
    ["hello\n", /number of atoms/],
    ["", /empty/],
  ])("refuses %j", (text, message) => {
    expect(() => parseXyz(text)).toThrow(failure("PARSE_ERROR", message));
  });
});

describe("FCIDUMP", () => {
  const expected = {
    ...{ nOrbitals: 2, nElectrons: 2, spin: 0, coreEnergy: 0.8 },
    oneBody: [Float64Array.of(-1.2, 0.05, 0.05, 0)],
    twoBody: [Float64Array.of(0.7, 0.1, 0.6, 0.1, 0.2, 0, 0.6, 0, 0)],
  };

  it.each([
    FCIDUMP,
    `\uFEFF &fci norb =\r\n 2, nelec= 2, uhf=.false.\r\n /\r\n${INTEGRALS.replaceAll("\n", "\r\n").replace("0.7", "7.0D-01")}`,
    `${FCIDUMP}0.1 1 2 1 1\n0.1 1 1 1 2\n0.2 1 2 2 1\n0.6 1 1 2 2\n0.05 1 2 0 0\n`,
    `${FCIDUMP}-0.57 1 0 0 0\n\n0.66 2 0 0 0`,
    toFcidump(expected),
  ])("is read from %j", (text) => {
    expect(parseFcidump(text)).toEqual(expected);
  });

  it.each([
    [FCIDUMP.replace("ISYM=1", "IUHF=1"), "UNSUPPORTED", /unrestricted/],
    [FCIDUMP.replace("ISYM=1", "UHF=.TRUE."), "UNSUPPORTED", /unrestricted/],
    [`${FCIDUMP}0.3 1 1 1 1\n`, "PARSE_ERROR", /Line 12: .*must equal it was 0.7/],
    [`${FCIDUMP}0.3 3 1 1 1\n`, "PARSE_ERROR", /Line 12: .*from 1 to 2/],
    [`${FCIDUMP}0.3 1 0 1 1\n`, "PARSE_ERROR", /Line 12/],
    [FCIDUMP.slice(0, FCIDUMP.indexOf("-1.2")), "PARSE_ERROR", /cut short/],
    [FCIDUMP.replace("NELEC=2,", ""), "PARSE_ERROR", /NELEC/],
    [FCIDUMP.replace("&END", ""), "PARSE_ERROR", /header/],
    [FCIDUMP.replace("NORB=2", "NORB=4000000000"), "LIMIT_EXCEEDED", /limit is 150/],
  ])("is refused when wrong (%#)", (text, code, message) => {
    expect(() => parseFcidump(text)).toThrow(failure(code, message));
  });
});

describe("basis sets", () => {
  it("are read in NWChem format", () => {
    const basis = parseBasis(BASIS);
    const contractions = [
      { l: 0, coefficients: [0.1, 0.3] },
      { l: 1, coefficients: [0.2, -0.4] },
    ];
    expect(basis.shellsOf("Li")).toEqual([{ exponents: [5, 1], contractions }]);
    expect(basis.shellsOf("H")[0].contractions.map(({ l }) => l)).toEqual([0, 0]);
  });

  it.each([
    ["H S\n", /Line 1: .*exponents/],
    ["H SP\n1 1\n", /3 numbers/],
    ["H S\n-1 1\n", /not positive/],
    ["H 0\nS 3 1.00\n", /Line 1: Expected a shell/],
  ])("are refused when wrong: %j", (text, message) => {
    expect(() => parseBasis(text)).toThrow(failure("PARSE_ERROR", message));
  });

  it("with a core potential are refused", () => {
    expect(() => parseBasis(`${BASIS}ECP\nI nelec 28\n`)).toThrow(failure("UNSUPPORTED"));
  });

  it.each([...basisNames, "STO3G", "6-31G(d)"])("that are built in reach argon: %s", async (name) => {
    expect((await findBasis(name)).elements).toHaveLength(18);
  });

  it.each(basisNames)("that are read element by element are as when read whole: %s", async (name) => {
    const { default: text } = await import(`../../../core/chemistry/basis/data/${name.replace("*", "-d")}.ts`);
    const [whole, builtIn] = [parseBasis(text), await findBasis(name)];
    expect(builtIn.elements).toEqual(whole.elements);
    for (const symbol of whole.elements) expect(builtIn.shellsOf(symbol)).toEqual(whole.shellsOf(symbol));
  });
});

it.each([
  [parseXyz, `2\n\n${ATOMS}`],
  [parseFcidump, FCIDUMP],
  [parseBasis, BASIS],
])("a damaged file gives a result or a KetworkError (%#)", (parse, text) => {
  const random = new Random(9);
  const pieces = ["", " ", "\n", "-", "9", "e", "/", "=", ".", "H", "1e400"];
  const errors = Array.from({ length: 1000 }, () => {
    const place = random.integer(text.length);
    try {
      parse(text.slice(0, place) + pieces[random.integer(pieces.length)] + text.slice(place + random.integer(4)));
      return [];
    } catch (error) {
      return [error];
    }
  }).flat();
  expect(errors.length).toBeGreaterThan(100);
  expect(errors.filter((error) => !(error instanceof KetworkError))).toEqual([]);
});
