import { execFile } from "node:child_process";
import { readdir, readFile } from "node:fs/promises";
import { promisify } from "node:util";

export interface Running {
  pid: number;
  parent: number;
  /** Its controlling terminal, by any name that tells one from another. */
  terminal: string;
}

/** The processes that have this `NAME=value` in their environment. Windows does not tell. */
export async function processesWith(variable: string): Promise<Running[]> {
  if (process.platform === "win32") return [];
  const rows = process.platform === "linux" ? await rowsFromProc(variable) : await rowsFromPs(variable);
  return rows.map(([pid, parent, terminal = ""]) => ({ pid: Number(pid), parent: Number(parent), terminal }));
}

type Row = (string | undefined)[];

async function rowsFromProc(variable: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (const pid of await readdir("/proc")) {
    const read = (file: string): Promise<string> => readFile(`/proc/${pid}/${file}`, "latin1").catch(() => "");
    const stat = /^\d+$/.test(pid) && (await read("environ")).includes(variable) && (await read("stat"));
    const [, parent, terminal] = /^.*\) \S (\d+) \d+ \d+ (-?\d+)/s.exec(stat || "") ?? [];
    if (parent) rows.push([pid, parent, terminal]);
  }
  return rows;
}

async function rowsFromPs(variable: string): Promise<Row[]> {
  const listed = await promisify(execFile)("ps", ["-Exww", "-o", "pid=,ppid=,tty=,command="], { maxBuffer: 2 ** 27 });
  const lines = listed.stdout.split("\n").filter((line) => line.includes(variable));
  return lines.map((line) => line.trim().split(/\s+/, 3));
}
