// node keeper.js <records folder> <build>. It prints its id once it listens, and writes nothing after that.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeTreeSync } from "../store/remove-tree";
import { serve } from "./connection";
import { Endpoint } from "./endpoint";
import { Keeper } from "./keeper";
import { type Numbered, protocol } from "./protocol";
import { removeRecord, writeRecord } from "./record";

/** A socket's whole path may have about 100 bytes. */
const longestTemporaryFolder = 70;

async function main(records: string, build: string): Promise<void> {
  // These have done their work by now, and an app must not inherit them.
  for (const name of ["MALLOC_ARENA_MAX", "MALLOC_MMAP_THRESHOLD_"]) delete process.env[name];
  const id = randomUUID();
  const isPipe = process.platform === "win32";
  const fits = isPipe || Buffer.byteLength(tmpdir()) <= longestTemporaryFolder;
  const scratch = mkdtempSync(join(fits ? tmpdir() : "/tmp", "jidoka-keeper-"));
  const address = isPipe ? `\\\\.\\pipe\\jidoka-${id}` : join(scratch, "socket");
  const record = { id, pid: process.pid, protocol, build, address, token: randomUUID(), scratch };

  function leave(kept: Numbered[]): void {
    try {
      if (kept.length > 0) writeRecord(records, { ...record, kept });
      removeTreeSync(scratch);
      if (kept.length === 0) removeRecord(records, record);
    } finally {
      process.exit(0);
    }
  }

  const log = (line: string): void => keeper.tell({ type: "log", line });
  const endpoint = new Endpoint(log);
  // Not in the extension's folder, which an upgrade removes while agents run, nor in the temporary one, which is swept.
  const relayFolder = join(records, "relay");
  const keeper = new Keeper({ id, scratch, relayFolder, withoutHttp: new Set(), endpoint, log }, leave);
  const server = createServer((socket) => serve(socket, keeper, record.token));
  await Promise.all([endpoint.listen(), once(server.listen(address), "listening")]);
  writeRecord(records, record);

  // One session's fault must not end the others.
  process.on("uncaughtException", (error) => log(`The keeper had an error: ${error.stack}`));
  process.on("SIGTERM", () => void keeper.close());
  console.log(id);
}

const [records, build] = process.argv.slice(2);
if (!records || !build) throw new Error("The keeper is started by the Jidoka extension.");
void main(records, build);
