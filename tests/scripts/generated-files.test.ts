import { expect, test } from "vitest";
import { readGenerated, staleFiles, unannouncedRemovals, writeGenerated } from "../../scripts/lib/generated-files.js";
import { temporaryProject } from "../support/project.js";

const { cwd } = temporaryProject([]);
const kept = {
  "api/a.txt": "## sample\nfunction sample(): void;\n## old (deprecated)\n## type Shape\n## Thing\n",
  "api/b.txt": "## run\n",
  "api/same.txt": "## same\n",
};
const fresh = {
  "api/a.txt": "## sample\nfunction sample(): 1;\n## Shape\n## type Thing\n",
  "api/c.txt": "",
  "api/same.txt": "## same\n",
};

test("a file is stale if it changed, came or went, and writing mends all three", () => {
  writeGenerated(cwd, Object.keys(kept), kept);
  const stale = staleFiles(readGenerated(cwd), fresh);
  expect(stale).toEqual(["api/a.txt", "api/b.txt", "api/c.txt"]);
  writeGenerated(cwd, stale, fresh);
  expect(readGenerated(cwd)).toEqual(fresh);
});

test("only a deprecated name may go, and a value may not become a type", () => {
  expect(unannouncedRemovals(kept, fresh)).toEqual(["Thing (api/a.txt)", "run (api/b.txt)"]);
});
