import { stateVectorSuite } from "./suite.js";

// The engine plans from 9 qubits, sums in several blocks from 11, and fuses from 14.
stateVectorSuite({ device: "cpu", widths: [1, 3, 6], runs: 12 });
stateVectorSuite({ device: "cpu", widths: [8, 9, 11], runs: 4 });
stateVectorSuite({ device: "cpu", widths: [13, 14], runs: 1 });
