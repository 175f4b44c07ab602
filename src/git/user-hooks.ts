import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import * as z from "zod";
import { killTree } from "../hooks/process/tree";
import { GitError } from "./errors";
import { type GitOptions, type GitResult, git, runGit } from "./git";

const defaultLimitMs = 10 * 60 * 1000;

export interface HookOptions extends GitOptions {
  /** How long each of the repository's git hooks may run. */
  hookLimitMs?: number;
}

/**
 * Runs a git command that may call the repository's hooks. One that runs too long, or is running when `signal` aborts,
 * is ended with all that it started. `refusedBy` names the one that failed.
 */
export async function runWithHooks(
  folder: string,
  args: string[],
  { hookLimitMs = defaultLimitMs, signal, ...options }: HookOptions = {},
): Promise<GitResult & { refusedBy?: string }> {
  signal?.throwIfAborted();
  const trace = join(tmpdir(), `jidoka-trace-${randomUUID()}`);
  let stopping: Promise<void> | undefined;
  let hung: string | undefined;
  const watch = async (): Promise<void> => {
    const { pid, hook } = await readTrace(trace);
    const isOverdue = hook && hook.code === undefined && Date.now() - hook.since > hookLimitMs;
    if (isOverdue) hung = hook.name;
    if (pid && (isOverdue || signal?.aborted)) stopping ??= killTree(pid);
  };
  const timer = setInterval(watch, 250);
  try {
    const env = { ...options.env, GIT_TRACE2_EVENT: trace, GIT_TRACE2_EVENT_BRIEF: "0", GIT_TRACE2_PARENT_SID: "" };
    const result = await runGit(folder, args, { ...options, env }).finally(async () => {
      clearInterval(timer);
      await stopping;
      signal?.throwIfAborted();
      if (!hung) return;
      const cause = `The git hook ${hung} was stopped, because it had not finished after ${hookLimitMs / 1000} s`;
      throw new GitError("hookHung", `${cause}. Run it in ${folder} to see what it waits for.`);
    });
    const { hook } = await readTrace(trace);
    return { ...result, refusedBy: hook?.code ? hook.name : undefined };
  } finally {
    await rm(trace, { force: true });
  }
}

const eventSchema = z.object({
  event: z.string(),
  sid: z.string(),
  time: z.string(),
  child_id: z.number().optional(),
  hook_name: z.string().optional(),
  code: z.number().optional(),
});

interface Trace {
  pid?: number;
  /** The last one that was started. */
  hook?: { name: string; child?: number; since: number; code?: number };
}

/** Nothing but its trace tells which hook git is in. A command that a hook runs has a slash in its session's id. */
async function readTrace(file: string): Promise<Trace> {
  const trace: Trace = {};
  for (const line of (await readFile(file, "utf8").catch(() => "")).match(/^\{"event":"\w+","sid":"[^/"]+".*\}$/gm) ??
    []) {
    const parsed = eventSchema.safeParse(parseJson(line));
    if (!parsed.success) continue;
    const { event, sid, time, child_id: child, hook_name: name, code } = parsed.data;
    trace.pid = event === "atexit" ? undefined : Number.parseInt(sid.split("-P").at(-1) ?? "", 16);
    if (name) trace.hook = { name, child, since: Date.parse(time) };
    if (event === "child_exit" && trace.hook && trace.hook.child === child) trace.hook.code = code;
  }
  return trace;
}

/** Where appending is not atomic, two commands can write into one line. */
function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** `isOurMessage`: Jidoka wrote the commit's message, so a hook that judges only that finds no fault with the work. */
export function hookRefusal(hook: string, commit: string, output: string, isOurMessage: boolean): GitError {
  const code = isOurMessage && hook.endsWith("commit-msg") ? "messageRefused" : "hookRefused";
  return new GitError(code, `The git hook ${hook} refused ${commit}: ${output.trim().slice(-4000)}`);
}

export interface Hooks {
  folder: string;
  /** Points git at it. Empty where git finds it by itself, since every command that a hook runs inherits this. */
  config: string[];
}

/**
 * Git looks for a relative `core.hooksPath` in each worktree, and runs no
 * hook where it is missing; the main checkout's then stand in.
 */
export async function findHooks(path: string): Promise<Hooks> {
  const [common, written] = await Promise.all([
    git(path, ["rev-parse", "--path-format=absolute", "--git-common-dir"]),
    git(path, ["config", "--type=path", "--get", "core.hooksPath"], { answers: [1] }),
  ]);
  if (!written) return { folder: join(common, "hooks"), config: [] };
  if (existsSync(resolve(path, written))) return { folder: resolve(path, written), config: [] };
  const folder = resolve(dirname(common), written);
  return { folder, config: [`core.hooksPath=${folder}`] };
}
