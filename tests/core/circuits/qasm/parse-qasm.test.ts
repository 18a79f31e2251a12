import { parseQasm } from "ketwork";
import { describe, expect, test } from "vitest";
import { expectSameNumbers, version2, version3 } from "../../../support/qasm.js";
import { referenceAmplitudes } from "../../../support/reference-backend.js";
import qiskit from "./qiskit-values.json" with { type: "json" };

const { PI } = Math;
const angleOf = (circuit) => circuit.operations[0].angles[0];
const wiresOf = (circuit) =>
  circuit.operations.map((op) => [...op.controls.map(({ qubit }) => qubit), ...op.targets].join(""));

describe(`against ${qiskit.source}`, () => {
  test.each(qiskit.programs)("$name", ({ text, amplitudes }) => {
    expectSameNumbers(referenceAmplitudes(parseQasm(text)), amplitudes, 1e-11);
  });
});

describe("angles", () => {
  test.each([
    ["-pi", -PI],
    ["1e-5", 1e-5],
    ["-0.4+0.1", -0.4 + 0.1],
    ["0.2*pi+0.3*pi", 0.2 * PI + 0.3 * PI],
    ["2^3", 8],
    ["-2^2", -4],
    ["2^3^2", 512],
    ["2*3^2", 18],
    ["2^-1", 0.5],
    ["1/2", 0.5],
    ["1-2-3", -4],
    [".5E+1", 5],
    ["ln(exp(2))+sqrt(4)*cos(0)", 4],
  ])("version 2: %s", (text, value) => expect(angleOf(version2(`qreg q[1]; rx(${text}) q;`))).toBe(value));

  test.each([
    ["π/2 + τ", PI / 2 + 2 * PI],
    ["2**3", 8],
    ["3/4*pi", 0.75 * PI],
    ["pow(2, 3) + mod(7, 4)", 11],
    ["pi / (1 << 3)", PI / 8],
    ["0x10 + 0b11 + 1_000", 1019],
    ["int(7 / 2)", 3],
    ["arcsin(1)", PI / 2],
  ])("version 3: %s", (text, value) => expect(angleOf(version3(`qubit q; rx(${text}) q;`))).toBe(value));
});

describe("operands", () => {
  test.each([
    ["cx a, b;", ["03", "14", "25"]],
    ["cx a[1], b;", ["13", "14", "15"]],
    ["h b[-1];", ["5"]],
    ["h a[0:1]; h b[1:];", ["0", "1", "4", "5"]],
    ["h a[2:-1:0]; h b[0:2:2];", ["2", "1", "0", "3", "5"]],
    ["h b[{2, 0}];", ["5", "3"]],
    ["let r = b[1:2] ++ a[0:0]; h r; h r[2];", ["4", "5", "0", "0"]],
    ["const int n = 3; for int i in [1:n-1] cx a[i-1], b[i/2];", ["03", "14"]],
    ["for i in {2, 0} { h a[i]; }", ["2", "0"]],
    ["uint[3] v = 6; for uint i in [0:2] { if (bool(v[i])) x a[i]; }", ["1", "2"]],
    ["int i = 0; while (true) { i += 1; if (i == 1) continue; if (i > 2) break; h a[i]; }", ["2"]],
    ["stretch s; delay[2.5ns + s] a; box[3dt] { h a[0]; }\n#pragma hint\n@note x\nh b[0];", ["0", "3"]],
  ])("%s", (body, wires) => expect(wiresOf(version3(`qubit[3] a; qubit[3] b; ${body}`))).toEqual(wires));

  test("physical qubits keep their numbers", () => {
    const circuit = version3("cx $4, $1;");
    expect([circuit.numQubits, wiresOf(circuit)]).toEqual([5, ["41"]]);
  });

  test("bits are numbered in order of declaration, whichever syntax measures them", () => {
    const circuit = version3(
      "bit[2] c; qubit[2] q; bit d = measure q[1]; measure q -> c; c[1] = measure q[0]; measure q[0];",
    );
    expect(circuit.operations.map(({ qubit, bit }) => `${qubit}${bit}`)).toEqual(["12", "00", "11", "01", "03"]);
    expect(circuit.registers).toEqual([
      { name: "c", bits: [0, 1] },
      { name: "d", bits: [2] },
    ]);
  });

  test("version 2 may use the keywords of version 3 as names", () => {
    const circuit = version2(
      "qreg input[1]; qreg ctrl[1]; gate box(angle) in { rx(angle) in; } box(1) ctrl; cx ctrl, input;",
    );
    expect(wiresOf(circuit)).toEqual(["1", "10"]);
  });
});

