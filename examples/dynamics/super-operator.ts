// The Schrödinger equation, written out as a product from the left.
import { spin } from "ketwork";
import { evolve, linspace, SuperOperator } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const hamiltonian = spin.x(0).mul(2 * Math.PI * 0.1);
const rightHandSide = SuperOperator.leftMultiply(hamiltonian.mul({ re: 0, im: -1 }));

const { times, expectations } = await evolve(rightHandSide, {
  dimensions: [2],
  schedule: linspace(0, 1, 10),
  initialState: "zero",
  observables: [spin.z(0)],
  integrator: "runge-kutta",
});

savePlot("super-operator", times, { Z: expectations[0] }, { title: "dψ/dt = -iHψ" });
