import { z } from "zod";
import { KetworkError, showValue } from "./errors.js";
import { functionSchema, type OptionsSchema } from "./options.js";
import { type PointContract, PointView } from "./point-view.js";
import { checkDefinition, PointProvision, type Provider, type Provision } from "./provision.js";
import { Runtime } from "./runtime.js";
import { defineToken, runtimeViews, type ServiceToken } from "./tokens.js";

export type PointDefinition<Args extends readonly unknown[]> = {
  /** The plural, as the point is exported: "decoders". */
  readonly name: string;
  /** The singular, for messages: "decoder". */
  readonly noun: string;
  /**
   * Tells an instance from `{ name, ...options }`, and checks what plugins make. Without it, anything but a plain
   * object with a `name` is taken for an instance.
   */
  readonly isInstance?: (value: object) => boolean;
} & (Args extends readonly []
  ? { readonly arity?: 0 }
  : {
      /** How many arguments of its own the point takes, before the options. */
      readonly arity: Args["length"];
    });

const definitionSchema = z.object({
  name: z.string().min(1),
  noun: z.string().min(1),
  arity: z.int().min(0).default(0),
  isInstance: functionSchema<(value: object) => boolean>().optional(),
});

/** A kind of part that algorithms ask for by name. Its own methods look in the default runtime. */
export class ExtensionPoint<Instance, Args extends readonly unknown[] = [], Options = object> extends PointView<
  Instance,
  Args,
  Options
> {
  readonly name: string;
  /** Injects this point as the asking runtime sees it. */
  readonly token: ServiceToken<PointView<Instance, Args, Options>>;
  readonly #contract: PointContract;

  /** @internal */
  constructor(contract: PointContract) {
    super(contract);
    this.#contract = contract;
    this.name = contract.name;
    this.token = defineToken(contract.name);
    runtimeViews.set(this.token, (runtime) => this.in(runtime));
  }

  /** Makes an entry for a plugin's `provides`. */
  provide<Schema extends OptionsSchema = z.ZodObject<Record<never, never>>>(
    name: string,
    provider: Provider<Instance, Args, Schema>,
  ): Provision {
    return new PointProvision(this.#contract, name, provider);
  }

  /** This point as `runtime` sees it; the default runtime if that is undefined. */
  in(runtime: Runtime | undefined): PointView<Instance, Args, Options> {
    if (runtime === undefined) return this;
    if (runtime instanceof Runtime) return new PointView(this.#contract, runtime);
    const message = `Expected a Runtime from this copy of ketwork, but got ${showValue(runtime)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
}

/** `Args` are the point's own arguments; `Options` is an interface from each plugin's name to its options. */
export function defineExtensionPoint<Instance, Args extends readonly unknown[] = [], Options = object>(
  definition: PointDefinition<Args>,
): ExtensionPoint<Instance, Args, Options> {
  return new ExtensionPoint(checkDefinition(definitionSchema, definition, "defineExtensionPoint"));
}
