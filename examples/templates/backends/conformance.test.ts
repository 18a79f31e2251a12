import { test } from "node:test";
import { use } from "ketwork";
import { backendConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of backendConformance("my-plugin")) test(name, run);
