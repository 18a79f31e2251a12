import fc from "fast-check";
import { KetworkError } from "ketwork";
import { createSampler, demFromCircuit, parseStim } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { stimGates } from "../../../../core/qec/stim/gate-table.js";
import { failure } from "../../../support/failure.js";
import { stim } from "../../../support/stabilizer.js";

const TEXT = `QUBIT_COORDS(0.5, -1) 9
X_ERROR[a#\\C\\B](1e-7) 0
MPP(0.1) !X0*Y1 Z2
REPEAT[outer] 3 {
    CX rec[-1] 0 sweep[4] 1
    REPEAT 2 {
        MXX !0 1
        DETECTOR(1, 2) rec[-1] rec[-3]
    }
}
MPAD 0 1
OBSERVABLE_INCLUDE(4) rec[-2] Z1
`;

describe("parseStim", () => {
  it("writes back what it read, and counts with the loops unrolled", () => {
    const circuit = parseStim(TEXT);
    expect(String(circuit)).toBe(TEXT);
    expect({ ...circuit }).toEqual({ numQubits: 10, numMeasurements: 10, numDetectors: 6, numObservables: 5 });
  });

  it("takes aliases, any case, comments and loose spacing", () => {
    const circuit = parseStim("  cnot\t0 1 # a note\n\nmpp x0 * z1\nrepeat 2 { mz( .5 ) 0#\n} h 1");
    expect(String(circuit)).toBe("CX 0 1\nMPP X0*Z1\nREPEAT 2 {\n    M(0.5) 0\n}\nH 1\n");
  });

  it("reads a file as Windows saves it", () => {
    expect(String(parseStim(Buffer.from(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")))).toBe(TEXT);
  });

  it.each([
    ["H 0; HH 1", /Line 2: Unknown instruction "HH"/],
    ["CX 0 1 2", /pairs/],
    ["MZZ 1 !1", /1 twice/],
    ["M 0; DETECTOR rec[-2]", /Line 2: DETECTOR names rec\[-2\]/],
    ["REPEAT 5 {; M 0; DETECTOR rec[-2]; }", /Line 3/],
    ["M 0; CX 0 rec[-1]", /can only be the control/],
    ["X_ERROR(1.5) 0", /from 0 to 1/],
    ["X_ERROR 0", /takes 1 argument/],
    ["X_ERROR(nan) 0", /Expected a number/],
    ["PAULI_CHANNEL_1(0.5, 0.5, 0.5) 0", /add up to 1.5/],
    ["MPP X0*Z0", /Hermitian/],
    ["MPP X0*", /between two Paulis/],
    ["H !0", /takes qubits/],
    ["H -1", /Expected a target/],
    ["MPAD 2", /0 and 1/],
    ["OBSERVABLE_INCLUDE(0.5)", /whole number/],
    ["H 0; REPEAT 2 {; H 0", /Line 2: .*no closing/],
    ["}", /closes no/],
    ["REPEAT 0 {; }", /at least once/],
    ["H[\\q] 0", /A tag knows/],
  ])("refuses %s", (text, message) => {
    expect(() => stim(text)).toThrow(failure("PARSE_ERROR", message));
  });

  it.each([
    "REPEAT 1000000000000000000 {; H 0; }",
    "H 4000000000",
    "H 2000000",
    "OBSERVABLE_INCLUDE(4e9)",
    "REPEAT 1 {".repeat(65),
  ])("has a limit for %s", (text) => expect(() => stim(text)).toThrow(failure("LIMIT_EXCEEDED")));

  it("gives a result or a KetworkError for any mix of its words, and so do the engines", () => {
    const args = fc.constantFrom("", "", "(0.1)", "(1)", "(0.1,0.2,0.3)", "(0.1,0,0,0.2)", "[t]", "(");
    const targets = fc.constantFrom(
      "",
      "0",
      "0 1",
      "!1 2",
      "X0*Y1",
      "Z0*Z0",
      "rec[-1]",
      "rec[-1] 0",
      "1 sweep[0]",
      "3 {",
    );
    const line = fc.tuple(fc.constantFrom(...Object.keys(stimGates), "REPEAT", "}"), args, targets);
    const attempt = (work) => {
      try {
        return work();
      } catch (error) {
        expect(error).toBeInstanceOf(KetworkError);
        expect(error.message).not.toMatch(/malformed/);
      }
    };
    const property = fc.property(fc.array(line, { minLength: 40, maxLength: 60 }), (lines) => {
      const texts = lines.map(([name, given, on]) => `${name}${given} ${on}`);
      const circuit = stim(["M 0", ...texts.filter((text) => attempt(() => stim(`M 0; ${text}`)))].join(";"));
      expect(String(parseStim(String(circuit)))).toBe(String(circuit));
      using sampler = createSampler(circuit, { measurements: true });
      expect(sampler.sample(3).measurements.width).toBe(circuit.numMeasurements);
      attempt(() => demFromCircuit(circuit, { decompose: true, approximateDisjoint: true }));
    });
    fc.assert(property, { seed: 6, numRuns: 100 });
  });
});
