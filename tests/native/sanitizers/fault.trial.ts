import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { nativeInfo } from "../../../native/addon.js";

// It lies beside the sanitized addon only, so it is not found if the tests have loaded another.
const faults = createRequire(import.meta.url)(join(dirname(nativeInfo().path), "ketwork_faults.node"));

test("a fault that only a sanitizer notices", () => {
  expect(faults[process.env.KETWORK_FAULT](1)).toBeTypeOf("number");
});
