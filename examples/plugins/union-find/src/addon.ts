import { createRequire } from "node:module";

/** Shots are packed as in `PackedShots`. A prediction has a bit for each observable. */
export interface NativeGraph {
  decode(shot: Uint8Array): { converged: boolean; result: Uint8Array };
  predict(shots: Uint8Array, count: number, onGpu: boolean): Uint32Array;
  predictAsync(shots: Uint8Array, count: number, onGpu: boolean): Promise<Uint32Array>;
  dispose(): void;
}

export interface Addon {
  /** Four numbers an edge: its two nodes, its length and its observables. Node `numChecks` is the boundary. */
  readonly Graph: new (
    numChecks: number,
    edges: Uint32Array,
  ) => NativeGraph;
  /** Why no GPU can be used; empty if one can. */
  gpuRefusal(): string;
}

/** Called only when the decoder is asked for, so that importing the plugin loads no native code. */
export function loadAddon(): Addon {
  return createRequire(import.meta.url)("../build/Release/union_find.node");
}

export function addonAvailability(): true | string {
  try {
    loadAddon();
    return true;
  } catch (error) {
    const cure = "Install CMake and a C++ compiler, and run `npm rebuild ketwork-plugin-union-find`.";
    return `Its addon does not load (${String(error).split("\n")[0]}). ${cure}`;
  }
}
