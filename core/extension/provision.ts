import { z } from "zod";
import type { Device } from "./device.js";
import { KetworkError, showValue } from "./errors.js";
import type { EventBus } from "./events.js";
import { checkInjectable, type InjectableClass } from "./injection.js";
import type { Logger } from "./logger.js";
import { checkOptions, functionSchema, type OptionsSchema } from "./options.js";
import type { Runtime } from "./runtime.js";
import type { ServiceToken } from "./tokens.js";

/** What a plugin is given when it is built. */
export interface PluginContext {
  /** The runtime that asked. `point.in(context.runtime).get(name)` asks it for another plugin. */
  readonly runtime: Runtime;
  readonly logger: Logger;
  readonly events: EventBus;
  resolve<Service>(token: ServiceToken<Service>): Service;
}

export interface ProviderDetails<Schema extends OptionsSchema = OptionsSchema> {
  /** One sentence, shown by `ketwork plugins`. */
  readonly summary: string;
  readonly aliases?: readonly string[];
  /** A `z.object`. Without one, the plugin takes no options. */
  readonly options?: Schema;
  /** Where it can compute; `["cpu"]` unless given. */
  readonly devices?: readonly Device[];
  /** What it can do beyond its point's contract, in words that the point defines. It may depend on the options. */
  readonly capabilities?:
    | readonly string[]
    | ((options: z.output<Schema>, context: PluginContext) => readonly string[]);
  /** Returns `true`, or the reason why it cannot run here. Asked once, when the answer is first needed. */
  readonly available?: () => true | string;
  /** Replaces whatever has this name, and takes over its aliases. */
  readonly override?: boolean;
  /** What to use in its place. It still works, and its first use logs this as a warning. */
  readonly deprecated?: string;
}

export type Provider<
  Instance,
  Args extends readonly unknown[],
  Schema extends OptionsSchema,
> = ProviderDetails<Schema> &
  (
    | {
        readonly create: (...parameters: [...Args, options: z.output<Schema>, context: PluginContext]) => Instance;
        readonly useClass?: undefined;
      }
    | { readonly useClass: InjectableClass<Instance>; readonly create?: undefined }
  );

export interface ServiceProvider<Service> {
  /** Called once, on first use. What it returns is disposed of with the runtime, if it has a `dispose` method. */
  readonly create: (context: PluginContext) => Service;
  readonly override?: boolean;
}

/** What the registry needs to know of an extension point. */
export interface PointIdentity {
  readonly name: string;
  readonly noun: string;
}

const NAME = /^[\p{L}\p{N}@][^\s,]*$/u;
const nameSchema = z.string().regex(NAME, "expected a name with no spaces or commas");

const providerSchema = z.object({
  summary: z.string().min(1),
  aliases: z.array(nameSchema).default([]),
  options: z.custom<OptionsSchema>((value) => Object(value).def?.type === "object", "expected a z.object").optional(),
  devices: z.array(z.enum(["cpu", "cuda"])).default(["cpu"]),
  capabilities: z
    .union(
      [z.array(z.string()), functionSchema<(options: unknown, context: PluginContext) => readonly string[]>()],
      "expected a list of words, or a function that returns one",
    )
    .default([]),
  available: functionSchema<() => true | string>().optional(),
  override: z.boolean().default(false),
  deprecated: z.string().min(1).optional(),
  create: functionSchema<(...parameters: unknown[]) => unknown>().optional(),
  useClass: functionSchema<InjectableClass<unknown>>().optional(),
});

const serviceSchema = z.object({
  create: functionSchema<(context: PluginContext) => unknown>(),
  override: z.boolean().default(false),
});

/** As `checkOptions`, for what a plugin's author wrote. */
export function checkDefinition<Schema extends OptionsSchema>(
  schema: Schema,
  definition: unknown,
  owner: string,
): z.output<Schema> {
  try {
    return checkOptions(schema, definition, owner);
  } catch (error) {
    throw error instanceof KetworkError ? new KetworkError("INVALID_PLUGIN", error.message) : error;
  }
}

/** Shared by all copies of the package, so that one copy can recognize another's provisions. */
export const PROVISION_BRAND = Symbol.for("ketwork.provision");

export class PointProvision {
  readonly [PROVISION_BRAND] = import.meta.url;
  readonly point: PointIdentity;
  readonly name: string;
  /** As messages name it: `the backend "statevector"`. */
  readonly title: string;
  readonly provider: z.output<typeof providerSchema>;

  constructor(point: PointIdentity, name: string, provider: unknown) {
    if (typeof name !== "string" || !NAME.test(name)) {
      const message = `A ${point.noun} needs a name with no spaces or commas, but got ${showValue(name)}.`;
      throw new KetworkError("INVALID_PLUGIN", message);
    }
    this.point = point;
    this.name = name;
    this.title = `the ${point.noun} "${name}"`;
    this.provider = checkDefinition(providerSchema, provider, `the definition of ${this.title}`);
    const { create, useClass } = this.provider;
    if ((create === undefined) === (useClass === undefined)) {
      throw new KetworkError("INVALID_PLUGIN", `Give ${this.title} exactly one of \`create\` and \`useClass\`.`);
    }
    if (useClass) checkInjectable(useClass);
  }
}

export class ServiceProvision {
  readonly [PROVISION_BRAND] = import.meta.url;
  readonly token: ServiceToken;
  readonly title: string;
  readonly provider: z.output<typeof serviceSchema>;

  constructor(token: ServiceToken, provider: unknown) {
    if (typeof token !== "symbol") {
      const message = `A service needs a token from defineToken, but got ${showValue(token)}.`;
      throw new KetworkError("INVALID_PLUGIN", message);
    }
    this.token = token;
    this.title = `the service "${token.description}"`;
    this.provider = checkDefinition(serviceSchema, provider, `the definition of ${this.title}`);
  }
}

/** One entry of a plugin's `provides`, made by `point.provide` or `provideService`. */
export interface Provision {
  readonly [PROVISION_BRAND]: string;
}

export function provideService<Service>(token: ServiceToken<Service>, provider: ServiceProvider<Service>): Provision {
  return new ServiceProvision(token, provider);
}
