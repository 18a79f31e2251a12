import "reflect-metadata";
import { KetworkError } from "ketwork";
import { ARGUMENTS, defineToken, EVENTS, inject, LOGGER, OPTIONS, provideService, RUNTIME } from "ketwork/plugin";
import { container, inject as tsyringeInject } from "tsyringe";
import { expect, test } from "vitest";
import { failure } from "../../support/failure.js";
import { echo, echoOptions, parrots, pluginOf, runtimeWith, says } from "./parrots.js";
import { plainJavaScript } from "./plain-parrot.js";

class Mimic {
  constructor(
    @inject(ARGUMENTS) [phrase],
    @inject(OPTIONS) options,
    @inject(LOGGER) logger,
    @tsyringeInject(parrots.token) others,
  ) {
    logger.info("hatched");
    this.speak = () => `${others.get("grey-parrot", phrase, options).speak()}!`;
  }
}

const mimic = (way) => parrots.provide("mimic", { summary: "Mimics.", options: echoOptions, ...way });

test.each([
  [
    "create",
    mimic({
      create: (phrase, options, { logger, runtime }) => new Mimic([phrase], options, logger, parrots.in(runtime)),
    }),
  ],
  ["useClass", mimic({ useClass: Mimic })],
  ["useClass with an inherited constructor", mimic({ useClass: class extends Mimic {} })],
  ["plain JavaScript", plainJavaScript],
])("a plugin behaves alike with %s", (_, provision) => {
  const runtime = runtimeWith(echo, provision);
  const log = [];
  runtime.logger.configure({ level: "info", onLog: ({ message }) => log.push(message) });
  const point = parrots.in(runtime);
  const [first, second] = [point.get("mimic", "a"), point.get("mimic", "b", { times: 3 })];
  expect([first.speak(), second.speak()]).toEqual(["aa!", "bbb!"]);
  expect(log).toEqual(["hatched", "hatched"]);
  expect(() => point.get("mimic", "a", { time: 1 })).toThrow(failure("INVALID_OPTION", /Did you mean "times"/));

  const override = says("grey-parrot", "forked", { override: true, options: echoOptions });
  const fork = runtime.fork().use(pluginOf("rival", override));
  expect(parrots.in(fork).get("mimic", "a").speak()).toBe("forked!");
});

test("a class with no constructor hands the point's arguments to its base", () => {
  class Bird {
    constructor(phrase) {
      this.speak = () => phrase;
    }
  }
  const point = parrots.in(runtimeWith(mimic({ useClass: class extends Bird {} })));
  expect(point.get("mimic", "hello").speak()).toBe("hello");
});

test("a parameter with no token is refused when the class is provided", () => {
  class Bare {
    constructor(readonly logger) {}
  }
  class Gap {
    constructor(
      @inject(RUNTIME) readonly runtime,
      readonly logger,
      @inject(EVENTS) readonly events,
    ) {}
  }
  expect(() => mimic({ useClass: Bare })).toThrow(failure("INVALID_PLUGIN", /Parameter 1 .* Bare/));
  expect(() => mimic({ useClass: Gap })).toThrow(failure("INVALID_PLUGIN", /Parameter 2 .* Gap/));
});

const SEEDS = defineToken("seeds");

class Hungry {
  constructor(@inject(SEEDS) seeds) {
    if (seeds === 0) throw new KetworkError("LIMIT_EXCEEDED", "no seeds");
    this.speak = () => seeds;
  }
}

test("errors keep their code, from a constructor and from a service", () => {
  const get = (create) => () =>
    parrots.in(runtimeWith(mimic({ useClass: Hungry }), provideService(SEEDS, { create }))).get("mimic", "");
  const closed = () => {
    throw new KetworkError("UNAVAILABLE", "shop closed");
  };
  expect(get(() => 0)).toThrow(failure("LIMIT_EXCEEDED", /"mimic".*no seeds/));
  expect(get(closed)).toThrow(failure("UNAVAILABLE", /"mimic".*"seeds".*shop closed/));
});

test("the host application's container is neither read nor written", () => {
  const runtime = runtimeWith(mimic({ useClass: Hungry }));
  const fed = runtime.fork().use(pluginOf("shop", provideService(SEEDS, { create: () => 5 })));
  expect(parrots.in(fed).get("mimic", "").speak()).toBe(5);
  expect(container.isRegistered(SEEDS)).toBe(false);

  container.registerInstance(SEEDS, 9);
  expect(() => parrots.in(runtime).get("mimic", "")).toThrow(failure("UNKNOWN_NAME", /"seeds"/));
});
