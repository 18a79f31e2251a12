// An atom (mode 0) trades its excitation with a leaky cavity (mode 1). Level 0 of the atom, with Z = 1, is the upper one.
import { boson, op, spin } from "ketwork";
import { basisState, evolve, linspace } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const [frequency, coupling, leak] = [2 * Math.PI, 1, 0.1];
const exchange = op`${boson.annihilate(1)} ${spin.plus(0)} + ${boson.create(1)} ${spin.minus(0)}`;
const hamiltonian = op`${frequency} ${boson.number(1)} + ${frequency / 2} Z0 + ${coupling / 2} ${exchange}`;

const dimensions = [2, 10];
const { times, expectations } = await evolve(hamiltonian, {
  dimensions,
  schedule: linspace(0, 25, 201),
  initialState: basisState(dimensions, [0, 0]),
  collapseOperators: [boson.annihilate(1).mul(Math.sqrt(leak))],
  observables: [op`0.5 + 0.5 Z0`, boson.number(1)],
});

const [atom, cavity] = expectations;
savePlot("jaynes-cummings", times, { atom, cavity }, { title: "Vacuum Rabi oscillation", yLabel: "excitations" });
