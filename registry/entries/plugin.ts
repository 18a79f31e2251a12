import "../catalog.js";

export { z } from "zod";
export {
  ARGUMENTS,
  type Device,
  defineExtensionPoint,
  definePlugin,
  defineToken,
  EVENTS,
  type EventBus,
  type ExtensionPoint,
  inject,
  LOGGER,
  OPTIONS,
  type Plugin,
  type PluginContext,
  type PointView,
  type Provider,
  type Provision,
  provideService,
  type Resolved,
  RUNTIME,
  type ServiceToken,
} from "../../core/extension/index.js";
