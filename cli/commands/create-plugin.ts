import { relative } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { describePlugins, KetworkError } from "../../registry/entries/index.js";
import { normalizeName } from "../../registry/wording.js";
import { withAction } from "../invocation.js";
import { findPoint } from "../point-name.js";
import { PACKAGE_PREFIX, packageFiles, templatePoints } from "../scaffold/package-files.js";
import { writeFolder } from "../scaffold/write-folder.js";

interface Created {
  readonly package: string;
  readonly point: string;
  readonly name: string;
  readonly directory: string;
  readonly files: readonly string[];
}

/** The name goes into a package's name, so it keeps to what npm allows. The package's own name is taken too. */
function pluginName(text: string): string {
  const name = text.startsWith(PACKAGE_PREFIX) ? text.slice(PACKAGE_PREFIX.length) : text;
  if (/^[a-z][a-z0-9]*([-_][a-z0-9]+)*$/.test(name) && name.length <= 100) return name;
  throw new InvalidArgumentError("Expected lower-case words joined by dashes, such as my-decoder.");
}

function refuseTakenName(point: string, name: string): void {
  const isNamesake = (other: string): boolean => normalizeName(other) === normalizeName(name);
  const holder = describePlugins()[point].find((known) => [known.name, ...known.aliases].some(isNamesake));
  if (!holder) return;
  const message = `The plugin "${holder.plugin}" already provides "${name}" at ${point}. Choose another name.`;
  throw new KetworkError("INVALID_OPTION", message);
}

function formatCreated({ package: packageName, directory }: Created): string {
  const folder = relative(".", directory) || ".";
  return `Wrote ${packageName}. To build it and run its conformance kit:\n\n  cd ${folder}\n  npm install\n  npm test`;
}

export function createPluginCommand(): Command {
  const command = new Command("create-plugin")
    .description("write a package with a working plugin and its conformance test")
    .argument("<point>", "the extension point, such as decoders")
    .argument("<name>", "what users will ask for it by", pluginName)
    .option("--out <folder>", `a new or empty folder (default: ${PACKAGE_PREFIX}NAME)`);
  return withAction<{ readonly out?: string }>(command, {
    hasPlugin: false,
    async run(invocation) {
      const [typedPoint, name]: string[] = command.processedArgs;
      const point = findPoint(typedPoint, templatePoints());
      refuseTakenName(point, name);
      const folder = invocation.flags.out ?? PACKAGE_PREFIX + name;
      const { directory, files } = await writeFolder(folder, (place) => packageFiles(point, name, place));
      invocation.print({ package: PACKAGE_PREFIX + name, point, name, directory, files }, formatCreated);
    },
  });
}
