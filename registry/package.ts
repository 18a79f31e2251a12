/** Where this package is installed, for the command line. It is not part of any entry point. */
export { packageRoot } from "../native/addon.js";
