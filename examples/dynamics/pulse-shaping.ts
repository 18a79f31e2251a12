// Shapes a short pulse that takes a three-level transmon from level 0 to level 1, with gradients through `evolve`.
import { boson, defineOperator, op, type ParameterValues } from "ketwork";
import { evolve, evolveGradient, linspace } from "ketwork/dynamics";
import { minimize } from "ketwork/solvers";
import { savePlot } from "./save-plot.js";

const [duration, anharmonicity] = [4, -2];
const envelope = (harmonic: number, t: number) => Math.sin((harmonic * Math.PI * t) / duration);
const inPhase = ({ t, x1, x3 }: ParameterValues) => x1 * envelope(1, t) + x3 * envelope(3, t);
const quadrature = ({ t, y1, y2 }: ParameterValues) => y1 * envelope(1, t) + y2 * envelope(2, t);

const number = boson.number(0);
const drive = op`${inPhase} ${boson.position(0)} + ${quadrature} ${boson.momentum(0)}`;
const hamiltonian = op`${anharmonicity / 2} ${number} (${number} - 1) + ${drive}`;
const inLevelOne = defineOperator({
  dimensions: [3],
  matrix: [
    [0, 0, 0],
    [0, 1, 0],
    [0, 0, 0],
  ],
})(0);

const system = { dimensions: [3], initialState: "zero" } as const;
const named = ([x1, x3, y1, y2]: readonly number[]) => ({ x1, x3, y1, y2 });
const transfer = (amplitudes: readonly number[]) =>
  evolveGradient(hamiltonian, {
    ...system,
    schedule: [0, duration],
    parameters: named(amplitudes),
    observable: inLevelOne,
  });

// Half a sine wave of area π, which would be perfect if there were no level 2 to leak into.
const plain = [Math.PI ** 2 / (2 * duration), 0, 0, 0];
const { parameters: shaped } = await minimize(async (x) => 1 - (await transfer(x)).expectation, plain, {
  gradient: async (x) => Object.values((await transfer(x)).gradient).map((slope) => -slope),
  maxIterations: 15,
});

const times = linspace(0, duration, 81);
const population = async (parameters: Record<string, number>) =>
  (await evolve(hamiltonian, { ...system, schedule: times, parameters, observables: [inLevelOne] })).expectations[0];
const curves = { "plain pulse": await population(named(plain)), "shaped pulse": await population(named(shaped)) };
savePlot("pulse-shaping", times, curves, { title: "Shaping a π pulse", yLabel: "population of level 1" });
