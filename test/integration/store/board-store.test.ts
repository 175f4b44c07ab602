import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import type { BoardStore, StoreState } from "../../../src/runtime/ports";
import { createBoardStore } from "../../../src/store/board-store";
import { aRepo, scratch, until, writeFiles } from "../../support";
import { aStoredBoard, aStoredTask, aWindowProcess } from "../../support/store";

describe("the board's store", () => {
  let location: { folder: string; storage: string };
  let stores: BoardStore[];
  beforeEach(() => {
    location = { folder: scratch(), storage: join(scratch(), "storage") };
    stores = [];
  });
  afterEach(() => Promise.all(stores.map((store) => store.close())));

  const inFolder = (name = "") => join(location.folder, ".jidoka", name);
  const fileText = () => readFileSync(inFolder("board.json"), "utf8");
  const edit = (content: string | Uint8Array) => writeFiles(inFolder(), { "board.json": content });
  const keptFiles = () =>
    readdirSync(inFolder())
      .filter((name) => /^board\.\d.*\.json$/.test(name))
      .map((name) => readFileSync(inFolder(name), "utf8"));

  async function aWindow() {
    const store = createBoardStore(location);
    stores.push(store);
    const window = { store, state: await store.open(), changes: [] as StoreState[] };
    store.onChange((state) => {
      window.state = state;
      window.changes.push(state);
    });
    return window;
  }

  async function anOwner(board = aStoredBoard(3)) {
    const window = await aWindow();
    await window.store.save(board);
    return window;
  }

  const aClosedBoard = async (board?) => (await anOwner(board)).store.close();

  it("leaves a folder with no board untouched", async () => {
    const { store, state } = await aWindow();
    await store.close();
    assert.deepEqual([state.board.tasks, state.owned, readdirSync(location.folder)], [[], true, []]);
    assert.ok(!existsSync(location.storage));
  });

  it("opens as it was saved, with nothing to report", async () => {
    await aClosedBoard();
    assert.deepEqual((await aWindow()).state, { board: aStoredBoard(3), owned: true, notice: undefined });
  });

  it("ends with the last of many saves at once", async () => {
    const { store, changes } = await aWindow();
    await Promise.all(Array.from({ length: 50 }, (_, index) => store.save(aStoredBoard(index + 1))));
    assert.deepEqual([JSON.parse(fileText()).tasks.length, changes], [50, []]);
  });

  it("leaves git status clean, and loses nothing to git clean", async () => {
    const repo = aRepo();
    location.folder = repo.path;
    await aClosedBoard();
    assert.equal(repo.git("status", "--porcelain"), "");
    repo.git("clean", "-xfd");
    const window = await aWindow();
    assert.deepEqual(window.state.board, aStoredBoard(3));
    assert.match(window.state.notice, /was missing/);

    repo.git("clean", "-xfd");
    await until(() => JSON.parse(fileText()).tasks.length === 3);
    assert.equal(repo.git("status", "--porcelain"), "");
    edit(fileText().replace("Task 1", "Still followed"));
    await until(() => window.state.board.tasks[0].title === "Still followed");
  });

  it("holds every acknowledged save after a crash in the middle of saving", async () => {
    const script = "await store.open(); for (let n = 1; ; n++) { await store.save(aStoredBoard(n)); console.log(n); }";
    const window = await aWindowProcess(location, script);
    await until(() => window.output().includes("\n20\n"));
    await window.crash();
    const { state } = await aWindow();
    assert.ok(state.board.tasks.length >= Number(window.output().trim().split("\n").at(-1)));
    assert.deepEqual([state.owned, state.notice], [true, undefined]);
    assert.deepEqual(readdirSync(inFolder()).sort(), [".gitignore", "board.json", "owner.json"]);
  });

  it("saves the board when its copy cannot be written", async () => {
    writeFileSync(location.storage, "a file in the folder's place");
    await aClosedBoard();
    assert.deepEqual((await aWindow()).state.board, aStoredBoard(3));
  });

  describe("with a bad file", () => {
    const damages: Record<string, (text: string) => string> = {
      "cut short": (text) => text.slice(0, text.length / 2),
      empty: () => "",
      "all zeros": (text) => "\0".repeat(text.length),
      "full of conflict markers": (text) => `<<<<<<< HEAD\n${text}=======\n>>>>>>> other\n`,
      "some other JSON": () => "[1, 2]",
    };
    for (const [name, damage] of Object.entries(damages)) {
      it(`opens from the copy and keeps the file when it is ${name}`, async () => {
        await aClosedBoard();
        const bad = damage(fileText());
        edit(bad);
        const { state } = await aWindow();
        assert.deepEqual([state.board, keptFiles(), JSON.parse(fileText())], [aStoredBoard(3), [bad], aStoredBoard(3)]);
        assert.match(state.notice, /comes from its copy\. The file as it was is kept as \.jidoka\/board\.\d/);
      });
    }

    it("does not guess at a file in a foreign code page", async () => {
      await aClosedBoard();
      edit(Buffer.from(fileText().replace("Task 1", "\xc7\xe0\xe4\xe0\xf7\xe0"), "latin1"));
      const { state } = await aWindow();
      assert.deepEqual([state.board, keptFiles().length], [aStoredBoard(3), 1]);
      assert.match(state.notice, /not valid UTF-8/);
    });

    it("shows what is left of a cut file that has no copy", async () => {
      await aClosedBoard();
      rmSync(location.storage, { recursive: true });
      edit(fileText().split("\n").slice(0, 3).join("\n"));
      const { state } = await aWindow();
      assert.deepEqual([state.board.tasks, keptFiles().length], [aStoredBoard(2).tasks, 1]);
    });

    it("takes an unknown state value from the copy and the rest from the file", async () => {
      const session = { agent: "claude", mode: "plan", state: "suspended", conversation: "c1" } as const;
      await aClosedBoard({ ...aStoredBoard(1), tasks: [aStoredTask(1, { session })] });
      const bad = fileText().replace("suspended", "hibernating").replace("Task 1", "Edited");
      edit(bad);
      const { state } = await aWindow();
      assert.deepEqual([state.board.tasks, keptFiles()], [[aStoredTask(1, { session, title: "Edited" })], [bad]]);
      assert.match(state.notice, /tasks\[0\]\.session/);
    });

    it("shows a newer release's board and never writes over it", async () => {
      await aClosedBoard();
      const newer = fileText().replace('"version":1', '"version":99');
      edit(newer);
      const { store, state } = await aWindow();
      assert.deepEqual([state.owned, state.board.tasks.length], [false, 3]);
      await assert.rejects(store.save(aStoredBoard(1)), /newer release \(format 99\)/);
      await assert.rejects(store.takeOver(), /newer release/);
      assert.equal(fileText(), newer);
    });

    it("does not write over a newer release's board that appears between two saves", async () => {
      const { store } = await anOwner();
      edit('{"version":2,"cards":[]}');
      await assert.rejects(store.save(aStoredBoard(4)), /newer release/);
      assert.equal(fileText(), '{"version":2,"cards":[]}');
    });

    it("is read-only, and says why, where the file cannot be read at all", async () => {
      mkdirSync(inFolder("board.json"), { recursive: true });
      const { state } = await aWindow();
      assert.equal(state.owned, false);
      assert.match(state.notice, /EISDIR/);
    });
  });

  describe("edited by hand", () => {
    it("reads UTF-16 with comments, CRLF and a trailing comma", async () => {
      const text = `\ufeff// Ours\r\n{ "version": 1, "tasks": [\r\n${JSON.stringify(aStoredTask(1))},\r\n] }`;
      edit(Buffer.from(text, "utf16le"));
      assert.deepEqual((await aWindow()).state, { board: aStoredBoard(1), owned: true, notice: undefined });
    });

    it("takes the edit in, and keeps the identity of the other tasks", async () => {
      const board = aStoredBoard(3);
      const window = await anOwner(board);
      edit(fileText().replace("Task 2", "Edited"));
      await until(() => window.state.board.tasks[1].title === "Edited");
      assert.equal(window.state.board.tasks[0], board.tasks[0]);
    });

    it("leaves a half-finished edit alone until it must save, and then keeps it", async () => {
      const window = await anOwner();
      const unfinished = fileText().replace('"Task 2"', '"Task');
      edit(unfinished);
      assert.match(await until(() => window.state.notice), /not valid JSON at line 3/);
      assert.deepEqual([window.state.board, fileText()], [aStoredBoard(3), unfinished]);
      await window.store.save(aStoredBoard(4));
      assert.deepEqual(keptFiles(), [unfinished]);
    });

    it("is announced, and not written over by a save that was made without it", async () => {
      const window = await anOwner();
      const edited = fileText().replace("Task 2", "Edited");
      edit(edited);
      await assert.rejects(window.store.save(aStoredBoard(4)), /changed elsewhere/);
      assert.deepEqual([window.state.board.tasks[1].title, fileText(), keptFiles()], ["Edited", edited, []]);
    });
  });

  describe("in two windows", () => {
    it("is read-only in the second, which follows the first", async () => {
      const first = await anOwner();
      const second = await aWindow();
      await assert.rejects(second.store.save(aStoredBoard(1)), /open in another window/);
      await first.store.save(aStoredBoard(5));
      await until(() => second.state.board.tasks.length === 5);
      assert.deepEqual([second.state.owned, first.changes], [false, []]);
    });

    it("can be taken over, after which the first cannot save", async () => {
      const first = await anOwner();
      const second = await aWindow();
      await first.store.save(aStoredBoard(4));
      assert.deepEqual(await second.store.takeOver(), { board: aStoredBoard(4), owned: true, notice: undefined });
      await assert.rejects(first.store.save(aStoredBoard(9)), /open in another window/);
      assert.deepEqual([first.state.owned, first.state.board], [false, aStoredBoard(4)]);
      await first.store.close();
      assert.equal((await aWindow()).state.owned, false);
    });

    it("tells an idle window that it was taken over", async () => {
      const first = await anOwner();
      await (await aWindow()).store.takeOver();
      await until(() => !first.state.owned);
    });

    it("passes to the second when the first closes", async () => {
      const first = await anOwner();
      const second = await aWindow();
      await first.store.close();
      await until(() => second.state.owned);
      await second.store.save(aStoredBoard(4));
    });

    it("has one owner when both open at once", async () => {
      await aClosedBoard();
      const windows = await Promise.all([aWindow(), aWindow(), aWindow()]);
      assert.equal(windows.filter(({ state }) => state.owned).length, 1);
    });

    it("shows the first card in a window that opened before there was a board", async () => {
      const second = await aWindow();
      await anOwner();
      await until(() => !second.state.owned && second.state.board.tasks.length === 3);
    });

    it("does not let a window that saw no board write over the one made since", async () => {
      const late = await aWindow();
      edit(JSON.stringify(aStoredBoard(3)));
      await assert.rejects(late.store.save(aStoredBoard(1)), /changed elsewhere/);
      assert.deepEqual([late.state.board, JSON.parse(fileText())], [aStoredBoard(3), aStoredBoard(3)]);
    });

    it("is free after a reboot, even if the owner's process id is in use again", async () => {
      await aClosedBoard();
      writeFileSync(
        inFolder("owner.json"),
        JSON.stringify({ id: "old", pid: process.pid, host: hostname(), since: 1 }),
      );
      assert.equal((await aWindow()).state.owned, true);
    });
  });
});
