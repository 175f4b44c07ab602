import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import spawn from "cross-spawn";
import { killTree } from "./tree";

export interface ProcessOptions {
  cwd: string;
  /** Added to this process's own environment. */
  env?: Record<string, string>;
  /** Its standard input. */
  input?: string;
  /** In place of `input`, for a program that ends when its input does, as many dev servers do. */
  keepsInputOpen?: boolean;
  signal: AbortSignal;
  onStart?(pid: number): void;
  onOutput(text: string, stream: "stdout" | "stderr"): void;
}

/** Runs "$@" beside a watcher that kills the process group when descriptor 3 closes, as it does if we crash. */
const lifeline = '( (read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & ); exec "$@" 3<&-';

/**
 * Resolves with the exit code, or rejects with the signal's reason. Either way nothing that the program started is
 * still running by then, short of a daemon that has left its session.
 */
export async function runProcess(program: string, args: string[], options: ProcessOptions): Promise<number> {
  const { cwd, input, signal, onOutput } = options;
  signal.throwIfAborted();
  if (!existsSync(cwd)) throw new Error(`The folder ${cwd} does not exist.`);

  const child = start(program, args, options);
  const closed = new Promise((resolve) => child.once("close", resolve));
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream]?.setEncoding("utf8").on("data", (text: string) => onOutput(text, stream));
  }
  // A program is free to exit without reading its input.
  child.stdin?.on("error", () => {});
  if (!options.keepsInputOpen) child.stdin?.end(input);
  if (child.pid) options.onStart?.(child.pid);

  try {
    const [code, killedBy] = (await once(child, "exit", { signal })) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[killedBy];
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    // On Windows the id of a process that has exited may already be another's.
    if (child.pid && (process.platform !== "win32" || child.exitCode === null)) await killTree(child.pid);
    // A daemon may hold the pipes open for ever.
    await Promise.race([closed, sleep(1000, undefined, { ref: false })]);
    for (const stream of child.stdio) stream?.destroy();
  }
}

function start(program: string, args: string[], { cwd, env: added }: ProcessOptions): ChildProcess {
  // Inherited from the extension host, this would turn any Electron program into Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined, ...added };
  if (process.platform === "win32") return spawn(program, args, { cwd, env, windowsHide: true });
  const stdio = Array<"pipe">(4).fill("pipe");
  return spawn("/bin/sh", ["-c", lifeline, "jidoka", program, ...args], { cwd, env, stdio, detached: true });
}
