import { Command } from "commander";
import { inspectMachine, type MachineReport, type NativeReport } from "../../registry/diagnostics.js";
import { describePlugins, KetworkError } from "../../registry/entries/index.js";
import { version } from "../../registry/version.js";
import { withAction } from "../invocation.js";
import { formatTable } from "../table.js";

interface PointReport {
  readonly available: readonly string[];
  /** From name to reason. */
  readonly unavailable: Readonly<Record<string, string>>;
}

interface Report extends MachineReport {
  readonly version: string;
  readonly plugins: Readonly<Record<string, PointReport>>;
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

function formatReport(report: Report): string {
  return formatTable([
    ["ketwork", report.version],
    ["node", report.node],
    ["platform", report.platform],
    ["cores", String(report.cores)],
    ...nativeRows(report.native),
    ...cudaRows(report.cuda),
    ...Object.entries(report.plugins).flatMap(([point, { available, unavailable }]) => [
      [point, available.join(", ") || "none"],
      ...Object.entries(unavailable).map(([name, reason]) => ["", `${name} is unavailable: ${reason}`]),
    ]),
  ]);
}

export function doctorCommand(): Command {
  return withAction(new Command("doctor").description("show what was built, and what this machine offers"), {
    hasPlugin: false,
    run(invocation) {
      const report: Report = { version, ...inspectMachine(), plugins: inspectPlugins() };
      invocation.print(report, formatReport);
      if (!report.native.available) throw new KetworkError("UNAVAILABLE", report.native.reason);
    },
  });
}
