import { createHash } from "node:crypto";
import { createServer } from "node:net";
import { portsPerTask } from "../../model/project";

/** Above the ports that people pick by hand, and below those that systems give to outgoing connections. */
const [lowest, rows] = [20_000, 1200];

/** Starting from the seed keeps a task's ports the same, and those of different boards apart. */
export async function findPorts(seed: string, taken: number[]): Promise<number> {
  const start = createHash("sha256").update(seed).digest().readUInt32BE();
  for (let offset = 0; offset < rows; offset++) {
    const first = lowest + ((start + offset) % rows) * portsPerTask;
    if (taken.includes(first)) continue;
    const row = Array.from({ length: portsPerTask }, (_, index) => isFree(first + index));
    if ((await Promise.all(row)).every(Boolean)) return first;
  }
  throw new Error(`No ${portsPerTask} ports in a row are free from ${lowest} on.`);
}

export async function isFree(port: number): Promise<boolean> {
  return !(await isInUse(port, "127.0.0.1")) && !(await isInUse(port, "::1"));
}

/** Any other error means that the machine lacks that kind of address. */
function isInUse(port: number, host: string): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once("error", ({ code }: NodeJS.ErrnoException) => resolve(code === "EADDRINUSE" || code === "EACCES"));
    server.listen({ port, host, exclusive: true }, () => server.close(() => resolve(false)));
  });
}
