import { z } from "zod";

export type Device = "cpu" | "cuda";

/** "auto" takes a GPU where there is one and the job gains from it. */
export type DeviceChoice = "auto" | Device;

/** The `device` option of everything that has a CUDA kernel. */
export const deviceOption = z
  .enum(["auto", "cpu", "cuda"])
  .default("auto")
  .describe("Where it computes; auto may choose a GPU.");
