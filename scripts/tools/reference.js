// Writes the API reference, as web pages, from the built declarations.
import { join } from "node:path";
import { Application, Converter, ReflectionKind, TSConfigReader } from "typedoc";
import { fail, root } from "../lib/process.js";
import { entries } from "./entries.js";

const folder = join(root, "build", "reference");

const application = await Application.bootstrap(
  {
    name: "Ketwork",
    entryPoints: entries.map(({ declarations }) => declarations),
    tsconfig: join(root, "scripts", "tools", "tsconfig.reference.json"),
    readme: "none",
    disableSources: true,
    excludeExternals: true,
    skipErrorChecking: true,
    // The report lists these, in api/unnamed.txt.
    validation: { notExported: false },
    logLevel: "Warn",
  },
  [new TSConfigReader()],
);

// A module is called what users import.
application.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
    module.name = entries.find(({ name }) => name === module.name)?.specifier ?? module.name;
  }
});

const project = (await application.convert()) ?? fail("TypeDoc could not read the declarations; the cause is above.");
application.validate(project);
await application.generateDocs(project, folder);
if (application.logger.hasErrors() || application.logger.hasWarnings()) fail("TypeDoc found faults; they are above.");
console.log(`The reference is in ${join(folder, "index.html")}.`);
