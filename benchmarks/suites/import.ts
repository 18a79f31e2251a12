import { execFileSync } from "node:child_process";
import type { Row } from "../frame/row.js";

/** Timed in a process of its own under plain Node, since the loader of the benchmarks would add its own time. */
function row(specifier: string): Row<object, number> {
  return {
    name: `import "${specifier}"`,
    prepare: () => ({}),
    measure: () => {
      const source = `const start = performance.now(); await import("${specifier}");
    console.log(performance.now() - start);`;
      return {
        seconds: Number(execFileSync(process.execPath, ["--input-type=module"], { input: source })) / 1000,
        value: 0,
      };
    },
    peers: [],
    agree: () => true,
  };
}

export default ["ketwork", "ketwork/qec", "ketwork/testing"].map(row);
