import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

const run = promisify(execFile);

interface ProcessEntry {
  pid: number;
  parent: number;
  /** The leaders of its process group and, where the system tells, of its session. */
  leaders: number[];
}

/**
 * Ends a process and all that it started: politely, then by force after `graceMs`. It must lead its process group, as
 * a `detached` child and a pty's process do; then orphans are found too, even once it has exited itself.
 */
export async function killTree(root: number, graceMs = 2000): Promise<void> {
  if (process.platform === "win32") {
    // It fails when the process is gone already.
    await run("taskkill", ["/pid", String(root), "/t", "/f"], { windowsHide: true }).catch(() => {});
    return;
  }
  const family = new Set([root]);
  const forceAt = Date.now() + graceMs;
  const asked = new Set<number>();
  // A process that is stuck in the kernel, or belongs to another user, survives anything.
  for (let pause = 2; Date.now() < forceAt + 5000; pause = Math.min(pause * 2, 100)) {
    const alive = livingMembers(family, await processTable());
    if (alive.length === 0) return;
    for (const pid of alive) {
      if (Date.now() >= forceAt) signal(pid, "SIGKILL");
      else if (!asked.has(pid)) signal(pid, "SIGTERM");
      asked.add(pid);
    }
    await sleep(pause);
  }
}

/** The process and all that it has started, as far as they are alive. */
export async function familyOf(root: number): Promise<number[]> {
  return livingMembers(new Set([root]), await processTable());
}

/** Grows `family`, which remembers a child after its parent has died and the link between them is lost. */
function livingMembers(family: Set<number>, table: ProcessEntry[]): number[] {
  for (const member of family) {
    for (const { pid, parent, leaders } of table) {
      if (parent === member || leaders.includes(member)) family.add(pid);
    }
  }
  return table.map(({ pid }) => pid).filter((pid) => family.has(pid));
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has just ended by itself.
  }
}

/** Without zombies. Linux is read from /proc because slim containers have no `ps`. */
async function processTable(): Promise<ProcessEntry[]> {
  if (process.platform === "linux") return readdirSync("/proc").flatMap(procEntry);
  if (process.platform === "win32") return windowsTable();
  const { stdout } = await run("ps", ["-A", "-o", "pid=,ppid=,pgid=,stat="], { maxBuffer: 2 ** 26 });
  return [...stdout.matchAll(/^\s*(\d+)\s+(\d+)\s+(\d+)\s+[^Z\s]/gm)].map(([, pid, parent, group]) => ({
    pid: Number(pid),
    parent: Number(parent),
    leaders: [Number(group)],
  }));
}

async function windowsTable(): Promise<ProcessEntry[]> {
  const script = 'Get-CimInstance Win32_Process | ForEach-Object { "$($_.ProcessId) $($_.ParentProcessId)" }';
  const { stdout } = await run("powershell.exe", ["-NoProfile", "-Command", script], { windowsHide: true });
  return [...stdout.matchAll(/^(\d+) (\d+)/gm)].map(([, pid, parent]) => ({
    pid: Number(pid),
    parent: Number(parent),
    leaders: [],
  }));
}

function procEntry(name: string): ProcessEntry[] {
  if (!/^\d+$/.test(name)) return [];
  try {
    const stat = readFileSync(`/proc/${name}/stat`, "latin1");
    const [state, parent, group, session] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (state === "Z") return [];
    return [{ pid: Number(name), parent: Number(parent), leaders: [Number(group), Number(session)] }];
  } catch {
    return [];
  }
}
