/** A declared name, which the editor completes, or any other. */
export type PluginName<Options> = (keyof Options & string) | (string & {});

export type OptionsOf<Options, Name> = Name extends keyof Options ? Options[Name] : Readonly<Record<string, unknown>>;

/**
 * How an algorithm takes a plugin: `"name"`, `{ name, ...options }` or an instance. `Options` is an interface from
 * each name to its options, which plugins add to by declaration merging.
 */
export type Choice<Instance, Options = object> =
  | PluginName<Options>
  | { [Name in keyof Options]: { readonly name: Name } & Options[Name] }[keyof Options]
  | { readonly name: string }
  | Instance;

export interface Resolved<Instance> {
  /** The registered name, never an alias. For a user's own object: its `name`, or its class's, or "custom". */
  readonly name: string;
  readonly instance: Instance;
  /** Disposes of the instance if it was made for this call. One that the user passed in is left alone. */
  release(): void;
}

const registeredNames = new WeakMap<object, string>();

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // Compared by depth, so that objects from another realm (a vm context) count too.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function rememberName(instance: unknown, name: string): void {
  if (isObject(instance)) registeredNames.set(instance, name);
}

export function registeredNameOf(instance: unknown): string | undefined {
  return isObject(instance) ? registeredNames.get(instance) : undefined;
}

export function nameOfInstance(instance: object): string {
  const own = "name" in instance && typeof instance.name === "string" ? instance.name : "";
  const isOfClass = typeof instance === "object" && !isPlainObject(instance);
  return registeredNameOf(instance) ?? (own || (isOfClass && instance.constructor.name) || "custom");
}
