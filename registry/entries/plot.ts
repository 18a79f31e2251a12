export {
  type CircuitDiagramOptions,
  circuitDiagram,
  type HistogramData,
  type HistogramOptions,
  histogram,
  type LinePlotOptions,
  linePlot,
  type Series,
  thresholdPlot,
} from "../../core/plot/index.js";
