// H = H0 + f(t) H1: a function of the parameters stands wherever a number can.
import { spin } from "ketwork";
import { evolve, linspace } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const [drift, control] = [spin.z(0), spin.x(0)];
const hamiltonian = drift.add(control.mul(({ t }) => Math.cos(Math.PI * t)));

const { times, expectations } = await evolve(hamiltonian, {
  dimensions: [2],
  schedule: linspace(0, 10, 201),
  initialState: "zero",
  observables: [spin.x(0), spin.y(0), spin.z(0)],
});

const [X, Y, Z] = expectations;
savePlot("time-dependent-coefficient", times, { X, Y, Z }, { title: "H = Z + cos(πt) X" });
