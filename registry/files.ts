/** How the command line reads and writes files. These are not part of any entry point. */
export { readBytes, writeWhole } from "../core/io/index.js";