describe("definitions", () => {
  test("library gates stay one operation", () => {
    const circuit = version2("qreg q[4]; cu1(1) q[0], q[1]; rzz(1) q[0], q[1]; c3x q[0], q[1], q[2], q[3];");
    expect(circuit.gateCounts()).toEqual({ cp: 1, rzz: 1, c3x: 1 });
  });

  test("a file's own definition holds, and the library's stands in only where they are equal", () => {
    const rzz = (gate) =>
      version3(`gate rzz(t) a, b { cx a, b; ${gate}(t) b; cx a, b; } qubit[2] q; rzz(1) q[0], q[1];`);
    expect(rzz("rz").gateCounts()).toEqual({ rzz: 1 });
    expect(rzz("p").gateCounts()).toEqual({ cx: 2, p: 1 });
  });

  test("a body keeps the gates that it was defined with", () => {
    const circuit = version2("gate g a { h a; } gate h a { x a; h a; } qreg q[1]; g q; h q;");
    expect(circuit.operations.map(({ name }) => name)).toEqual(["h", "x", "h"]);
  });

  test("an opaque gate may be declared, and Qiskit's delay called", () => {
    expect(version2("opaque magic a; opaque delay(t) a; qreg q[1]; delay(5) q;").operations).toEqual([]);
  });
});

describe("modifiers", () => {
  const prelude = `gate g a, b { ry(0.7) a; cx a, b; gphase(0.4); t b; } qubit[3] q;
    U(1, 2, 3) q[0]; U(0.4, -1, 2) q[1]; U(2, 0.3, -1) q[2];`;
  const all = "q[0], q[1], q[2];";
  test.each([
    ["ctrl @ gphase(0.3) q[1];", "p(0.3) q[1];"],
    [`negctrl @ ctrl @ x ${all}`, `x q[0]; ccx ${all} x q[0];`],
    [`ctrl @ g ${all} inv @ ctrl @ g ${all}`, ""],
    ["pow(1/2) @ x q[0];", "sx q[0];"],
    ["pow(0.5) @ inv @ x q[0];", "sx q[0];"],
    ["inv @ pow(0.5) @ x q[0];", "sxdg q[0];"],
    ["pow(0.25) @ cz q[0], q[1];", "cp(pi/4) q[0], q[1];"],
    ["pow(0.5) @ p(3*pi/2) q[0];", "p(-pi/4) q[0];"],
    ["pow(0.5) @ rx(2*pi) q[0];", "gphase(pi/2);"],
    [`pow(0.5) @ ctrl @ g ${all}`.repeat(2), `ctrl @ g ${all}`],
    ["pow(-1/3) @ g q[2], q[0];".repeat(6), "pow(-2) @ g q[2], q[0];"],
    ["pow(2**40) @ rz(0.5**40) q[0]; pow(0) @ h q[1];", "rz(1) q[0];"],
  ])("%s", (left, right) => {
    expectSameNumbers(referenceAmplitudes(version3(prelude + left)), referenceAmplitudes(version3(prelude + right)));
  });
});

describe("inputs", () => {
  const program = "input float[64] θ; input uint[2] n; qubit q; rx(θ * n) q;";
  test("take the caller's values", () => expect(angleOf(version3(program, { inputs: { θ: 0.5, n: 3 } }))).toBe(1.5));
  test.each([
    [{ n: 1 }, /"θ" has no value/],
    [{ θ: 1, n: 4 }, /uint\[2\], which cannot hold 4/],
    [{ θ: 1, n: 1, m: 1 }, /no input "m"/],
    [{ θ: Number.NaN, n: 1 }, /finite number/],
  ])("refuse %o", (inputs, message) => expect(() => version3(program, { inputs })).toThrow(message));
});

test("reads a file as Windows saves it", () => {
  const text = "OPENQASM 3;\n/* two\nlines */ qubit q;\n\trx(π) q; // done";
  const saved = Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
  expect(parseQasm(saved)).toEqual(parseQasm(text));
});
