/** How the command line reads and writes files. These are not part of any entry point. */

export { isFcidump } from "../core/chemistry/index.js";
export { readBytes, writeWhole } from "../core/io/index.js";
export { OPERATOR_HEADER } from "../core/operators/index.js";
