// Compiled against the installed package's declarations; never run.
import { type Choice, type Logger, use } from "ketwork";
import { ARGUMENTS, defineExtensionPoint, definePlugin, inject, LOGGER, z } from "ketwork/plugin";

interface Greeter {
  greet(): string;
}

interface GreeterOptions {
  loud: { times?: number };
}

const greeters = defineExtensionPoint<Greeter, [who: string], GreeterOptions>({
  name: "greeters",
  noun: "greeter",
  arity: 1,
});

class Logging implements Greeter {
  constructor(
    @inject(ARGUMENTS) readonly args: [string],
    @inject(LOGGER) readonly logger: Logger,
  ) {}

  greet(): string {
    return this.args[0];
  }
}

use(
  definePlugin({
    name: "greetings",
    apiVersion: 1,
    provides: [
      greeters.provide("loud", {
        summary: "Shouts.",
        options: z.object({ times: z.number().default(1) }),
        create: (who, options, context) => ({
          greet: () => who.toUpperCase().repeat(context.resolve(LOGGER).isEnabled("debug") ? 1 : options.times),
        }),
      }),
      greeters.provide("logging", { summary: "Logs.", useClass: Logging }),
    ],
  }),
);

greeters.get("loud", "Ada", { times: 2 });
greeters.get("undeclared", "Ada", { anything: true });
// @ts-expect-error An option's type follows the name.
greeters.get("loud", "Ada", { times: "2" });
// @ts-expect-error The point's own argument is missing.
greeters.get("loud");

export const choices: Choice<Greeter, GreeterOptions>[] = [
  "loud",
  { name: "loud", times: 2 },
  { greet: () => "hello" },
  // @ts-expect-error An option's type follows the name.
  { name: "loud", times: "2" },
  // @ts-expect-error The option is misspelt.
  { name: "loud", time: 2 },
];
