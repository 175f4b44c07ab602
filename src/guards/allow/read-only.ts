import { readArguments } from "../shell/arguments";

type Test = (args: string[]) => boolean;

const always: Test = () => true;

/** GNU's programs and git also take any start of a long option's name. */
const without =
  (options: RegExp): Test =>
  (args) =>
    !args.some((arg) => options.test(arg));

const gitReads: Test = ([subcommand = "", ...args]) =>
  subcommand === "branch"
    ? args.every((arg) => /^(--show-current|--list|-[arv]+)$/.test(arg))
    : /^(diff|log|ls-files|rev-parse|show|status)$/.test(subcommand) && without(/^--(ou|ext|help)/)(args);

const programs = new Map<string, Test>(
  Object.entries({
    cat: always,
    cut: always,
    echo: always,
    false: always,
    git: gitReads,
    grep: without(/^-\w*R|^--der/),
    head: always,
    ls: always,
    printf: ([format = ""]) => !/^-|%[^a-zA-Z%]*n/.test(format),
    pwd: always,
    sed: (args) => args[0] === "-n" && /^\d+(,(\d+|\$))?p$/.test(args[1] ?? "") && without(/^-/)(args.slice(2)),
    sleep: always,
    sort: without(/^-\w*[oT]|^--(o|co|fil|te)/),
    tail: always,
    tr: always,
    true: always,
    uniq: (args) => readArguments(args).operands.length === 0,
    wc: without(/^--f/),
    which: always,
  } satisfies Record<string, Test>),
);

/** Whether a command changes nothing and runs nothing else, like the `tail -20` behind a test run. */
export function onlyReads([program = "", ...args]: string[]): boolean {
  return programs.get(program)?.(args) ?? false;
}
