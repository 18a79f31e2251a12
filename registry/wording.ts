/** The command line words its messages as the library does. These are not part of any entry point. */
export { didYouMean, messageOf, normalizeName } from "../core/extension/index.js";
