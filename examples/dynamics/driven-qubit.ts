// A transmon as a qubit, under a slowly modulated drive.
import { op, spin } from "ketwork";
import { evolve, linspace } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const [splitting, strength, modulation] = [6.5, 4, 0.5];
const hamiltonian = op`${splitting / 2} Z0 + ${({ t }) => strength * Math.cos(modulation * t)} X0`;

const { times, expectations } = await evolve(hamiltonian, {
  dimensions: [2],
  schedule: linspace(0, 1, 100),
  initialState: [
    [1, 0],
    [0, 0],
  ],
  observables: [spin.x(0), spin.y(0), spin.z(0)],
});

const [X, Y, Z] = expectations;
savePlot("driven-qubit", times, { X, Y, Z }, { title: "A driven qubit" });
