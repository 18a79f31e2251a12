import { z } from "zod";
import { NativeBuffer } from "../../core/comm/index.js";
import { checkOptions, type Device, KetworkError } from "../../core/extension/index.js";
import { nativeDomain } from "../addon.js";
import { CudaDomain } from "../cuda.js";

interface BufferFunctions {
  allocate(byteLength: number, deviceId?: number): object;
  /** `device` is -1 on the host. */
  describe(buffer: object): { readonly byteLength: number; readonly device: number };
  read(buffer: object, offset: number, target: Uint8Array): void;
  write(buffer: object, offset: number, source: Uint8Array): void;
  dispose(buffer: object): void;
}

const hostBuffers = () => nativeDomain<BufferFunctions>("buffers");

// These functions only copy, so there is no kernel to check.
const deviceBuffers = new CudaDomain<BufferFunctions>("buffers", () => true);

/** Takes what `comm::wrapBuffer` made, in either addon. */
export function nativeBuffer(handle: object): NativeBuffer {
  const { byteLength, device } = hostBuffers().describe(handle);
  const functions = device < 0 ? hostBuffers() : deviceBuffers.require();
  return new NativeBuffer({
    handle,
    byteLength,
    device: device < 0 ? "cpu" : "cuda",
    read: (target, offset) => functions.read(handle, offset, target),
    write: (source, offset) => functions.write(handle, offset, source),
    dispose: () => functions.dispose(handle),
  });
}

export interface BufferOptions {
  /** "cpu" by default. */
  readonly device?: Device;
  /** Which GPU; 0 by default. */
  readonly deviceId?: number;
}

const schema = z.object({ device: z.enum(["cpu", "cuda"]).default("cpu"), deviceId: z.int().min(0).optional() });

/** Memory that starts as zeros, and that a communicator uses in place. */
export function allocateBuffer(byteLength: number, options?: BufferOptions): NativeBuffer {
  const { device, deviceId } = checkOptions(schema, options, "allocateBuffer");
  if (device === "cuda") return nativeBuffer(deviceBuffers.require().allocate(byteLength, deviceId ?? 0));
  if (deviceId === undefined) return nativeBuffer(hostBuffers().allocate(byteLength));
  throw new KetworkError("INVALID_OPTION", 'The option "deviceId" names a GPU, so give it with device: "cuda".');
}
