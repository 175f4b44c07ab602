import { commandsIn, type SimpleCommand } from "../guards/shell/commands";
import type { ProjectNeeds } from "../model/project";
import { ecosystems } from "./ecosystems";

/** None of these leaves the card's branch, reaches a remote or throws away what is committed. */
const gitRules = [
  ...["status", "diff", "log", "show", "add", "commit", "mv", "rm", "blame", "ls-files", "rev-parse", "merge-base"].map(
    (command) => `git ${command} *`,
  ),
  "git branch",
  "git branch --show-current",
];

const checkers =
  /^((npx( --no-install)?|bunx|pnpm exec) )?(vitest|jest|mocha|ava|eslint|tsc|biome (check|lint)|playwright test)(?= |$)/;

/** The rules, in Claude Code's syntax, that let an agent run the project's own commands and commit its work. */
export function rulesFor({ setup, test, lint }: ProjectNeeds): string[] {
  const checks = [test, lint].flatMap(linesOf).flatMap(checkRules);
  const installs = linesOf(setup)
    .filter((line) => isExact(line) && ecosystems.some(({ install }) => install?.test(line)))
    .flatMap((line) => [line, line.replace(/^npm ci$/, "npm install").replace(/ --(frozen-lockfile|immutable)$/, "")]);
  return [...new Set([...checks, ...installs, ...gitRules])].map((rule) => `Bash(${rule})`);
}

/** A known runner may be given any arguments. Any other command is allowed only as it is written. */
function checkRules(line: string): string[] {
  const [runner] = [checkers, ...ecosystems.map(({ check }) => check)].flatMap((check) => check?.exec(line)?.[0] ?? []);
  if (runner && isExact(runner)) return twinsOf(runner).map((twin) => `${twin} *`);
  return isExact(line) ? [line, line.replace(/(?<=mvnw?) -B\b/, "")] : [];
}

function twinsOf(runner: string): string[] {
  const [, manager, script] = /^(npm|pnpm|yarn)(?: -r)? (?:run )?(test|lint)$/.exec(runner) ?? [];
  if (!manager) return [runner, runner.replace(/(?<=\/)python -m (?=pytest|ruff|flake8)/, "")];
  const short = manager === "npm" && script === "lint" ? [] : [`${manager} ${script}`];
  return [runner, ...short, `${manager} run ${script}`];
}

/** In a rule `*` stands for anything, and an expansion for whatever it becomes. */
function isExact(line: string): boolean {
  return !/[*$`\n]/.test(line);
}

function linesOf(script: string | undefined): string[] {
  if (!script || /^\s*#!(?!.*\b(ba|z)?sh\b)/.test(script)) return [];
  try {
    const commands = commandsIn(script, { cwd: nowhere, variables: {} });
    return commands.filter(needsRule).map(({ name, args }) => [name, ...args].join(" "));
  } catch {
    // A script too long to follow gets no rules, so the agent asks.
    return [];
  }
}

/** A folder with nothing in it, so that a glob stays as it is written. */
const nowhere = "/dev/null";

/** An interpreter that reads its program from its input would run anything. */
function needsRule({ program, args, wrapper }: SimpleCommand): boolean {
  const isInterpreter = /^((ba|da|z)?sh|node|python[\d.]*|ruby|perl|xargs|eval|env|sudo)$/.test(program);
  const readsProgram = isInterpreter && args.every((arg) => /^-(\w*|-\w+-.*)$/.test(arg));
  return !wrapper && !readsProgram && !/^(|cd|set|exit|export|git)$/.test(program);
}
