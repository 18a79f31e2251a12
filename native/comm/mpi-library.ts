import { KetworkError, messageOf } from "../../core/extension/index.js";
import { addonAvailability } from "../addon.js";
import { detectLaunch, type MpiFamily } from "./launcher.js";
import { nativeLink } from "./link.js";

export interface MpiLibrary {
  readonly family: MpiFamily;
  readonly soname: string;
  readonly version: string;
}

const isMac = process.platform === "darwin";

/** Versioned names, because the plain libmpi.so comes only with development packages, and may be either family. */
const families = {
  openmpi: {
    title: "Open MPI",
    debianPackage: "openmpi-bin",
    sonames: isMac ? ["libmpi.40.dylib", "/opt/homebrew/lib/libmpi.40.dylib"] : ["libmpi.so.40"],
  },
  mpich: {
    title: "MPICH",
    debianPackage: "mpich",
    sonames: isMac
      ? ["libmpi.12.dylib", "/opt/homebrew/lib/libmpi.12.dylib"]
      : ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12"],
  },
} as const;

const mpiFamilies: readonly MpiFamily[] = ["openmpi", "mpich"];

/** The family that another part of this process has loaded, if any. */
export function loadedFamily(): MpiFamily | undefined {
  return mpiFamilies.find((family) => families[family].sonames.some((soname) => nativeLink().isLoaded(soname)));
}

function cureFor(wanted: readonly MpiFamily[]): string {
  const packages = wanted.map((family) => families[family].debianPackage).join(" or ");
  return `Install it (on Debian, ${packages}), add its folder to LD_LIBRARY_PATH, or give its path as \`soname\`.`;
}

/** The first library that loads and is of `family`. It is not initialized. */
export function findMpi(family: MpiFamily | undefined, soname?: string): MpiLibrary {
  // UCX, which many MPI libraries load, would take over the SIGSEGV that WebAssembly relies on.
  process.env.UCX_ERROR_SIGNALS ??= "SIGILL,SIGBUS,SIGFPE";
  const wanted = family ? [family] : mpiFamilies;
  const failures: string[] = [];
  for (const candidate of soname ? [soname] : wanted.flatMap((each) => families[each].sonames)) {
    try {
      const identity = nativeLink().identify(candidate);
      if (wanted.includes(identity.family)) return { ...identity, soname: candidate };
      failures.push(`${candidate} is ${identity.version}`);
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  const title = family ? families[family].title : "an MPI library";
  throw new KetworkError("UNAVAILABLE", `Cannot open ${title} (${failures.join("; ")}). ${cureFor(wanted)}`);
}

export interface MpiReport {
  /** What started this process, if a launcher did. */
  readonly launcher?: string;
  readonly libraries: readonly (
    | ({ readonly available: true } & MpiLibrary)
    | { readonly available: false; readonly family: MpiFamily; readonly reason: string }
  )[];
}

/** Starts no MPI. Once one library is in use only its family is looked at: the two define the same symbols. */
export function inspectMpi(): MpiReport {
  const launch = detectLaunch();
  const inUse = addonAvailability() === true ? loadedFamily() : undefined;
  const libraries = (inUse ? [inUse] : mpiFamilies).map((family): MpiReport["libraries"][number] => {
    try {
      return { available: true, ...findMpi(family) };
    } catch (error) {
      return { available: false, family, reason: messageOf(error) };
    }
  });
  return { launcher: launch?.launcher, libraries };
}
