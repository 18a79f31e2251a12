export type { Choice, OptionsOf, PluginName, Resolved } from "./choice.js";
export { describePlugins, type PluginDescription } from "./description.js";
export { type Device, type DeviceChoice, deviceOption } from "./device.js";
export {
  blamePlugin,
  type ErrorCode,
  errorCodes,
  KetworkError,
  messageOf,
  refuseArgument,
  showValue,
  wrongArgument,
} from "./errors.js";
export type { EventBus, RuntimeEvents } from "./events.js";
export { defineExtensionPoint, type ExtensionPoint, type PointDefinition } from "./extension-point.js";
export { HeapWatch } from "./heap-watch.js";
export { inject } from "./injection.js";
export {
  abortedError,
  type Job,
  type JobControl,
  type JobOptions,
  jobOptions,
  runJob,
  runtimeOption,
  throwIfAborted,
} from "./job.js";
export type { Logger, LogLevel, LogRecord, LogSettings } from "./logger.js";
export { didYouMean, nearestName, normalizeName } from "./names.js";
export { checkOptions, functionSchema } from "./options.js";
export { checkApiVersion, definePlugin, type Plugin } from "./plugin.js";
export type { PointView } from "./point-view.js";
export {
  type PluginContext,
  type Provider,
  type Provision,
  provideService,
  type ServiceProvider,
} from "./provision.js";
export { getDefaultRuntime, Runtime, registerBuiltIns, use } from "./runtime.js";
export { PAUSE, perform, reached, runSteps, runStepsAsync, runStepsWithin, type Step, type Steps } from "./steps.js";
export { ARGUMENTS, defineToken, EVENTS, LOGGER, OPTIONS, RUNTIME, type ServiceToken } from "./tokens.js";
