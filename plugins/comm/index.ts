import { z } from "zod";
import {
  COMMUNICATOR,
  type CommChoice,
  commPlugins,
  pieceBytesOption,
  resolveComm,
  singleRank,
} from "../../core/comm/index.js";
import { definePlugin, KetworkError, messageOf, provideService } from "../../core/extension/index.js";
import { addonAvailability } from "../../native/addon.js";
import { openExternal, openLaunchedMpi, openMpi } from "./world.js";

const soname = z.string().min(1);

const mpiOptions = z.object({
  soname: soname.optional().describe("The library's name or path, in place of the usual ones."),
  cudaAware: z.boolean().optional().describe("Whether it takes GPU memory; by default the library is asked."),
  pieceBytes: pieceBytesOption.optional().describe("The most in one message; 4 MiB by default."),
});

const externalOptions = mpiOptions.extend({ soname: soname.describe("The library's name or path.") });

export type MpiOptions = z.input<typeof mpiOptions>;
export type ExternalCommOptions = z.input<typeof externalOptions>;

declare module "../../core/comm/point.js" {
  interface CommOptions {
    self: Record<never, never>;
    mpi: MpiOptions;
    openmpi: MpiOptions;
    mpich: MpiOptions;
    external: ExternalCommOptions;
  }
}

/** KETWORK_COMM is a plugin's name, or `{ name, ...options }` as JSON. */
function worldChoice(): CommChoice {
  const text = process.env.KETWORK_COMM?.trim() || "mpi";
  try {
    return text.startsWith("{") ? JSON.parse(text) : text;
  } catch (cause) {
    const message = `KETWORK_COMM must be a comm plugin's name, or JSON such as {"name":"mpich"}. ${messageOf(cause)}`;
    throw new KetworkError("INVALID_OPTION", message, { cause });
  }
}

export default definePlugin({
  name: "ketwork/comm",
  apiVersion: 1,
  provides: [
    commPlugins.provide("self", { summary: "This process alone.", create: singleRank }),
    commPlugins.provide("mpi", {
      summary: "Open MPI or MPICH, whichever started this process; without a launcher, this process alone.",
      aliases: ["mpi-auto"],
      options: mpiOptions,
      create: openLaunchedMpi,
    }),
    commPlugins.provide("openmpi", {
      summary: "Open MPI 3 or later, opened at run time.",
      aliases: ["mpi-openmpi"],
      options: mpiOptions,
      available: addonAvailability,
      create: (options) => openMpi("openmpi", options),
    }),
    commPlugins.provide("mpich", {
      summary: "MPICH, or a library with its binary interface, opened at run time.",
      aliases: ["mpi-mpich"],
      options: mpiOptions,
      available: addonAvailability,
      create: (options) => openMpi("mpich", options),
    }),
    commPlugins.provide("external", {
      summary: "Your own shared library, built against ketwork_comm.h.",
      options: externalOptions,
      available: addonAvailability,
      create: openExternal,
    }),
    provideService(COMMUNICATOR, { create: ({ runtime }) => resolveComm(worldChoice(), runtime) }),
  ],
});
