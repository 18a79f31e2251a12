import { Command, Option } from "commander";
import { inspectMachine, type MachineReport, type NativeReport } from "../../registry/diagnostics.js";
import { describePlugins, KetworkError } from "../../registry/entries/index.js";
import type { GpuTrial } from "../../registry/gpu-trial.js";
import { version } from "../../registry/version.js";
import { wholeNumber } from "../flags.js";
import { withAction } from "../invocation.js";
import { formatTable } from "../table.js";

interface PointReport {
  readonly available: readonly string[];
  /** From name to reason. */
  readonly unavailable: Readonly<Record<string, string>>;
}

interface Report extends MachineReport {
  readonly version: string;
  /** How many processes were started together, and answered. */
  readonly ranks: number;
  readonly plugins: Readonly<Record<string, PointReport>>;
  readonly gpu?: GpuTrial;
}

function inspectPlugins(): Report["plugins"] {
  const points = Object.entries(describePlugins()).map(([point, plugins]): [string, PointReport] => [
    point,
    {
      available: plugins.filter((plugin) => plugin.available).map((plugin) => plugin.name),
      unavailable: Object.fromEntries(plugins.flatMap(({ name, reason }) => (reason ? [[name, reason]] : []))),
    },
  ]);
  return Object.fromEntries(points);
}

const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GiB`;

function nativeRows(native: NativeReport): string[][] {
  if (!native.available) return [["addon", "unavailable"]];
  return [
    ["addon", native.path],
    ["simd", native.simd],
    ["threads", String(native.threads)],
    ["linear algebra", native.linearAlgebra],
    ["memory", `${gibibytes(native.availableMemory)} available of ${gibibytes(native.totalMemory)}`],
  ];
}

function cudaRows({ path, reason, gpus }: MachineReport["cuda"]): string[][] {
  return [
    ["cuda", reason === undefined ? String(path) : `unavailable: ${reason}`],
    ...gpus.map(({ name, computeCapability, totalMemory }, index) => [
      `GPU ${index}`,
      `${name}, compute capability ${computeCapability}, ${gibibytes(totalMemory)}`,
    ]),
  ];
}

function mpiRows({ mpi, ranks }: Report): string[][] {
  return [
    ...mpi.libraries.map((library) => [
      library.family,
      library.available
        ? `${library.soname}, ${library.version.replace(/ +/g, " ")}`
        : `unavailable: ${library.reason}`,
    ]),
    ["ranks", mpi.launcher ? `${ranks}, started by ${mpi.launcher}` : String(ranks)],
  ];
}

function trialRows({ kits, benchmarks }: GpuTrial): string[][] {
  return [
    ...kits.flatMap(({ name, passed, failures }) => [
      ["GPU kit", `${name}: ${passed} of ${passed + failures.length} checks pass`],
      ...failures.map(({ check, message }) => ["", `FAILED ${check}: ${message}`]),
    ]),
    ...benchmarks.map(({ qubits, precision, gpuSeconds, cpuSeconds, agrees }) => {
      const times = `${gpuSeconds.toPrecision(3)} s, and ${cpuSeconds.toPrecision(3)} s on the CPU`;
      return ["GPU time", `${qubits} qubits, ${precision}: ${times}${agrees ? "" : "; THE ANSWERS DIFFER"}`];
    }),
  ];
}

function formatReport(report: Report): string {
  return formatTable([
    ["ketwork", report.version],
    ["node", report.node],
    ["platform", report.platform],
    ["cores", String(report.cores)],
    ...nativeRows(report.native),
    ...cudaRows(report.cuda),
    ...mpiRows(report),
    ...Object.entries(report.plugins).flatMap(([point, { available, unavailable }]) => [
      [point, available.join(", ") || "none"],
      ...Object.entries(unavailable).map(([name, reason]) => ["", `${name} is unavailable: ${reason}`]),
    ]),
    ...(report.gpu ? trialRows(report.gpu) : []),
  ]);
}

interface DoctorFlags {
  readonly gpu?: boolean;
  readonly qubits: number;
}

function hasPassed({ kits, benchmarks }: GpuTrial): boolean {
  return kits.every(({ failures }) => failures.length === 0) && benchmarks.every(({ agrees }) => agrees);
}

export function doctorCommand(): Command {
  const command = new Command("doctor")
    .description("show what was built, and what this machine offers")
    .option("--gpu", "run the conformance kits and a benchmark on the GPU")
    .addOption(
      new Option("--qubits <n>", "the width of that benchmark")
        .argParser(wholeNumber(2))
        .default(24)
        .implies({ gpu: true }),
    );
  return withAction<DoctorFlags>(command, {
    hasPlugin: false,
    async run(invocation) {
      let gpu: GpuTrial | undefined;
      if (invocation.flags.gpu) {
        const { tryGpu } = await import("../../registry/gpu-trial.js");
        gpu = await invocation.watch("Testing the GPU", (control) => tryGpu(invocation.flags.qubits, control));
      }
      const report: Report = {
        version,
        ...inspectMachine(),
        ranks: invocation.comm.size,
        plugins: inspectPlugins(),
        gpu,
      };
      invocation.print(report, formatReport);
      if (!report.native.available) throw new KetworkError("UNAVAILABLE", report.native.reason);
      if (gpu && !hasPassed(gpu)) {
        throw new KetworkError("DEVICE_FAILED", "The GPU gave wrong answers. Use the CPU, and report this output.");
      }
    },
  });
}
