import { test } from "node:test";
import { use } from "ketwork";
import { decoderConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of decoderConformance("union-find")) test(name, run);
