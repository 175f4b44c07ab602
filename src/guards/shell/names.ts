import { searchWithinTime } from "../backtracking";
import { entriesOf, kindOf, pathFrom } from "../places";
import { readArguments } from "./arguments";
import type { SimpleCommand } from "./commands";
import { printedByFind } from "./find";

/** Stands for what only running a command could tell. With `.log` after it, the names end in that. */
export const unknownNames = "$(…)";

/** The names of files that a command prints, for the one that it hands them to. */
export function namesFrom(command: SimpleCommand | undefined): string[] | undefined {
  if (!command) return undefined;
  const { program, args, cwd, feeder } = command;
  if (program === "find") return printedByFind(args, cwd);
  if (program === "ls") return printedByLs(args, cwd);
  if (/^fd(find)?$/.test(program)) return printedByFd(args);
  if (/^(head|sort|tail|uniq)$/.test(program)) return namesFrom(feeder);
  if (program === "grep") return keptByGrep(args, namesFrom(feeder));
  if (program !== "git" || args[0] !== "ls-files") return undefined;
  const paths = readArguments(args.slice(1)).operands;
  return paths.length > 0 ? paths.map((path) => path.replace(/^\*+/, unknownNames)) : undefined;
}

export function printedByFd(args: string[]): string[] {
  const { operands, values } = readArguments(args, "-e --extension -t --type -E --exclude -d --max-depth");
  const [pattern = "", folder] = operands;
  const plain = /^\.?\w[\w.-]*$/.test(pattern) ? `${pattern}*` : "";
  const extensions = values("-e", "--extension").map((extension) => `.${extension}`);
  return folder && folder !== "."
    ? [`${folder}/${unknownNames}`]
    : (extensions.length > 0 ? extensions : [plain]).map((end) => unknownNames + end);
}

function printedByLs(args: string[], cwd: string): string[] {
  const { operands, has } = readArguments(args);
  const [folder = ".", ...more] = operands;
  if (more.length > 0 || has("-d") || kindOf(pathFrom(cwd, folder)) !== "folder") return operands;
  return entriesOf(pathFrom(cwd, folder)).filter((name) => has("-a", "-A") || !name.startsWith("."));
}

function keptByGrep(args: string[], names: string[] | undefined): string[] | undefined {
  const { operands, has } = readArguments(args);
  const [pattern, ...files] = operands;
  // Only a pattern that means the same in every dialect is worked out.
  if (!names || !pattern || files.length > 0 || !/^\^?([\w./-]|\\\.|\.\*)+\$?$/.test(pattern)) return undefined;
  const expression = new RegExp(pattern, has("-i") ? "i" : "");
  const isStandIn = (name: string): boolean => name.endsWith("{}") || name.includes(unknownNames);
  return searchWithinTime(pattern, () =>
    names.filter((name) => isStandIn(name) || expression.test(name) !== has("-v")),
  );
}
