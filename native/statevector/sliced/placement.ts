import type { Communicator } from "../../../core/comm/index.js";
import { type DeviceChoice, KetworkError, showValue } from "../../../core/extension/index.js";
import type { SlicingOptions } from "../../../core/statevector/index.js";
import { type DeviceRequest, numAvailableGpus } from "../../cuda.js";
import { cpuEngine, type Engine } from "../engine.js";
import { type SelectedEngine, selectEngineForSlices } from "../select-engine.js";
import type { SlicingSettings } from "./functions.js";
import { describeNetwork } from "./network.js";

/** Where the slices of a job's states go. */
export interface Placement extends SelectedEngine {
  readonly settings: SlicingSettings;
}

type Room = Pick<SlicingSettings, "devices" | "deviceBytes" | "hostBytes">;

const MIB = 2 ** 20;
const GPU_OPTIONS = ["deviceIds", "maxGpuMemoryMb", "migrationLevel"] as const;
/** On the CPU, a buffer that stays in cache is the fastest. */
const DEFAULT_BUFFER_BITS = { cpu: 21, cuda: 26 };
/** Left free on a GPU, beside the transfer buffer, for its context, tables and partial sums. */
const GPU_RESERVE_BYTES = 512 * MIB;
/** These two are the same in slicing.cpp and gate.h. */
const MOST_MIGRATION_BITS = 6;
const NO_DIAGONAL_LIMIT = 58;
/** An index has to fit a number. */
const MOST_QUBITS = 53;

const isPowerOfTwo = (count: number): boolean => Number.isInteger(Math.log2(count));

function checkRankCount({ size }: Communicator): void {
  if (isPowerOfTwo(size)) return;
  const below = 2 ** Math.floor(Math.log2(size));
  throw new KetworkError(
    "INVALID_OPTION",
    `A state vector is cut into equal slices, so it needs a power of two of ranks, but there are ${size}. ` +
      `Start ${below} or ${2 * below}, or give it a \`comm\` that was split off with ${below}.`,
  );
}

function deviceFor(options: SlicingOptions, device: DeviceChoice): DeviceChoice {
  const name = GPU_OPTIONS.find((option) => options[option] !== undefined);
  if (name === undefined) return device;
  if (device !== "cpu") return "cuda";
  throw new KetworkError("INVALID_OPTION", `The option "${name}" is for GPUs, but the device is "cpu".`);
}

/** An option in MiB, which must not ask for more than there is. */
function bytesOf(name: string, mebibytes: number, physicalBytes: number): number {
  if (mebibytes * MIB <= physicalBytes) return mebibytes * MIB;
  const message = `${name} is ${mebibytes}, but there are only ${Math.floor(physicalBytes / MIB)} MiB.`;
  throw new KetworkError("INVALID_OPTION", message);
}

function hostBytesFor({ maxCpuMemoryMb }: SlicingOptions, { localSize }: Communicator): number {
  const physical = cpuEngine().memory();
  return maxCpuMemoryMb === undefined ? physical / localSize : bytesOf("maxCpuMemoryMb", maxCpuMemoryMb, physical);
}

function gpusFor({ deviceIds }: SlicingOptions, { localRank }: Communicator): readonly number[] {
  const count = numAvailableGpus();
  if (!deviceIds) return [localRank % count];
  const areDistinct = new Set(deviceIds).size === deviceIds.length;
  if (areDistinct && isPowerOfTwo(deviceIds.length) && deviceIds.every((id) => id < count)) return deviceIds;
  const message = `deviceIds needs a power of two of different GPUs from 0 to ${count - 1}, but got`;
  throw new KetworkError("INVALID_OPTION", `${message} [${deviceIds.map(showValue).join(", ")}].`);
}

function roomOnGpus(engine: Engine, options: SlicingOptions, comm: Communicator, bufferBytes: number): Room {
  const devices = gpusFor(options, comm);
  const physical = Math.min(...devices.map((device) => engine.memory(device)));
  const { maxGpuMemoryMb } = options;
  const deviceBytes =
    maxGpuMemoryMb === undefined
      ? physical - Math.min(GPU_RESERVE_BYTES + bufferBytes, physical / 2)
      : bytesOf("maxGpuMemoryMb", maxGpuMemoryMb, physical);
  return { devices, deviceBytes, hostBytes: hostBytesFor(options, comm) };
}

/** Checks the options against the machine and the number of ranks. It does not communicate. */
export function placeSlices(options: SlicingOptions, comm: Communicator, request: DeviceRequest): Placement {
  checkRankCount(comm);
  const { engine, device } = selectEngineForSlices({ ...request, device: deviceFor(options, request.device) });
  const { dataTransferBufferBits: bufferBits = DEFAULT_BUFFER_BITS[device], diagonalFusionMaxQubit = -1 } = options;
  const room =
    device === "cuda"
      ? roomOnGpus(engine, options, comm, 2 ** bufferBits)
      : { devices: [0], deviceBytes: hostBytesFor(options, comm), hostBytes: 0 };
  const settings = {
    rank: comm.rank,
    size: comm.size,
    ...room,
    ...describeNetwork(options, Math.log2(room.devices.length), Math.log2(comm.size)),
    bufferBits,
    threads: options.hostThreads ?? 0,
    fuses: options.fusionEnable ?? true,
    matrixQubits: options.fusionMaxQubit ?? 4,
    stateQubits: options.fusionThreshold ?? 14,
    diagonalQubits: diagonalFusionMaxQubit < 0 ? NO_DIAGONAL_LIMIT : diagonalFusionMaxQubit,
  };
  return { engine, device, settings };
}

/** The widest state that the settings have room for. */
export function mostQubits({ size, devices, deviceBytes, hostBytes }: SlicingSettings, amplitudeBytes: number): number {
  const localBits = Math.floor(Math.log2(deviceBytes / amplitudeBytes));
  if (localBits < 1) return 0;
  const numParked = hostBytes / (devices.length * amplitudeBytes * 2 ** localBits);
  const migrationBits = Math.min(MOST_MIGRATION_BITS, Math.floor(Math.log2(1 + numParked)));
  return Math.min(MOST_QUBITS, localBits + migrationBits + Math.log2(size * devices.length));
}
