import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import type { BoardStore } from "../../../src/runtime/ports";
import { createBoardStore } from "../../../src/store/board-store";
import { aHold, scratch, until } from "../../support";
import { aStoredBoard } from "../../support/store";

describe("a board whose owner can lose its window", () => {
  let location: { folder: string; storage: string };
  let stores: BoardStore[];
  beforeEach(() => {
    location = { folder: scratch(), storage: scratch() };
    stores = [];
  });
  afterEach(() => Promise.all(stores.map((store) => store.close())));

  const inFolder = (name: string) => join(location.folder, ".jidoka", name);
  const ownerFile = () => JSON.parse(readFileSync(inFolder("owner.json"), "utf8"));
  const isAsked = () => existsSync(inFolder("owner.question"));

  /** An extension host. While it is disconnected, what it sends to its window waits, as in the editor. */
  async function aHost() {
    let outage: ReturnType<typeof aHold<void>> | undefined;
    let roundTrips = 0;
    const reachWindow = async () => {
      roundTrips++;
      await outage?.promise;
    };
    const store = createBoardStore({ ...location, reachWindow });
    stores.push(store);
    const host = {
      store,
      state: await store.open(),
      roundTrips: () => roundTrips,
      disconnect: () => void (outage = aHold()),
      reconnect: () => outage?.release(),
    };
    store.onChange((state) => (host.state = state));
    return host;
  }

  async function anOwner() {
    const host = await aHost();
    await host.store.save(aStoredBoard(3));
    return host;
  }

  it("opens writable after reloads in a row, and goes back to no host until that has a window again", async () => {
    const [first, second] = [await anOwner(), await aHost()];
    first.disconnect();
    second.disconnect();
    const third = await aHost();
    assert.deepEqual(third.state, { board: aStoredBoard(3), owned: true, notice: undefined });
    await assert.rejects(first.store.save(aStoredBoard(1)), /open in another window/);

    await third.store.close();
    await until(() => /has closed/.test(first.state.notice));
    assert.deepEqual(
      [first.state.owned, second.state.owned, existsSync(inFolder("owner.json"))],
      [false, false, false],
    );
    first.reconnect();
    await until(() => first.state.owned);
    assert.equal(second.state.owned, false);
  });

  it("passes to a window that was already open, and stays there when the connection comes back", async () => {
    const [first, second] = [await anOwner(), await aHost()];
    first.disconnect();
    await until(() => second.state.owned && !first.state.owned);
    first.reconnect();
    const before = second.roundTrips();
    await until(() => second.roundTrips() > before);
    assert.match(first.state.notice, /open in another window, so it is read-only/);
    await second.store.save(aStoredBoard(4));
    await until(() => first.state.board.tasks.length === 4);
    assert.equal((await first.store.takeOver()).owned, true);
  });

  it("is run by a silent owner until someone takes it, and is its own again when its window is back", async () => {
    const owner = await anOwner();
    owner.disconnect();
    writeFileSync(inFolder("owner.question"), "");
    await until(() => ownerFile().window === "silent");
    await owner.store.save(aStoredBoard(4));
    owner.reconnect();
    await until(() => ownerFile().window === "open");
    assert.deepEqual([(await aHost()).state.owned, owner.state.owned], [false, true]);
  });

  it("stays with a window that is busy for a moment, which is checked only when another asks", async () => {
    const owner = await anOwner();
    owner.disconnect();
    writeFileSync(inFolder("board.json"), JSON.stringify(aStoredBoard(4)));
    await until(() => owner.state.board.tasks.length === 4);
    assert.equal(owner.roundTrips(), 0);

    const opening = aHost();
    await until(() => owner.roundTrips() === 1 && isAsked());
    setTimeout(owner.reconnect, 1000);
    assert.match((await opening).state.notice, /open in another window, so it is read-only/);
    await owner.store.save(aStoredBoard(5));
  });

  const others = { "an older release": { host: hostname() }, "another machine": { host: "far", window: "silent" } };
  for (const [name, fields] of Object.entries(others)) {
    it(`is left with an owner of ${name}, and says that it cannot be asked`, async () => {
      await (await anOwner()).store.close();
      const owner = { id: "other", pid: process.pid, since: Date.now(), ...fields };
      writeFileSync(inFolder("owner.json"), JSON.stringify(owner));
      const { state, store } = await aHost();
      assert.deepEqual([state.owned, isAsked()], [false, false]);
      assert.match(state.notice, /cannot be asked\. Take it over/);
      assert.equal((await store.takeOver()).owned, true);
    });
  }
});
