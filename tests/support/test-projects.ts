import { readFileSync } from "node:fs";
import { join } from "node:path";
import { testFiles } from "./emulated-tests.js";

const SHARING_FOLDERS = /^tests\/(core|plugins)\//;

/** Signs that a file changes or measures what belongs to the whole process. */
const PROCESS_WIDE = [
  /(^|[^.\w])use\(|setTarget|getDefaultRuntime|defineExtensionPoint|parrots|deprecat/i,
  /\bprocess\.|\bvi\.|\bgc\b|finalize|logger|setThreadCount|setMemoryCeiling/,
  /useCudaEmulator|simd-levels|flat-memory|fuzz|isSanitized/,
];

function canShareProcess(root: string, path: string): boolean {
  if (!SHARING_FOLDERS.test(path)) return false;
  const source = readFileSync(join(root, path), "utf8");
  return !PROCESS_WIDE.some((sign) => sign.test(source));
}

/** Loading the sources takes longer than most files' tests, so the files that can do so share their processes. */
export function testProjects(root: string, isWanted: (path: string) => boolean) {
  const wanted = testFiles(root).filter(isWanted);
  const sharing = wanted.filter((path) => canShareProcess(root, path));
  const alone = wanted.filter((path) => !sharing.includes(path));
  return [
    { extends: true as const, test: { name: "isolated", include: alone } },
    { extends: true as const, test: { name: "shared", include: sharing, isolate: false } },
  ];
}
