import { z } from "zod";
import { type CommChoice, commOption } from "../comm/index.js";

/** How a state is cut into slices, for the `distributed` backend and for `StateVector`. */
export interface SlicingOptions {
  /** The ranks that share the state, a power of two of them. */
  readonly comm?: CommChoice;
  /** The GPUs of this process, a power of two of them. By default one, picked by the rank's place on its machine. */
  readonly deviceIds?: readonly number[];
  /** The most MiB that a state takes on each GPU. The rest of it migrates through host memory. */
  readonly maxGpuMemoryMb?: number;
  /** The most MiB of host memory that a state takes in each process. */
  readonly maxCpuMemoryMb?: number;
  /** The network, from its fastest links to its slowest: [3, 2] is 4 groups of 8. The last number may be left out. */
  readonly globalIndexBits?: readonly number[];
  /** Each group of 2^this GPUs or ranks is joined directly. By default, the GPUs of one process are. */
  readonly p2pDeviceBits?: number;
  /** How many of the levels of `globalIndexBits` are faster than migration; by default all. */
  readonly migrationLevel?: number;
  /** Transfers go through a buffer of 2^this bytes: 21 by default on the CPU, and 26 on a GPU. */
  readonly dataTransferBufferBits?: number;
  /** The threads that work on this process's slices, or that drive its GPUs. */
  readonly hostThreads?: number;
  /** With `false`, every gate has a pass over memory to itself. */
  readonly fusionEnable?: boolean;
  /** The most qubits of a product of gates, from 1 to 5; 4 by default. */
  readonly fusionMaxQubit?: number;
  /** The fewest qubits of a state on which gates are multiplied into wider matrices; 14 by default. */
  readonly fusionThreshold?: number;
  /** The most qubits to which a table of diagonal gates grows; -1, the default, leaves it to the engine. */
  readonly diagonalFusionMaxQubit?: number;
}

const optional = <Schema extends z.ZodType>(schema: Schema, description: string) =>
  schema.optional().describe(description);

export const slicingOptions = {
  comm: commOption.describe("The ranks that share the state."),
  deviceIds: optional(z.array(z.int().min(0)).min(1), "The GPUs of this process."),
  maxGpuMemoryMb: optional(z.number().positive(), "The most that a state takes on each GPU."),
  maxCpuMemoryMb: optional(z.number().min(0), "The most host memory that a state takes in each process."),
  globalIndexBits: optional(z.array(z.int().min(1)), "The network's levels, from the fastest to the slowest."),
  p2pDeviceBits: optional(z.int().min(0), "Groups of 2^this GPUs or ranks are joined directly."),
  migrationLevel: optional(z.int().min(0), "How many levels of the network are faster than migration."),
  dataTransferBufferBits: optional(z.int().min(5).max(36), "Transfers go through a buffer of 2^this bytes."),
  hostThreads: optional(z.int().min(1).max(1024), "The threads of each rank."),
  fusionEnable: optional(z.boolean(), "Whether gates share passes over memory."),
  fusionMaxQubit: optional(z.int().min(1).max(5), "The most qubits of a product of gates."),
  fusionThreshold: optional(z.int().min(1).max(64), "The fewest qubits of a state on which matrices are multiplied."),
  diagonalFusionMaxQubit: optional(z.int().min(-1).max(32), "The most qubits of a table of diagonal gates."),
} satisfies Record<keyof SlicingOptions, z.ZodType>;
