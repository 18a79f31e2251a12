import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { root } from "../lib/process.js";

/**
 * The first column of a list in a command's help, which leaves out the wording.
 * @param {string} help
 * @param {RegExp} heading
 */
function itemsUnder(help, heading) {
  const lists = help.split("\n\n").filter((block) => heading.test(block));
  return lists.flatMap((list) => [...list.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, item]) => item));
}

/** @param {string[]} words @returns {string[]} */
function sections(words) {
  const help = execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...words, "--help"], {
    encoding: "utf8",
  });
  const commands = itemsUnder(help, /^Commands:/).map((item) => item.split(" ")[0]);
  const heading = `## ${["ketwork", ...words].join(" ")}${/^deprecated:/m.test(help) ? " (deprecated)" : ""}`;
  const own = [heading, help.split("\n")[0], ...itemsUnder(help, /^[\w ]*ptions:/), ""];
  return [own.join("\n"), ...commands.filter((name) => name !== "help").flatMap((name) => sections([...words, name]))];
}

/** Every command, with its arguments and flags. */
export function commandReport() {
  return ["# The command line\n", ...sections([])].join("\n");
}
