import { type EvolveOptions, linspace } from "../../dynamics/index.js";
import { boson, type Operator, op, spin } from "../../operators/index.js";

/** An equation whose observables are known at every time. */
export interface SolvedProblem {
  readonly hamiltonian: Operator;
  readonly options: EvolveOptions;
  exact(time: number): number[];
}

const PAULIS = () => [spin.x(0), spin.y(0), spin.z(0)];

/** A field that turns about Z, off resonance. In the frame that turns with it, it is constant. */
export function rotatingField(): SolvedProblem {
  const [splitting, strength, frequency] = [2.2, 1.6, 1];
  const field = op`${({ t }) => Math.cos(frequency * t)} X0 + ${({ t }) => Math.sin(frequency * t)} Y0`;
  const detuning = splitting - frequency;
  const rabi = Math.hypot(detuning, strength);
  return {
    hamiltonian: op`${splitting / 2} Z0 + ${strength / 2} ${field}`,
    options: { dimensions: [2], schedule: linspace(0, 4, 5), initialState: "zero", observables: PAULIS() },
    exact(time) {
      const turned = (1 - Math.cos(rabi * time)) / rabi ** 2;
      const [x, y] = [strength * detuning * turned, (-strength * Math.sin(rabi * time)) / rabi];
      const [cosine, sine] = [Math.cos(frequency * time), Math.sin(frequency * time)];
      return [cosine * x - sine * y, sine * x + cosine * y, 1 - strength ** 2 * turned];
    },
  };
}

/** A decaying qubit beside an idle mode, with times in units of `unit`. It starts at 1, not at 0. */
export function decayingQubit(unit = 1): SolvedProblem {
  const [frequency, rate] = [3 / unit, 0.4 / unit];
  const half = Math.SQRT1_2;
  return {
    hamiltonian: op`${frequency / 2} Z0`,
    options: {
      dimensions: [2, 3],
      schedule: linspace(unit, 3 * unit, 3),
      initialState: [0, 0, half, { re: 0, im: half }, 0, 0],
      collapseOperators: [spin.minus(0).mul(Math.sqrt(rate))],
      observables: [...PAULIS(), boson.number(1)],
    },
    exact(time) {
      const [angle, size] = [frequency * (time - unit), Math.exp((-rate * (time - unit)) / 2)];
      return [-size * Math.sin(angle), size * Math.cos(angle), size ** 2 - 1, 1];
    },
  };
}

/** A square pulse, whose edges are breakpoints between the times of the schedule. */
export function squarePulse(): SolvedProblem {
  const [start, end] = [1.3, 1.9];
  return {
    hamiltonian: op`${({ t }) => (t >= start && t <= end ? 2 : 0)} X0`,
    options: {
      dimensions: [2],
      schedule: [0, 3],
      breakpoints: [start, end],
      initialState: "zero",
      observables: [spin.z(0)],
    },
    exact: (time) => [time < start ? 1 : Math.cos(4 * (end - start))],
  };
}
