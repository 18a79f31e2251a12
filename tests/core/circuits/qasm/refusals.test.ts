import { Circuit, KetworkError, parseQasm } from "ketwork";
import { expect, test } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { version3 } from "../../../support/qasm.js";

const chain = (count, calls) =>
  `gate g0 a { x a; }${Array.from({ length: count }, (_, n) => `gate g${n + 1} a { ${`g${n} a;`.repeat(calls)} }`).join("")}`;

test.each([
  ["hadamard q[0];", "PARSE_ERROR", /"hadamard" is not defined/],
  ["H q[0];", "PARSE_ERROR", /Did you mean "h"/],
  ["h q[2];", "INVALID_QUBIT", /Index 2 is out of range/],
  ["cx q[0], q;", "INVALID_QUBIT", /same qubit twice/],
  ["h q[0.5];", "PARSE_ERROR", /integer/],
  ["h c;", "PARSE_ERROR", /holds bits/],
  ["h r;", "PARSE_ERROR", /"r" is not declared/],
  ["rx q;", "PARSE_ERROR", /1 angle/],
  ["ctrl @ x q[0];", "PARSE_ERROR", /2 qubits/],
  ["qubit[3] r; cx q, r;", "PARSE_ERROR", /2 and 3/],
  ["c = measure q[0];", "PARSE_ERROR", /1 qubit into 2 bits/],
  ["h q[0]\nh q[1];", "PARSE_ERROR", /Expected ";"/],
  ["rx(1/0) q;", "PARSE_ERROR", /finite/],
  ["rx(2^3) q;", "PARSE_ERROR", /"\*\*"/],
  ["gate g a { g a; }", "PARSE_ERROR", /"g" is not defined/],
  ["gate g a { h q; } g q;", "PARSE_ERROR", /cannot use "q"/],
  ["bit q;", "PARSE_ERROR", /already declared/],
  ["h $0;", "PARSE_ERROR", /physical/],
  ["/* open", "PARSE_ERROR", /no closing/],
  ["break;", "PARSE_ERROR", /inside a loop/],
  ["def f() {}", "UNSUPPORTED", /"def"/],
  ['include "mine.inc";', "UNSUPPORTED", /mine\.inc/],
  ["opaque magic a; magic q;", "UNSUPPORTED", /"magic" is opaque/],
  ["c[0] = 1;", "UNSUPPORTED", /Assigning to a "bit"/],
  ["rx(c[0]) q;", "UNSUPPORTED", /depend on a measurement/],
  ["bool b = c[0]; c = measure q; if (b) x q;", "UNSUPPORTED", /measured again/],
  ["int n = 0; if (c[0]) n = 1; rx(n) q;", "UNSUPPORTED", /some outcomes/],
  ["int n = 0; while (c[0]) { rx(n) q; n = 1; }", "UNSUPPORTED", /some outcomes/],
  ["int n = 0; for i in [0:1] { if (c[0]) break; n = 1; } rx(n) q;", "UNSUPPORTED", /some outcomes/],
  ["while (true) { if (c[0]) break; }", "UNSUPPORTED", /"break"/],
  [`${chain(60, 2)} g60 q;`, "LIMIT_EXCEEDED", /steps/],
  [chain(300, 1), "LIMIT_EXCEEDED", /nesting/],
  ["for int i in [0:1000000000000000000] x q;", "LIMIT_EXCEEDED", /steps/],
  ["for i in [0:99999] for j in [0:99999] x q;", "LIMIT_EXCEEDED", /steps/],
  ["while (true) {}", "LIMIT_EXCEEDED", /steps/],
  ["pow(1e18) @ h q;", "LIMIT_EXCEEDED", /steps/],
  ["qubit[4000000000] r;", "LIMIT_EXCEEDED", /qubits/],
  ["int n = 9 ** 9 ** 9;", "LIMIT_EXCEEDED", /integer/],
  [`rx(${"(".repeat(1e5)}`, "LIMIT_EXCEEDED", /nesting/],
  [`rx(${"1+".repeat(1e5)}1) q;`, "LIMIT_EXCEEDED", /depth/],
  ["if (c[0]) ".repeat(1e4), "LIMIT_EXCEEDED", /nesting/],
  ["bit[64] w; if (w * w == 9) x q;", "LIMIT_EXCEEDED", /condition/],
])("refusal %#, with its line", (body, code, message) => {
  expect(() => version3(`qubit[2] q; bit[2] c;\n/*\n*/ ${body}`)).toThrow(
    expect.objectContaining({ code, line: 3, message: expect.stringMatching(message) }),
  );
});

test.each([
  ["", /no OpenQASM program/],
  ["OPENQASM 4.0;", /versions 2 and 3/],
])("refuses the text %j", (text, message) => expect(() => parseQasm(text)).toThrow(message));

test("a mangled program gives a valid circuit or a KetworkError", () => {
  const tokens = `OPENQASM 3 ; const int n = 3 ; qubit [ n ] q ; bit [ 3 ] c ; let r = q [ 0 : 1 ] ++ q [ { 2 } ] ;
    gate g ( t ) a , b { rx ( t / 2 ) a ; cx a , b ; gphase ( - t ) ; } ctrl @ pow ( 0.5 ) @ g ( pi ) q [ 0 ] , q [ 1 ] , r [ 2 ] ;
    c = measure q ; uint [ 4 ] v = c + 1 ; for int i in [ 0 : 2 ] { if ( c [ i ] && v < 2 ** 2 ) break ; else inv @ s q [ i ] ; }
    while ( ! c [ 0 ] ) { reset q ; measure q [ 0 ] -> c [ 0 ] ; } switch ( c ) { case 1 , "10" { barrier ; } default { } }`.split(
    /\s+/,
  );
  const spare = [...tokens, "1e999", "0", "$1", "~", "<<", "%", "constructor", "__proto__", "/*", "\uD800", "0x"];
  const random = new Random(1);
  let accepted = 0;
  for (let trial = 0; trial < 5000; trial++) {
    const mangled = [...tokens];
    for (let edits = 1 + random.integer(2); edits > 0; edits--) {
      const inserted = random.integer(4) ? [spare[random.integer(spare.length)]] : [];
      mangled.splice(random.integer(mangled.length), random.integer(3), ...inserted);
    }
    let circuit: Circuit;
    try {
      circuit = parseQasm(mangled.join(" "));
    } catch (error) {
      expect(error, mangled.join(" ")).toBeInstanceOf(KetworkError);
      continue;
    }
    expect(new Circuit(circuit)).toEqual(circuit);
    accepted++;
  }
  expect(accepted).toBeGreaterThan(100);
});
