// Resonance fluorescence: one quantum trajectory, the mean of many, the Lindblad equation and its steady state.
import { op, spin } from "ketwork";
import { evolve, evolveTrajectories, linspace, steadyState } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const hamiltonian = op`X0`;
const system = { dimensions: [2], collapseOperators: [spin.minus(0).mul(0.7)], observables: [spin.z(0)] };
const options = { ...system, schedule: linspace(0, 12, 121), initialState: [0, 1] };

const one = await evolveTrajectories(hamiltonian, { ...options, trajectories: 1, seed: 1 });
const many = await evolveTrajectories(hamiltonian, { ...options, trajectories: 200, seed: 1 });
const { times, expectations } = await evolve(hamiltonian, options);
const steady = await steadyState(hamiltonian, system);

const curves = {
  "one trajectory": one.expectations[0],
  "mean of 200": many.expectations[0],
  Lindblad: expectations[0],
  "steady state": times.map(() => steady.expectations[0]),
};
savePlot("trajectories", times, curves, { title: "Resonance fluorescence", yLabel: "Z" });
