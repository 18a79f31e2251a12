import type { WithAsync } from "../job.js";

declare const brand: unique symbol;
export type WorkspaceHandle = { readonly [brand]: "workspace" };

export interface NativeShape {
  readonly rows: number;
  readonly columns: number;
  readonly isHermitian: boolean;
  readonly isSingle: boolean;
}

/** A side lists row, column, real part and imaginary part of each entry. */
export interface NativeTerm {
  readonly slot: number;
  readonly left?: Float64Array;
  readonly right?: Float64Array;
}

interface Tasks {
  /** Returns the results of all workspaces, end to end. */
  runBatch(workspaces: readonly WorkspaceHandle[], commands: readonly Float64Array[]): Float64Array;
}

/** What both addons export as `dynamics`. */
export interface DynamicsFunctions extends WithAsync<Tasks> {
  createWorkspace(shape: NativeShape): WorkspaceHandle;
  disposeWorkspace(workspace: WorkspaceHandle): void;
  allocate(workspace: WorkspaceHandle): number;
  release(workspace: WorkspaceHandle, vector: number): void;
  write(workspace: WorkspaceHandle, vector: number, data: Float64Array): void;
  read(workspace: WorkspaceHandle, vector: number): Float64Array;
  /** The handle of a native buffer. Plane 0 has the real parts. */
  lendRows(workspace: WorkspaceHandle, vector: number, plane: number, start: number, end: number): object;
  compile(workspace: WorkspaceHandle, terms: readonly NativeTerm[], numSlots: number): number;
  compileScheme(workspace: WorkspaceHandle, scheme: Float64Array): number;
  run(workspace: WorkspaceHandle, commands: Float64Array, length: number, results: Float64Array): void;
}
