import {
  type Choice,
  isObject,
  isPlainObject,
  nameOfInstance,
  type OptionsOf,
  type PluginName,
  type Resolved,
  registeredNameOf,
  rememberName,
} from "./choice.js";
import { warnOfDeprecations } from "./deprecation.js";
import { describeEntry, NO_OPTIONS_SCHEMA, type PluginDescription, unavailableReason } from "./description.js";
import { blamePlugin, KetworkError, showValue } from "./errors.js";
import { construct, isInjected } from "./injection.js";
import { didYouMean } from "./names.js";
import { checkOptions } from "./options.js";
import type { PointIdentity, PointProvision } from "./provision.js";
import type { Entry, Registry } from "./registry.js";
import { Context, getDefaultRuntime, internals, type Runtime } from "./runtime.js";
import { disposeOf } from "./teardown.js";
import { ARGUMENTS, OPTIONS } from "./tokens.js";

export interface PointContract extends PointIdentity {
  readonly arity: number;
  readonly isInstance?: (value: object) => boolean;
}

function build({ provider }: PointProvision, args: readonly unknown[], options: unknown, runtime: Runtime): unknown {
  const locals: Record<symbol, unknown> = {};
  locals[ARGUMENTS as symbol] = args;
  locals[OPTIONS as symbol] = options;
  const context = new Context(runtime, locals);
  const { create, useClass } = provider;
  if (!useClass) return create?.(...args, options, context);
  if (isInjected(useClass)) return construct(useClass, internals.container(runtime), context.resolve);
  // A class with no constructor of its own hands these to its base class.
  return Reflect.construct(useClass, args);
}

/** An extension point as one runtime sees it. */
export class PointView<Instance, Args extends readonly unknown[] = [], Options = object> {
  readonly #point: PointContract;
  readonly #runtime?: Runtime;

  /** @internal */
  constructor(point: PointContract, runtime?: Runtime) {
    this.#point = point;
    this.#runtime = runtime;
  }

  /** Makes a new instance, from the point's own arguments and then the plugin's options. */
  get<Name extends PluginName<Options>>(
    name: Name,
    ...parameters: [...Args, options?: OptionsOf<Options, Name>]
  ): Instance {
    const { arity, name: pointName } = this.#point;
    if (parameters.length < arity || parameters.length > arity + 1) {
      const expected = `a name, ${arity} argument${arity === 1 ? "" : "s"} of its own and then options`;
      const message = `${pointName}.get takes ${expected}, but got ${parameters.length} after the name.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const entry = this.#find(name);
    const instance = this.#create(entry, parameters.slice(0, arity), parameters[arity]);
    rememberName(instance, entry.provision.name);
    return instance;
  }

  /** Turns what a user passed to an algorithm into an instance and its name. */
  resolve(choice: Choice<Instance, Options>, ...args: Args): Resolved<Instance> {
    if (typeof choice === "string") return this.#resolveName(choice, args, undefined);
    if (this.#isInstance(choice)) return { name: nameOfInstance(choice), instance: choice, release() {} };
    if (isPlainObject(choice) && typeof choice.name === "string") {
      const { name, ...options } = choice;
      return this.#resolveName(name, args, options);
    }
    const { noun } = this.#point;
    const message = `Give the ${noun} as "name", { name, ...options } or an instance, but got ${showValue(choice)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }

  /** The names in order of registration, without aliases, and with those that cannot run here. */
  getRegistered(): string[] {
    const entries = this.#registry().entries(this.#point);
    return entries.map(({ provision }) => provision.name);
  }

  isRegistered(name: string): boolean {
    return typeof name === "string" && this.#registry().find(this.#point, name) !== undefined;
  }

  /** Whether it is registered and can run here. */
  isAvailable(name: string): boolean {
    return this.isRegistered(name) && unavailableReason(this.#find(name).provision) === undefined;
  }

  describe(name: PluginName<Options>): PluginDescription {
    return describeEntry(this.#registry(), this.#find(name));
  }

  /** What the plugin declares that it can do with these options. No instance is made. */
  getCapabilities<Name extends PluginName<Options>>(name: Name, options?: OptionsOf<Options, Name>): readonly string[] {
    const { provision, pluginName } = this.#find(name);
    const { title, provider } = provision;
    const checked = checkOptions(provider.options ?? NO_OPTIONS_SCHEMA, options, title);
    if (typeof provider.capabilities !== "function") return [...provider.capabilities];
    try {
      return [...provider.capabilities(checked, new Context(this.#runtime ?? getDefaultRuntime(), {}))];
    } catch (error) {
      throw blamePlugin(`Cannot tell the capabilities of ${title} of "${pluginName}"`, error);
    }
  }

  #registry(): Registry {
    return internals.registry(this.#runtime ?? getDefaultRuntime());
  }

  #find(name: string): Entry {
    const { noun } = this.#point;
    if (typeof name !== "string") {
      throw new KetworkError("INVALID_ARGUMENT", `The ${noun}'s name must be a string, but got ${showValue(name)}.`);
    }
    const registry = this.#registry();
    const entry = registry.find(this.#point, name);
    if (entry) return entry;

    const names = this.getRegistered();
    const aliases = registry.entries(this.#point).flatMap((known) => registry.aliasesOf(known));
    const listing = names.length > 0 ? `Known names: ${names.join(", ")}.` : "None is registered; add one with `use`.";
    const hint = didYouMean(name, [...names, ...aliases]);
    throw new KetworkError("UNKNOWN_NAME", `Unknown ${noun} ${showValue(name)}.${hint} ${listing}`);
  }

  #isInstance(value: unknown): value is Instance & object {
    if (!isObject(value)) return false;
    if (this.#point.isInstance) return this.#point.isInstance(value);
    return !isPlainObject(value) || !("name" in value) || registeredNameOf(value) !== undefined;
  }

  #resolveName(name: string, args: readonly unknown[], options: unknown): Resolved<Instance> {
    const entry = this.#find(name);
    const instance = this.#create(entry, args, options);
    return { name: entry.provision.name, instance, release: () => disposeOf(instance) };
  }

  #create({ provision, pluginName }: Entry, args: readonly unknown[], given: unknown): Instance {
    const { title, provider } = provision;
    const reason = unavailableReason(provision);
    if (reason !== undefined) throw new KetworkError("UNAVAILABLE", `Cannot use ${title} on this machine: ${reason}`);
    const options = checkOptions(provider.options ?? NO_OPTIONS_SCHEMA, given, title);
    const runtime = this.#runtime ?? getDefaultRuntime();
    warnOfDeprecations(provision, given, runtime);
    try {
      return this.#checkBuilt(build(provision, args, options, runtime));
    } catch (error) {
      throw blamePlugin(`Cannot create ${title} of "${pluginName}"`, error);
    }
  }

  #checkBuilt(built: unknown): Instance {
    const { isInstance, noun } = this.#point;
    const isValid = isInstance ? isObject(built) && isInstance(built) : built !== undefined && built !== null;
    if (isValid) return built as Instance;
    throw new KetworkError("INVALID_PLUGIN", `It made ${showValue(built)}, which is no ${noun}.`);
  }
}
