import { createRequire } from "node:module";

/** The package asks for itself by name, which works from the sources and from `dist` alike. */
export const version: string = createRequire(import.meta.url)("ketwork/package.json").version;
