import type { DependencyContainer } from "tsyringe";
import { blamePlugin, KetworkError, showValue } from "./errors.js";
import { createEventBus, type EventBus } from "./events.js";
import { createContainer } from "./injection.js";
import { Logger } from "./logger.js";
import type { Plugin } from "./plugin.js";
import type { PluginContext, ServiceProvision } from "./provision.js";
import { builtIns, type Entry, Registry } from "./registry.js";
import { disposeOf, Teardown } from "./teardown.js";
import { runtimeViews, type ServiceToken } from "./tokens.js";

/** The parts of a runtime that extension points need, and users do not see. */
export let internals: {
  registry(runtime: Runtime): Registry;
  container(runtime: Runtime): DependencyContainer;
  /** Undefined until somebody has asked for the bus, and so could be listening. */
  events(runtime: Runtime): EventBus | undefined;
};

/** Holds plugins, services, events and a logger. A new one has the built-in plugins and no others. */
export class Runtime implements Disposable {
  #parent?: Runtime;
  #registry = new Registry(builtIns);
  #logger = new Logger();
  #events?: EventBus;
  #container?: DependencyContainer;
  #isDisposed = false;
  readonly #teardown = new Teardown();
  /** The key in the container of each service made here. An override has a key of its own. */
  readonly #serviceKeys = new Map<ServiceProvision, symbol>();

  static {
    internals = {
      registry: (runtime) => runtime.#live().#registry,
      container: (runtime) => (runtime.#container ??= createContainer()),
      events: (runtime) => runtime.#events,
    };
  }

  get logger(): Logger {
    return this.#logger;
  }

  /** This runtime's own bus: a fork's events do not reach its parent. */
  get events(): EventBus {
    this.#events ??= createEventBus();
    return this.#events;
  }

  get isDisposed(): boolean {
    return this.#isDisposed;
  }

  /** Registers all that the plugin provides, or throws and registers nothing. Using it again does nothing. */
  use(plugin: Plugin): this {
    if (!this.#live().#registry.add(plugin)) return this;
    if (plugin.teardown) this.onDispose(() => plugin.teardown?.());
    this.#events?.emit("plugin", { name: plugin.name });
    return this;
  }

  /** A child that sees this runtime's plugins and keeps its own to itself. It is disposed of with its parent. */
  fork(): Runtime {
    const child = new Runtime();
    child.#parent = this;
    child.#registry = new Registry(this.#registry);
    child.#logger = new Logger(this.#logger);
    child.onDispose(this.onDispose(() => child.dispose()));
    return child;
  }

  resolve<Service>(token: ServiceToken<Service>): Service {
    const view = runtimeViews.get(token);
    if (view) return view(this.#live()) as Service;
    const entry = this.#live().#registry.findService(token);
    if (entry) return this.#ownerOf(entry).#service(entry) as Service;
    const name = showValue(typeof token === "symbol" ? token.description : token);
    throw new KetworkError("UNKNOWN_NAME", `No plugin provides the service ${name}. Pass one that does to \`use\`.`);
  }

  /** Adds a step to the teardown, and returns a function that withdraws it. */
  onDispose(step: () => void): () => void {
    if (typeof step !== "function") {
      throw new KetworkError("INVALID_ARGUMENT", `onDispose takes a function, but got ${showValue(step)}.`);
    }
    return this.#live().#teardown.add(step);
  }

  /** Runs the teardown of forks, plugins and services, the newest first. */
  dispose(): void {
    try {
      this.#teardown.run();
    } finally {
      this.#isDisposed = true;
      this.#events?.removeAllListeners();
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): this {
    if (this.#isDisposed) throw new KetworkError("DISPOSED", "This runtime was disposed of. Make a new one.");
    return this;
  }

  /** A service lives as long as the runtime that registered it, whichever fork asks first. */
  #ownerOf(entry: Entry<ServiceProvision>): Runtime {
    const parent = this.#parent;
    return parent && parent.#registry.findService(entry.provision.token) === entry ? parent.#ownerOf(entry) : this;
  }

  #service({ provision, pluginName }: Entry<ServiceProvision>): unknown {
    const container = internals.container(this);
    const known = this.#serviceKeys.get(provision);
    if (known && container.isRegistered(known)) return container.resolve(known);
    if (known) throw new KetworkError("INVALID_PLUGIN", `Making ${provision.title} needs that same service.`);

    const key = Symbol(provision.title);
    this.#serviceKeys.set(provision, key);
    try {
      const service = provision.provider.create(new Context(this));
      container.register(key, { useFactory: () => service });
      this.onDispose(() => disposeOf(service));
      return service;
    } catch (error) {
      this.#serviceKeys.delete(provision);
      throw blamePlugin(`Cannot create ${provision.title} of "${pluginName}"`, error);
    }
  }
}

export class Context implements PluginContext {
  constructor(
    readonly runtime: Runtime,
    /** Services that belong to the instance being built. */
    private readonly locals: Readonly<Record<symbol, unknown>> = {},
  ) {}

  get logger(): Logger {
    return this.runtime.logger;
  }

  get events(): EventBus {
    return this.runtime.events;
  }

  readonly resolve = <Service>(token: ServiceToken<Service>): Service =>
    Object.hasOwn(this.locals, token) ? (this.locals[token as symbol] as Service) : this.runtime.resolve(token);
}

let defaultRuntime: Runtime | undefined;

/** The runtime of every call that names none. Its teardown runs when the process exits. */
export function getDefaultRuntime(): Runtime {
  if (!defaultRuntime) process.once("exit", () => defaultRuntime?.dispose());
  if (!defaultRuntime || defaultRuntime.isDisposed) defaultRuntime = new Runtime();
  return defaultRuntime;
}

/** Adds a plugin to the default runtime. */
export function use(plugin: Plugin): void {
  getDefaultRuntime().use(plugin);
}

/** Hands the catalog to every runtime. */
export function registerBuiltIns(plugins: readonly Plugin[]): void {
  for (const plugin of plugins) builtIns.add(plugin);
}
