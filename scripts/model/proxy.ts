import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

/** Where a CLI's calls to anything but loopback end, whether or not it has a switch that turns them off. */
export interface RefusingProxy {
  /** What sends a program's requests here. Programs disagree on the letter case, so it has both. */
  env: Record<string, string>;
  /** What was asked for, oldest first: `host:port` for https, and the whole URL for http. */
  refused: string[];
}

/** Starts an HTTP proxy on loopback that passes nothing on. */
export async function startRefusingProxy(): Promise<RefusingProxy> {
  const refused: string[] = [];
  const server = createServer(({ url = "" }, response) => {
    refused.push(url);
    response.writeHead(403).end();
  });
  server.on("connect", ({ url = "" }, socket) => {
    refused.push(url);
    socket.on("error", () => {}).end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const variables = Object.entries({ HTTP_PROXY: url, HTTPS_PROXY: url, NO_PROXY: "127.0.0.1,localhost,::1" });
  const lowerCase = variables.map(([name, value]) => [name.toLowerCase(), value]);
  return { env: Object.fromEntries([...variables, ...lowerCase]), refused };
}
