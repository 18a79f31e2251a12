import { type Plugin, registerBuiltIns } from "../core/extension/index.js";
import auto from "../plugins/backends/auto/index.js";
import statevector from "../plugins/backends/statevector/index.js";
import lookupTables from "../plugins/decoders/lut/index.js";

/** Every built-in plugin. Listing one loads no addon: that waits until the plugin is asked for. */
const catalog: readonly Plugin[] = [auto, statevector, lookupTables];

registerBuiltIns(catalog);
