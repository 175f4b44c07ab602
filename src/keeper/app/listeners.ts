import { execFile } from "node:child_process";
import { readdir, readFile, readlink } from "node:fs/promises";
import { promisify } from "node:util";

const run = promisify(execFile);

/** A TCP socket that takes connections from this machine itself. */
export interface Listener {
  /** `*` is every address. */
  host: "*" | "127.0.0.1" | "[::1]";
  port: number;
  /** Whether one of the processes that were asked about holds it. */
  isOwn: boolean;
}

/** All that listen on this machine's loopback addresses. */
export async function listenersOf(pids: number[]): Promise<Listener[]> {
  if (process.platform === "linux") {
    const tables = ["tcp", "tcp6"].map((name) => readFile(`/proc/net/${name}`, "latin1").catch(() => ""));
    const table = (await Promise.all(tables)).join("\n");
    return readProcTable(table, (await Promise.all(pids.map(openFilesOf))).flat());
  }
  if (process.platform === "win32")
    return readNetstat((await run("netstat", ["-ano"], { windowsHide: true })).stdout, pids);
  // lsof exits with 1 when it finds nothing.
  const { stdout } = await run("lsof", ["-nP", "-iTCP", "-sTCP:LISTEN", "-Fpn"]).catch((error) => {
    if (error.code !== 1) throw error;
    return { stdout: String(error.stdout) };
  });
  return readLsof(stdout, pids);
}

async function openFilesOf(pid: number): Promise<string[]> {
  const descriptors = await readdir(`/proc/${pid}/fd`).catch(() => []);
  return Promise.all(descriptors.map((descriptor) => readlink(`/proc/${pid}/fd/${descriptor}`).catch(() => "")));
}

/** As each system writes them. /proc has hexadecimal words, with their bytes reversed. */
const hosts: [RegExp, Listener["host"]][] = [
  [/^(0+|\*|0\.0\.0\.0|\[::\])$/, "*"],
  [/^((0{16}FFFF0000)?0100007F|127\.0\.0\.1|\[::(ffff:)?127\.0\.0\.1\])$/, "127.0.0.1"],
  [/^(0{24}01000000|\[::1\])$/, "[::1]"],
];

function listener(address: string, port: number, isOwn: boolean): Listener[] {
  const host = hosts.find(([pattern]) => pattern.test(address))?.[1];
  return host ? [{ host, port, isOwn }] : [];
}

export function readProcTable(table: string, openFiles: string[]): Listener[] {
  const listening = /^ *\d+: (\w+):(\w{4}) \S+ 0A(?: +\S+){5} +(\d+)/gm;
  return [...table.matchAll(listening)].flatMap(([, address = "", port = "", inode]) =>
    listener(address, Number.parseInt(port, 16), openFiles.includes(`socket:[${inode}]`)),
  );
}

/** The name of the state is in the system's language, so a listener is known by having no peer. */
export function readNetstat(output: string, pids: number[]): Listener[] {
  return [...output.matchAll(/^ *TCP +(\S+):(\d+) +\S+:0 .* (\d+)\r?$/gm)].flatMap(([, address = "", port, pid]) =>
    listener(address, Number(port), pids.includes(Number(pid))),
  );
}

export function readLsof(output: string, pids: number[]): Listener[] {
  return output.split(/^p/m).flatMap((entry) => {
    const isOwn = pids.includes(Number.parseInt(entry, 10));
    return [...entry.matchAll(/^n(.+):(\d+)$/gm)].flatMap(([, address = "", port]) =>
      listener(address, Number(port), isOwn),
    );
  });
}
