import "../catalog.js";

export { type BackendConformanceOptions, backendConformance, type ConformanceCheck } from "../../core/testing/index.js";
