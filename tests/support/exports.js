// Files as other programs export them, each with a command and the figures that it must give.

import { sojourn } from "./cli.js";
import { inProject, readJson } from "./paths.js";

export const exportCases = readJson("tests/reference/exports/cases.json");
export const pathOf = ({ file }) => inProject("tests/reference/exports", file);

/** The case's report on the command line, and the flags that it took: with the answer to a question, where it may ask one. */
export function reportFor(own) {
  const run = (args) => JSON.parse(sojourn([...args.map((arg) => arg.replace("{}", pathOf(own))), "--json"]).stdout);
  const report = run(own.args);
  if (!(own.may_ask && report.error?.message.includes(own.may_ask[0]))) return { report, args: own.args };
  const args = [...own.args, ...own.may_ask];
  return { report: run(args), args };
}
