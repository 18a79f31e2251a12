export { type CircuitDiagramOptions, circuitDiagram } from "./circuit-diagram.js";
export { type HistogramData, type HistogramOptions, histogram } from "./histogram.js";
export { type LinePlotOptions, linePlot } from "./line-plot.js";
export type { Series } from "./series.js";
export { thresholdPlot } from "./threshold-plot.js";
