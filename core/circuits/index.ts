export { Backend, type BackendCapabilities, type SampleRequest } from "./backend.js";
export { Circuit, type CircuitParts, type Register } from "./circuit.js";
export { type GateDefinition, type GateName, gates } from "./gates.js";
export type {
  BarrierOperation,
  Condition,
  Control,
  ExpPauliOperation,
  GateOperation,
  IfOperation,
  InitializeOperation,
  MeasureOperation,
  Operation,
  ResetOperation,
  ReversibleOperation,
  UnitaryOperation,
  WhileOperation,
} from "./operations.js";
export type { Outcomes } from "./outcomes.js";
export { type ParseQasmOptions, parseQasm } from "./qasm/parse-qasm.js";
export { SimulationState, type StateOperation } from "./simulation-state.js";
