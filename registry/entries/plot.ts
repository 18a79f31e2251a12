export {
  type CircuitDiagramOptions,
  circuitDiagram,
  type HistogramData,
  type HistogramOptions,
  histogram,
  type LinePlotOptions,
  linePlot,
  type Series,
} from "../../core/plot/index.js";
