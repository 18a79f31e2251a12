// What the command line needs of parallel jobs beyond the public API.
export { joinJob } from "../core/comm/index.js";
export { detectLaunch } from "../native/comm/launcher.js";
