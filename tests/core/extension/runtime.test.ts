import { Runtime } from "ketwork";
import { definePlugin, defineToken, provideService } from "ketwork/plugin";
import { expect, test, vi } from "vitest";
import { runModule } from "../../support/cli.js";
import { failure } from "../../support/failure.js";
import { echo, parrots, pluginOf, runtimeWith, says } from "./parrots.js";

const POOL = defineToken("pool");

test("a fork sees its parent, later additions too, and leaks nothing", () => {
  const parent = runtimeWith(echo);
  const child = parent.fork().use(pluginOf("mine", says("macaw", "")));
  parent.use(pluginOf("later", says("kea", "")));
  expect(parrots.in(child).getRegistered()).toEqual(["grey-parrot", "kea", "macaw"]);
  expect(parrots.in(parent).getRegistered()).toEqual(["grey-parrot", "kea"]);
  expect(parrots.in(parent.fork()).isRegistered("macaw")).toBe(false);
});

test("teardown runs once, newest first, over forks, plugins and services", () => {
  const order = [];
  const service = provideService(POOL, { create: () => ({ dispose: () => order.push("service") }) });
  const plugin = definePlugin({ name: "p", apiVersion: 1, provides: [service], teardown: () => order.push("plugin") });
  const runtime = new Runtime();
  {
    using scoped = runtime;
    scoped.onDispose(() => order.push("first"));
    scoped.use(plugin).resolve(POOL);
    scoped.onDispose(() => order.push("withdrawn"))();
    scoped.fork().onDispose(() => order.push("fork"));
  }
  runtime.dispose();
  expect(order).toEqual(["fork", "service", "plugin", "first"]);
});

test("a step that throws does not stop the others", () => {
  const runtime = new Runtime();
  const earlier = vi.fn();
  runtime.onDispose(earlier);
  runtime.onDispose(() => JSON.parse("{"));
  expect(() => runtime.dispose()).toThrow(failure("PLUGIN_FAILED", /Teardown failed.*JSON/));
  expect(earlier).toHaveBeenCalledOnce();
  expect(runtime.isDisposed).toBe(true);
});

test("what a teardown step makes is torn down too", () => {
  const dispose = vi.fn();
  const runtime = runtimeWith(provideService(POOL, { create: () => ({ dispose }) }));
  runtime.onDispose(() => runtime.resolve(POOL));
  runtime.dispose();
  expect(dispose).toHaveBeenCalledOnce();
});

test("a disposed runtime refuses work, and so do its forks", () => {
  const runtime = runtimeWith(echo);
  const child = runtime.fork();
  runtime.dispose();
  for (const attempt of [
    () => runtime.use(pluginOf("x")),
    () => runtime.fork(),
    () => runtime.resolve(POOL),
    () => parrots.in(child).get("grey-parrot", ""),
  ]) {
    expect(attempt).toThrow(failure("DISPOSED"));
  }
});

test("a service is made once, and outlives the fork that asked first", () => {
  const create = vi.fn(() => ({ [Symbol.dispose]: vi.fn() }));
  const parent = runtimeWith(provideService(POOL, { create }));
  const child = parent.fork();
  const pool = child.resolve(POOL);
  child.dispose();
  expect(parent.resolve(POOL)).toBe(pool);
  expect(pool[Symbol.dispose]).not.toHaveBeenCalled();
  parent.dispose();
  expect(pool[Symbol.dispose]).toHaveBeenCalledOnce();
  expect(create).toHaveBeenCalledOnce();
});

test("a service is replaced only by an override", () => {
  const runtime = runtimeWith(provideService(POOL, { create: () => 1 }));
  const rival = (override) => pluginOf("rival", provideService(POOL, { create: () => 2, override }));
  expect(() => runtime.use(rival(false))).toThrow(failure("DUPLICATE_NAME"));
  expect(runtime.fork().use(rival(true)).resolve(POOL)).toBe(2);
  expect(runtime.resolve(POOL)).toBe(1);
  expect(runtime.use(rival(true)).resolve(POOL)).toBe(2);
});

test("a service that needs itself is an error, not an overflow", () => {
  const runtime = runtimeWith(provideService(POOL, { create: (context) => context.resolve(POOL) }));
  expect(() => runtime.resolve(POOL)).toThrow(failure("INVALID_PLUGIN", /needs that same service/));
});

test("a runtime announces its own plugins, not its forks'", () => {
  const runtime = new Runtime();
  const listener = vi.fn();
  runtime.events.on("plugin", listener);
  runtime.use(pluginOf("mine")).fork().use(pluginOf("theirs"));
  expect(listener.mock.calls).toEqual([[{ name: "mine" }]]);
});

test("the default runtime is torn down when the process exits", () => {
  const { stdout } = runModule(`
    import { use } from "ketwork";
    use({ name: "p", apiVersion: 1, provides: [], teardown: () => console.log("down") });
    console.log("up");
  `);
  expect(stdout).toBe("up\ndown\n");
});
