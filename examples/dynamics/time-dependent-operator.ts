// A matrix of our own that depends on a named parameter, alone and then with a squeezing that falls as it rises.
// Neither generator is Hermitian, so the norm of the state changes.
import { boson, defineOperator } from "ketwork";
import { evolve, linspace } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const displace = defineOperator({
  name: "displace",
  dimensions: [0],
  matrix: (dimensions, { displacement }) => boson.displace(0, displacement).toMatrix(dimensions),
});

const [alone, squeezed] = await evolve([displace(0), displace(0).add(boson.squeeze(0))], {
  dimensions: [3],
  schedule: linspace(0, 1, 100),
  parameters: { displacement: (t) => t, squeezing: (t) => 1 - t },
  initialState: "uniform",
  observables: [boson.number(0)],
});

const curves = { displacement: alone.expectations[0], "with squeezing": squeezed.expectations[0] };
savePlot("time-dependent-operator", alone.times, curves, { title: "Operators with parameters", yLabel: "photons" });
