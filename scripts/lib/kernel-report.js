/**
 * Reads what `nvcc -Xptxas=-v` printed. A kernel counts once for each architecture.
 * @param {string} log
 * @returns {{ kernels: number, warnings: string[], spills: string[] }}
 */
export function readKernelReport(log) {
  const warnings = log.split("\n").filter((line) => /\bwarning\b/i.test(line) && !line.startsWith("Remark:"));
  const functions = log.matchAll(/properties for (\S+)\n.*?(\d+) bytes spill stores, (\d+) bytes spill loads/g);
  const spills = [...functions]
    .filter(([, , stores, loads]) => Number(stores) + Number(loads) > 0)
    .map(([, name, stores, loads]) => `${name} spills registers: ${stores} bytes stored, ${loads} loaded`);
  return { kernels: log.match(/Compiling entry function/g)?.length ?? 0, warnings, spills };
}
