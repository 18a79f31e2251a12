import { createRequire } from "node:module";
import type { DependencyContainer } from "tsyringe";
import { KetworkError } from "./errors.js";
import type { ServiceToken } from "./tokens.js";

export type InjectableClass<Instance> = new (...parameters: never[]) => Instance;

/** What tsyringe's `inject` records, by the position of the parameter. */
type Injections = Record<number, { readonly token: ServiceToken }>;
const INJECTIONS_KEY = "injectionTokens";

interface MetadataApi {
  getMetadata?(key: string, target: object): Injections | undefined;
  defineMetadata(key: string, value: Injections, target: object): void;
}
const metadata = Reflect as unknown as MetadataApi;

let library: typeof import("tsyringe") | undefined;

/** Loaded on first use: that keeps the import quick, and leaves `Reflect` alone in programs that inject nothing. */
function tsyringe(): typeof import("tsyringe") {
  if (library) return library;
  const require = createRequire(import.meta.url);
  if (!metadata.getMetadata) require("reflect-metadata");
  library = require("tsyringe") as typeof import("tsyringe");
  return library;
}

/** Marks a constructor parameter of a `useClass` plugin as the service that `token` names. */
export function inject(token: ServiceToken): ParameterDecorator {
  return tsyringe().inject(token);
}

/** It has no parent, for the host application may be using tsyringe's global container. */
export function createContainer(): DependencyContainer {
  const Container = tsyringe().container.constructor as new () => DependencyContainer;
  return new Container();
}

function injectionsOf(target: object): Injections | undefined {
  return metadata.getMetadata?.(INJECTIONS_KEY, target);
}

/** Under tsx, esbuild and Vite, a parameter without `@inject` would be `undefined` with no warning. */
export function checkInjectable(target: InjectableClass<unknown>): void {
  const injections = injectionsOf(target) ?? {};
  const count = Math.max(target.length, ...Object.keys(injections).map((position) => Number(position) + 1));
  for (let position = 0; position < count; position++) {
    if (typeof injections[position]?.token === "symbol") continue;
    throw new KetworkError(
      "INVALID_PLUGIN",
      `Parameter ${position + 1} of the constructor of ${target.name} has no token. ` +
        "Give every parameter an @inject(TOKEN), or use `create` in place of `useClass`.",
    );
  }
}

export function isInjected(target: InjectableClass<unknown>): boolean {
  return injectionsOf(target) !== undefined;
}

export function construct<Instance>(
  target: InjectableClass<Instance>,
  container: DependencyContainer,
  resolve: (token: ServiceToken) => unknown,
): Instance {
  const injections = injectionsOf(target) ?? {};
  const scope = container.createChildContainer();
  // Services are made beforehand, because tsyringe would strip an error of its code and cause.
  for (const { token } of Object.values(injections)) {
    const service = resolve(token);
    scope.register(token, { useFactory: () => service });
  }
  // tsyringe reads only a class's own tokens, so an inherited constructor's are copied down.
  metadata.defineMetadata(INJECTIONS_KEY, injections, target);
  const injectable = target as new (...parameters: unknown[]) => Instance;
  tsyringe().injectable()(injectable);
  return scope.resolve(injectable);
}
