// Process tomography: one Hamiltonian, on the four states of a symmetric, informationally complete set.
import { spin } from "ketwork";
import { evolve, linspace } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const tilted = [0, 1, 2].map((third) => {
  const [size, angle] = [Math.sqrt(2 / 3), (2 * Math.PI * third) / 3];
  return [Math.sqrt(1 / 3), { re: size * Math.cos(angle), im: size * Math.sin(angle) }];
});

const results = await evolve(spin.x(0).mul(2 * Math.PI * 0.1), {
  dimensions: [2],
  schedule: linspace(0, 10, 101),
  initialStates: [[1, 0], ...tilted],
  observables: [spin.z(0)],
});

const curves = Object.fromEntries(results.map(({ expectations }, n) => [`state ${n + 1}`, expectations[0]]));
savePlot("batch-of-states", results[0].times, curves, { title: "Four states under one rotation", yLabel: "Z" });
