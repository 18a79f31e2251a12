import { test } from "node:test";
import { use } from "ketwork";
import { transportConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of transportConformance("my-plugin")) test(name, run);
