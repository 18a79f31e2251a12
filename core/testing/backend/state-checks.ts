import { getStateAsync, kernel, observeAsync, type Program, runAsync, type State } from "../../circuits/index.js";
import { op, parseOperator } from "../../operators/index.js";
import { assertAllClose, assertClose, assertFrequency, assertRefuses } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";
import { programOf } from "./cases.js";
import type { Subject } from "./subject.js";

/** (|010> + i|111>) / √2, qubit 0 first. */
const twistedPair = () =>
  programOf(3, (k, q) => {
    k.h(q[0]);
    k.s(q[0]);
    k.cx(q[0], q[2]);
    k.x(q[1]);
  });

/** cos 0.4 |00> + exp(0.3i) sin 0.4 |10>, times exp(0.2i). */
const tiltedQubit = () =>
  programOf(2, (k, q) => {
    k.ry(0.8, q[0]);
    k.p(0.3, q[0]);
    k.gphase(0.2);
  });

/** Sends |1> from qubit 0 to a qubit that is added after the first measurement. */
const teleport = kernel((k) => {
  const [message, near] = k.qubits(2);
  k.x(message);
  k.h(near);
  const coin = k.measure(near);
  if (coin) k.x(near);
  const far = k.qubit();
  k.h(near);
  k.cx(near, far);
  k.cx(message, near);
  k.h(message);
  if (k.measure(near)) k.x(far);
  if (k.measure(message)) k.z(far);
  return { coin, received: k.measure(far) };
});

async function assertExpectations(
  { call, tolerance }: Subject,
  program: Program,
  values: Record<string, number>,
): Promise<void> {
  for (const [text, value] of Object.entries(values)) {
    const { expectation } = await observeAsync(program, parseOperator(text), call);
    assertClose(expectation, value, tolerance, `the expectation of ${text}`);
  }
}

async function inspect({ call }: Subject, program: Program, look: (state: State) => void): Promise<void> {
  const state = await getStateAsync(program, call);
  try {
    look(state);
  } finally {
    state.dispose();
  }
}

function cliffordChecks(subject: Subject): ConformanceCheck[] {
  const { call, shots, tolerance } = subject;
  return [
    check("gives exact expectations of Pauli words", () =>
      assertExpectations(subject, twistedPair(), { "X0 Y2": 1, "Y0 Z1 X2": -1, "X0 X2": 0, "5 + Z1": 4, Z0: 0 }),
    ),
    check("gives marginals in the order asked", () =>
      inspect(subject, twistedPair(), (state) => {
        assertAllClose(state.probabilities([1, 0]), [0, 0.5, 0, 0.5], tolerance, "the marginal of qubits 1 and 0");
      }),
    ),
    check("averages an expectation over both branches of a reset", () => {
      const program = programOf(2, (k, q) => {
        k.h(q[0]);
        k.cx(q[0], q[1]);
        k.reset(q[0]);
      });
      return assertExpectations(subject, program, { Z0: 1, Z1: 0, X1: 0 });
    }),
    check("runs a kernel that reads measurements and grows", async () => {
      const results = await runAsync(teleport(), { ...call, shots });
      assertFrequency(results.filter((result) => result.coin).length, shots, 0.5, "a fair coin's heads");
      assertFrequency(results.filter((result) => result.received).length, shots, 1, "a teleported 1");
    }),
  ];
}

function generalExpectationCheck(subject: Subject): ConformanceCheck {
  const values = { X0: Math.sin(0.8) * Math.cos(0.3), "Y0 Z1": Math.sin(0.8) * Math.sin(0.3), Z0: Math.cos(0.8) };
  return check("gives exact expectations after rotations", () => assertExpectations(subject, tiltedQubit(), values));
}

function amplitudeCheck(subject: Subject): ConformanceCheck {
  const polar = (size: number, angle: number) => [size * Math.cos(angle), size * Math.sin(angle)];
  const one = polar(Math.sin(0.4), 0.5);
  const all = [...polar(Math.cos(0.4), 0.2), ...one, 0, 0, 0, 0];
  return check("gives amplitudes with their phases, qubit 0 the least significant", () =>
    inspect(subject, tiltedQubit(), (state) => {
      const { re, im } = state.amplitude("10");
      assertAllClose([re, im], one, subject.tolerance, 'the amplitude of "10"');
      assertAllClose(state.amplitudes(), all, subject.tolerance, "the amplitudes");
      assertAllClose(state.amplitudes(1, 1), one, subject.tolerance, "the range of amplitudes from 1");
    }),
  );
}

export function stateChecks(subject: Subject): ConformanceCheck[] {
  const { call, has } = subject;
  if (!has("state")) {
    const observeExactly = () =>
      observeAsync(
        programOf(1, (k, q) => k.h(q)),
        op`X0`,
        call,
      );
    return [check("refuses exact expectations", () => assertRefuses(observeExactly, ["UNSUPPORTED"], "observe"))];
  }
  return [
    ...cliffordChecks(subject),
    ...(has("non-clifford") ? [generalExpectationCheck(subject)] : []),
    ...(has("non-clifford", "amplitudes") ? [amplitudeCheck(subject)] : []),
  ];
}
