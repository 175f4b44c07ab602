import assert from "node:assert/strict";
import fc from "fast-check";
import { AddressFinder, nameFor } from "../../../src/keeper/app/address";
import { readLsof, readNetstat, readProcTable } from "../../../src/keeper/app/listeners";

const hex = (port: number) => port.toString(16).toUpperCase().padStart(4, "0");
const spellings = {
  "*": { proc: ["00000000", "0".repeat(32)], netstat: ["0.0.0.0", "[::]"], lsof: ["*", "*"] },
  "127.0.0.1": { proc: ["0100007F", "0000000000000000FFFF00000100007F"], netstat: ["127.0.0.1"], lsof: ["127.0.0.1"] },
  "[::1]": { proc: ["00000000000000000000000001000000"], netstat: ["[::1]"], lsof: ["[::1]"] },
  elsewhere: { proc: ["0100A8C0"], netstat: ["192.168.0.1"], lsof: ["192.168.0.1"] },
};

describe("the listeners that a system reports", () => {
  const socket = fc.record({
    host: fc.constantFrom(...Object.keys(spellings)),
    port: fc.integer({ min: 1, max: 65535 }),
    isOwn: fc.boolean(),
    form: fc.nat(1),
  });

  it("read the same from /proc, netstat and lsof, without connections and other machines' addresses", () => {
    const property = fc.property(fc.array(socket), (sockets) => {
      const lines = (tool: string, write) =>
        sockets
          .map(({ host, port, isOwn, form }) => write(spellings[host][tool].at(-form), port, isOwn ? 71 : 7))
          .join("");
      const proc = lines("proc", (at, port, id) =>
        ["0A", "01"]
          .map(
            (state) =>
              `   0: ${at}:${hex(port)} 00000000:0000 ${state} 00000000:00000000 00:00000000 00000000  1000        0 ${id} 1\n`,
          )
          .join(""),
      );
      const netstat = lines(
        "netstat",
        (at, port, id) =>
          `  TCP    ${at}:${port}    0.0.0.0:0     ABHÖREN    ${id}\r\n  TCP    ${at}:${port}    127.0.0.1:50   HERGESTELLT    ${id}\r\n`,
      );
      const lsof = lines("lsof", (at, port, id) => `p${id}\nf23\nn${at}:${port}\n`);

      const expected = sockets.flatMap(({ host, port, isOwn }) => (host === "elsewhere" ? [] : { host, port, isOwn }));
      assert.deepEqual(readProcTable(proc, ["pipe:[7]", "socket:[71]"]), expected);
      assert.deepEqual(readNetstat(netstat, [71]), expected);
      assert.deepEqual(readLsof(lsof, [71]), expected);
    });
    fc.assert(property, { seed: 11, numRuns: 50 });
  });
});

describe("an app's address", () => {
  const own = (host: string, port = 3000) => ({ host, port, isOwn: true });
  const rival = (host: string) => ({ host, port: 3000, isOwn: false });

  it("never has a name that could lead to another process on the same port", () => {
    assert.equal(nameFor(own("*"), [own("*"), { ...rival("*"), port: 3001 }]), "localhost");
    assert.equal(nameFor(own("127.0.0.1"), [rival("[::1]")]), "127.0.0.1");
    assert.equal(nameFor(own("*"), [rival("127.0.0.1")]), undefined);
    assert.equal(nameFor(own("[::1]"), [rival("[::1]")]), undefined);
  });

  it("is read whole from output that arrives in pieces, and only for a port that the app holds", async () => {
    const output = "Proxy to https://localhost:9000/api\nOpen https://127.0.0.1:8443/shop/cart.\n";
    const property = fc.asyncProperty(fc.nat(output.length), async (cut) => {
      const finder = new AddressFinder(20_000);
      for (const piece of [output.slice(0, cut), output.slice(cut)]) finder.read(piece);
      const listeners = [{ ...rival("*"), port: 9000 }, own("*", 8443)];
      assert.equal(await finder.choose(listeners), "https://localhost:8443/shop/cart");
    });
    await fc.assert(property, { seed: 11 });
  });
});
