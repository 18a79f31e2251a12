import { type Builder, kernel, type Program, parseQasm } from "../../circuits/index.js";
import type { Distribution } from "../assertions.js";
import type { Feature } from "./subject.js";

/** A program whose outcomes are known from theory. */
export interface Case {
  readonly name: string;
  readonly numQubits: number;
  readonly needs: readonly Feature[];
  readonly program: () => Program;
  readonly chances: Distribution;
}

type Body = (k: Builder, q: number[]) => void;

export function programOf(numQubits: number, body: Body): Program {
  return kernel((k) => body(k, k.qubits(numQubits)))();
}

const casesNeeding =
  (...needs: Feature[]) =>
  (name: string, numQubits: number, chances: Distribution, body: Body): Case => ({
    name,
    numQubits,
    needs,
    chances,
    program: () => programOf(numQubits, body),
  });

const clifford = casesNeeding();
const general = casesNeeding("non-clifford");
const feedback = casesNeeding("feedback");

function qasmFeedback(name: string, chances: Distribution, statements: string): Case {
  const text = `OPENQASM 3; include "stdgates.inc"; qubit[3] q; bit[3] c; ${statements}`;
  return { name, numQubits: 3, needs: ["feedback"], chances, program: () => parseQasm(text) };
}

const oneQubit = (chanceOfOne: number): Distribution => ({ 0: 1 - chanceOfOne, 1: chanceOfOne });

const cliffordCases = [
  clifford("writes qubit 0 first", 2, { 10: 1 }, (k, q) => k.x(q[0])),
  clifford("entangles", 3, { "010": 0.5, 111: 0.5 }, (k, q) => {
    k.h(q[2]);
    k.cx(q[2], q[0]);
    k.x(q[1]);
  }),
  clifford("draws separate qubits independently", 2, { "00": 0.25, "01": 0.25, 10: 0.25, 11: 0.25 }, (k, q) => k.h(q)),
  clifford("measures in the X, Y and Z bases", 4, { 1101: 1 }, (k, q) => {
    k.x(q[0], q[1]);
    k.h(q[1], q[2], q[3]);
    k.s(q[2]);
    k.sdg(q[3]);
    k.mz(q[0]);
    k.mx(q[1]);
    k.my([q[2], q[3]]);
  }),
  clifford("gives bits in the order of measurement", 3, { 10: 1 }, (k, q) => {
    k.x(q[2]);
    k.h(q[1]);
    k.mz([q[2], q[0]]);
  }),
  clifford("tells sx from its inverse", 2, { 10: 1 }, (k, q) => {
    k.sx(q[0]);
    k.sxdg(q[1]);
    k.my(q);
  }),
  clifford("applies y, z, cz and swap", 3, { "011": 1 }, (k, q) => {
    k.y(q[0]);
    k.h(q[1], q[2]);
    k.cz(q[0], q[1]);
    k.z(q[2]);
    k.cz(q[0], q[2]);
    k.h(q[1], q[2]);
    k.swap(q[0], q[2]);
  }),
  clifford("obeys an open control", 3, { "010": 1 }, (k, q) => {
    k.cx(k.open(q[0]), q[1]);
    k.cx(k.open(q[1]), q[2]);
  }),
  clifford("runs 10 qubits", 10, { "0000000010": 0.5, 1111111101: 0.5 }, (k, q) => {
    k.h(q[0]);
    for (let n = 1; n < q.length; n++) k.cx(q[n - 1], q[n]);
    k.x(q[8]);
  }),
];

const generalCases = [
  general("rotates by exp(-iθX/2)", 1, oneQubit((1 + Math.sin(0.8)) / 2), (k, q) => {
    k.rx(0.8, q);
    k.my(q);
  }),
  general("rotates by exp(-iθY/2)", 1, oneQubit((1 - Math.sin(0.8)) / 2), (k, q) => {
    k.ry(0.8, q);
    k.mx(q);
  }),
  general("adds the phases of rz, p and t", 1, oneQubit((1 - Math.sin(0.5 - 0.7 + Math.PI / 4)) / 2), (k, q) => {
    k.h(q);
    k.rz(0.5, q);
    k.p(-0.7, q);
    k.t(q);
    k.my(q);
  }),
  general("needs all of a gate's controls", 3, { "000": 0.25, 100: 0.25, "001": 0.25, 111: 0.25 }, (k, q) => {
    k.h(q[0], q[2]);
    k.ccx(q[0], q[2], q[1]);
  }),
  general("reads a matrix by rows, its first target the most significant", 3, { "001": 1 }, (k, q) => {
    const addOne = [0, 1, 2, 3].map((row) => [0, 1, 2, 3].map((column) => Number(row === (column + 1) % 4)));
    k.x(q[0]);
    k.unitary(addOne, [q[2], q[0]]);
  }),
  general("controls a global phase", 1, oneQubit((1 - Math.sin(0.9)) / 2), (k, q) => {
    k.h(q);
    k.control(q[0], () => k.gphase(0.9));
    k.my(q);
  }),
  general("controls exp(+iθP)", 3, oneQubit((1 + Math.sin(0.6)) / 2), (k, q) => {
    k.h(q[0], q[2]);
    k.x(q[1]);
    k.control(q[0], () => k.expPauli(0.6, [q[2], q[1]], "XZ"));
    k.my(q[0]);
  }),
  // A device has no way to do this, and may refuse.
  casesNeeding("non-clifford", "state")("starts from given amplitudes", 1, { "010": 0.36, "011": 0.64 }, (k) => {
    k.qubitsFrom([0, 0.6, 0, { re: 0, im: 0.8 }]);
  }),
];

const feedbackCases = [
  feedback("resets one of a Bell pair", 2, { "00": 0.5, 10: 0.5 }, (k, q) => {
    k.h(q[0]);
    k.cx(q[0], q[1]);
    k.reset(q[1]);
  }),
  feedback("collapses at a measurement", 1, { "000": 0.25, "001": 0.25, 110: 0.25, 111: 0.25 }, (k, q) => {
    k.h(q);
    k.mz(q);
    k.mz(q);
    k.h(q);
    k.mz(q);
  }),
  feedback("keeps 65 bits apart", 1, { [`${"10".repeat(32)}1`]: 1 }, (k, q) => {
    for (let n = 0; n < 65; n++) {
      k.x(q);
      k.mz(q);
    }
  }),
  qasmFeedback(
    "takes each side of a condition",
    { 110: 0.5, "001": 0.5 },
    "h q[0]; c[0] = measure q[0]; if (c == 1) { x q[1]; } else { x q[2]; } c = measure q;",
  ),
  qasmFeedback(
    "repeats until success",
    { 100: 0.5, 110: 0.5 },
    "while (!c[0]) { h q[0]; c[0] = measure q[0]; } h q[1]; c[1] = measure q[1];",
  ),
];

export const cases: readonly Case[] = [...cliffordCases, ...generalCases, ...feedbackCases];
