// What the command line needs of parallel jobs beyond the public API.
export { joinJob } from "../core/comm/index.js";
export { stopWatchingForEarlyFailure } from "../native/comm/early-exit.js";
export { detectLaunch } from "../native/comm/launcher.js";
