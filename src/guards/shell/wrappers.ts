import { type Arguments, readArguments } from "./arguments";
import type { SimpleCommand } from "./commands";
import { runByFind } from "./find";
import { namesFrom, printedByFd, unknownNames } from "./names";
import { scriptOfWindowsShell } from "./windows";

export interface Wrapped {
  words: string[];
  /** Where it runs, from the wrapper's own folder. */
  folder?: string;
  isFromFind?: boolean;
}

/** Programs that run the rest of their arguments, with those of their options that take a value. */
const wrappers = new Map(
  Object.entries({
    builtin: "",
    bunx: "",
    busybox: "",
    caffeinate: "-t -w",
    command: "",
    "cross-env": "",
    doas: "-u",
    env: "-u --unset -C --chdir -S --split-string",
    exec: "-a",
    flock: "-w --timeout -E",
    ionice: "-c -n",
    nice: "-n",
    nohup: "",
    npx: "-p --package",
    parallel: "-j --jobs -I",
    setsid: "",
    shx: "",
    stdbuf: "-i -o -e",
    sudo: "-u --user -g --group -p -C -D --chdir -h",
    time: "-f -o",
    timeout: "-k --kill-after -s --signal",
    watch: "-n --interval",
    xargs: "-a -d -E -I -J -L -n -P -s",
  }),
);

/** A package manager that runs a program of the project's. */
const runner =
  /^((bundle|npm|pnpm|yarn) exec|(pnpm|yarn) dlx|(hatch|pdm|pipenv|poetry|uv) run|(bun|pnpm|yarn)(?= rimraf))/;

/** On macOS, Homebrew installs GNU's programs under these names. */
const gnuName = /^g(?=(awk|cp|env|find|ln|mv|rm|sed|tar|timeout|xargs)$)/;

export function programName(word: string): string {
  // Windows and macOS find a program in any letter case.
  return (process.platform === "linux" ? word : word.toLowerCase())
    .replace(/^.*[\\/]/, "")
    .replace(/\.exe$|(?<=.)@[\w.]+$/i, "")
    .replace(gnuName, "");
}

/** The commands that `sudo`, `xargs`, `find -exec` and their like would run. */
export function wrappedCommands(command: SimpleCommand): Wrapped[] {
  const { program, args, cwd } = command;
  if (program === "find") return runByFind(args, cwd);
  if (/^fd(find)?$/.test(program)) return runByFd(args);
  const run = runner.exec(`${program} ${args[0]}`)?.[0];
  if (run) {
    const { operands } = readArguments(args.slice(run === program ? 0 : 1), "-p --package --with --python", true);
    return [{ words: operands }];
  }
  const valued = wrappers.get(program);
  if (valued === undefined) return [];
  const given = readArguments(args, valued, true);
  const { operands, has, values } = given;
  if (program === "command" && has("-v", "-V")) return [];
  if (program === "xargs" || program === "parallel") return runByXargs(given, command);
  const words = [...values("-S", "--split-string").flatMap((text) => text.trim().split(/\s+/)), ...operands];
  const start = /^(flock|timeout)$/.test(program) ? 1 : words.findIndex((word) => !/^(\w+=|-$)/.test(word));
  const folder = values(program === "env" ? "-C" : "-D", "--chdir").at(-1);
  return start < 0 ? [] : [{ words: words.slice(start), folder }];
}

function runByFd(args: string[]): Wrapped[] {
  const at = args.findIndex((arg) => /^(-x|-X|--exec(-batch)?)$/.test(arg));
  const words = args.slice(at + 1).filter((word) => word !== "{}" && word !== ";");
  return at < 0 ? [] : [{ words: [...words, ...printedByFd(args.slice(0, at))], isFromFind: true }];
}

function runByXargs({ operands, values }: Arguments, { input, feeder }: SimpleCommand): Wrapped[] {
  const isFromFind = feeder?.program === "find";
  const names = namesFrom(feeder) ?? (input || unknownNames).split(/\s+/).filter(Boolean);
  const [mark] = values("-I", "-J");
  if (!mark || names.length === 0) return [{ words: operands.length > 0 ? [...operands, ...names] : [], isFromFind }];
  const filledIn = (name: string): string[] => operands.map((word) => word.replaceAll(mark, () => name));
  return names.slice(0, 100).map((name) => ({ words: filledIn(name), isFromFind }));
}

/** The shell code that `eval`, `trap`, `bash -c` or a shell that reads `input` would run. */
export function wrappedScript(program: string, args: string[], input: string): string | undefined {
  if (program === "eval") return args.join(" ");
  if (program === "flock" || program === "su") return args.find((_, at) => /^(-c|--command)$/.test(args[at - 1] ?? ""));
  if (program === "trap") return readArguments(args).operands[0];
  if (program === "git" && args[0] === "submodule" && args.includes("foreach")) {
    return readArguments(args.slice(args.indexOf("foreach") + 1), "", true).operands.join(" ");
  }
  if (!/^(ba|da|k|z)?sh$/.test(program)) return scriptOfWindowsShell(program, args);
  const { operands, has } = readArguments(args, "-o -O", true);
  if (has("-c")) return operands[0];
  return operands.length === 0 || has("-s") ? input : undefined;
}
