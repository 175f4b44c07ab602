import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { simpleGit } from "simple-git";
import { explainFailure, GitError } from "./errors";

export interface GitOptions {
  input?: string;
  env?: Record<string, string>;
  config?: string[];
  /** Exit codes besides 0 that are an answer, not a failure. */
  answers?: number[];
  signal?: AbortSignal;
}

export const withoutHooks = "core.hooksPath=/dev/null";

/** An editor that was opened by git inherits these, and they would point every command at one checkout. */
const inherited = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX|CONFIG_PARAMETERS)$/i;

export interface GitResult {
  exitCode: number;
  output: Buffer;
  errors: string;
}

/** Agents, prompts and other tools hold a checkout's index for a moment at a time. */
const lockPausesMs = [50, 150, 400, 900];

export async function runGit(folder: string, args: string[], options: GitOptions = {}): Promise<GitResult> {
  let result = await spawnGit(folder, args, options);
  for (const pause of lockPausesMs) {
    if (result.exitCode === 0 || !/index\.lock': File exists/.test(result.errors)) break;
    await sleep(pause);
    result = await spawnGit(folder, args, options);
  }
  if (result.exitCode === 0 || options.answers?.includes(result.exitCode)) return result;
  options.signal?.throwIfAborted();
  throw explainFailure(args[0] ?? "", `${result.output}${result.errors}`, folder);
}

async function spawnGit(
  folder: string,
  args: string[],
  { input, config = [], signal, ...options }: GitOptions,
): Promise<GitResult> {
  if (!existsSync(folder)) throw new GitError("failed", `The folder ${folder} no longer exists.`);
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name))),
    LANGUAGE: "en",
    GIT_TERMINAL_PROMPT: "0",
    // Looking at a worktree must never take the index lock away from the agent in it.
    GIT_OPTIONAL_LOCKS: "0",
    ...options.env,
  };
  let result = { exitCode: -1, output: Buffer.alloc(0), errors: "" };
  await simpleGit({
    baseDir: folder,
    abort: signal,
    config: ["core.quotePath=false", ...(process.platform === "win32" ? ["core.longPaths=true"] : []), ...config],
    input: () => input,
    // The user's own environment, with its SSH and signing set-up, is meant to reach git and the user's git hooks.
    allowEnvironment: Object.keys(env),
    allowConfig: ["*"],
    unsafe: { allowAbbreviatedOptions: true, allowUnsafeConfigEnvCount: true },
    // The default of 50 ms cuts output short on a busy machine.
    completion: { onExit: 1000 },
    errors(_error, { exitCode, stdOut, stdErr }) {
      result = { exitCode, output: Buffer.concat(stdOut), errors: Buffer.concat(stdErr).toString() };
      return undefined;
    },
  })
    .env(env)
    // simple-git sleeps for 50 ms after a command that printed nothing, which is most of them.
    .outputHandler((_command, stdout) => queueMicrotask(() => stdout.emit("data", Buffer.alloc(0))))
    .raw(args);
  return result;
}

/** Resolves with the command's output, without the last line break. */
export async function git(folder: string, args: string[], options?: GitOptions): Promise<string> {
  return (await runGit(folder, args, options)).output.toString().replace(/\n$/, "");
}

/** For a command that prints a list: one entry on each line, or with `-z` one before each NUL. */
export async function gitList(folder: string, args: string[], options?: GitOptions): Promise<string[]> {
  return (await git(folder, args, options)).split(args.includes("-z") ? "\0" : "\n").filter(Boolean);
}

/** The object that a name stands for, if any. */
export async function resolve(folder: string, name: string): Promise<string | undefined> {
  const args = ["rev-parse", "--quiet", "--verify", "--end-of-options", name];
  return (await git(folder, args, { answers: [1] })) || undefined;
}

export function treeOf(folder: string, commit: string): Promise<string> {
  return git(folder, ["rev-parse", `${commit}^{tree}`]);
}

/** False also when `ancestor` no longer exists. */
export async function isAncestor(folder: string, ancestor: string, commit: string): Promise<boolean> {
  const { exitCode } = await runGit(folder, ["merge-base", "--is-ancestor", ancestor, commit], { answers: [1, 128] });
  return exitCode === 0;
}

export function gitPath(folder: string, name: string): Promise<string> {
  return git(folder, ["rev-parse", "--path-format=absolute", "--git-path", name]);
}
