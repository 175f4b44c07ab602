import assert from "node:assert/strict";
import fc from "fast-check";
import { changesMeasured, worktreeReady } from "../../../src/engine/changes";
import { landed } from "../../../src/engine/changes/landing";
import { setAutopilot } from "../../../src/engine/claims/autopilot";
import { sendMessage, suspendSession } from "../../../src/engine/sessions/actions";
import { hookSends } from "../../../src/engine/sessions/hooks";
import { needsPerson } from "../../../src/model/task";
import { aBoard, slots } from "../../support/scenario";

/** Every slot is held by an idle agent. W1's turn ended first, and each next one a second later. */
function idleAgents(count: number, settings = {}) {
  const board = aBoard(slots(count, settings));
  for (let id = 1; id <= count; id++) board.add("build").agentWorks(`W${id}`).after(1).turnEnds(`W${id}`);
  return board;
}

const lastNote = (board, task) => board.task(task).history.at(-1).text;

describe("An idle agent", () => {
  it("gives its slot to a waiting task once its time has run out, and says why", () => {
    const board = idleAgents(1).add("build");
    assert.deepEqual(board.after(119).processes, []);
    assert.deepEqual(board.after(1).processes, ["stop W1"]);
    assert.equal(lastNote(board, "W1"), "Suspended the session to free its slot for W2: it had been idle for 2 min.");
    assert.deepEqual([board.agentExits("W1").processes, board.state("W1")], [["launch W2"], "suspended"]);
  });

  it("stays while nobody waits, and then as many yield as are waited for, longest idle first", () => {
    const board = idleAgents(3).do(sendMessage, { task: "W1", text: "More" }).after(1).turnEnds("W1");
    assert.deepEqual(board.after(600).processes, []);
    assert.deepEqual(board.add("build").processes, ["stop W2"]);
    assert.deepEqual(board.add("build").processes, ["stop W3"]);
    assert.deepEqual(board.agentExits("W2").agentExits("W3").after(600).state("W1"), "idle");
  });

  it("yields at once when its work has landed, unless it has had a turn since or the time is 0", () => {
    const land = (board) =>
      board
        .do(worktreeReady, { task: "W1", worktree: { branch: "w1", base: "main", path: "/w1", cwd: "/w1" } })
        .do(changesMeasured, { task: "W1", changes: { tree: "t", files: 1, added: 1, removed: 0 } })
        .do(landed, { task: "W1", moved: { tree: "t", from: "a", to: "b" } });
    const board = land(idleAgents(1).add("build"));
    assert.deepEqual(board.processes, ["stop W1"]);
    assert.match(lastNote(board, "W1"), /its work has landed/);

    const askedMore = land(idleAgents(1)).do(sendMessage, { task: "W1", text: "More" }).after(1).turnEnds("W1");
    assert.deepEqual(askedMore.add("build").processes, []);
    assert.equal(
      land(idleAgents(1, { yieldSeconds: 0 }).add("build"))
        .after(86_400)
        .state("W1"),
      "idle",
    );
  });

  for (const column of ["build", "check"]) {
    const resting = (...signals) =>
      aBoard(slots(1))
        .add("build")
        .agentWorks("W1")
        .says("W1", ...signals)
        .move("W1", column, { by: "board" })
        .turnEnds("W1");

    it(`stays in ${column} if its state is only estimated`, () => {
      assert.equal(resting({ type: "launched", pid: 7, estimated: true }).add("build").after(600).state("W1"), "idle");
    });

    for (const by of ["draft", "dialog", "background"]) {
      it(`stays in ${column} for as long as it has a ${by}`, () => {
        const board = resting({ type: "occupied", by }).add("build").after(600);
        assert.equal(board.state("W1"), "idle");
        board.says("W1", { type: "occupied" });
        if (column === "build") assert.deepEqual(board.after(119).processes, []);
        assert.deepEqual((column === "build" ? board.after(1) : board).processes, ["stop W1"]);
      });
    }
  }

  it("is passed over for the next if the person starts to type as it is asked", () => {
    const board = Object.assign(idleAgents(2).after(600), { holdYields: true }).add("build");
    assert.deepEqual(
      board.askedToYield.map(({ identifier }) => identifier),
      ["W1"],
    );
    assert.deepEqual(board.says("W1", { type: "occupied", by: "draft" }).processes, []);
    assert.deepEqual(
      board.askedToYield.map(({ identifier }) => identifier),
      ["W2"],
    );
  });

  it("keeps its slot and is resumed if a message crosses its yield", () => {
    const board = Object.assign(idleAgents(1).after(600), { holdYields: true }).add("build");
    board.do(sendMessage, { task: "W1", text: "Wait" }).says("W1", { type: "yielded" });
    assert.deepEqual([board.agentExits("W1").processes, board.messages("W1")], [["launch W1"], ["Wait"]]);
  });

  for (const [cause, wake] of Object.entries({
    "a person's message": (board) => board.do(sendMessage, { task: "W1", text: "More" }),
    "a hook's message": (board) => board.do(hookSends, { task: "W1", template: "More" }),
    "a move": (board) => board.move("W1", "check"),
  })) {
    it(`is resumed in its conversation by ${cause}`, () => {
      const board = wake(idleAgents(1).add("build").after(120).agentExits("W1").agentWorks("W2"));
      assert.deepEqual(board.agentExits("W2").processes, ["launch W1"]);
      assert.equal(board.task("W1").session?.conversation, "talk-W1");
    });
  }

  it("is not woken once the person or a column has suspended it too", () => {
    for (const suspend of [(board) => board.do(suspendSession, { task: "W1" }), (board) => board.move("W1", "done")]) {
      const board = suspend(idleAgents(1).add("build").after(120).agentExits("W1"));
      assert.equal(board.do(hookSends, { task: "W1", template: "More" }).state("W1"), "suspended");
    }
  });

  it("does not hold up Autopilot", () => {
    const board = idleAgents(1).add("ready", "ready").do(setAutopilot, { on: true });
    assert.deepEqual(board.after(119).cardsIn("ready"), ["W2", "W3"]);
    assert.deepEqual(board.after(1).cardsIn("ready"), ["W3"]);
    assert.deepEqual(board.hooksEnd("W2").processes, ["stop W1"]);
  });

  it("does not count against a move where overflow is rejected", () => {
    const board = idleAgents(1, { queueOverflow: "reject" }).add("todo", "todo");
    assert.equal(board.move("W2", "build").outcome?.moved, false);
    assert.deepEqual(board.after(120).move("W2", "build").processes, ["stop W1"]);
    assert.equal(board.move("W3", "build").outcome?.moved, false);
  });

  it("keeps its card's call for the person if it stopped short of a claimed task", () => {
    const board = aBoard(slots(1)).add("ready").do(setAutopilot, { on: true, limit: 1 }).hooksEnd("W1");
    board.agentWorks("W1").turnEnds("W1").add("build").after(600);
    assert.deepEqual(board.agentExits("W1").processes, ["launch W2"]);
    assert.equal(needsPerson(board.task("W1")), "has stopped without saying that it is complete");
  });

  it("yields neither early, nor when occupied, nor for nobody, nor late, whatever happens", () => {
    const task = fc.constantFrom("W1", "W2", "W3", "W4", "W5");
    const act = fc.constantFrom("start", "start", "end", "end", "send", "draft", "clear", "wait");
    let yields = 0;
    fc.assert(
      fc.property(fc.array(fc.tuple(act, task, fc.nat(90)), { maxLength: 60, size: "max" }), (script) => {
        const board = aBoard(slots(2)).add("todo", "todo", "todo", "todo", "todo");
        const [since, drafts] = [new Map<string, number>(), new Set<string>()];
        const inState = (state) => board.board.tasks.filter(({ session }) => session?.state === state);
        const isDue = ({ identifier }) => !drafts.has(identifier) && board.now - since.get(identifier) >= 120_000;
        for (const [action, id, seconds] of script) {
          const state = board.state(id);
          if (action === "start") board.move(id, "build");
          if (action === "send") board.do(sendMessage, { task: id, text: "More" });
          if (action === "wait") board.after(seconds * 2);
          if (action === "end" && /working|idle/.test(state)) since.set(id, board.turnEnds(id).now);
          if (action === "draft" && state === "idle" && drafts.add(id))
            board.says(id, { type: "occupied", by: "draft" });
          if (action === "clear" && drafts.delete(id)) since.set(id, board.says(id, { type: "occupied" }).now);

          const leaving = inState("suspended").filter(({ session }) => session?.process);
          assert.ok(leaving.length <= inState("queued").length && leaving.every(isDue));
          yields += leaving.length;
          for (const { identifier } of leaving) board.agentExits(identifier);
          for (const { identifier } of inState("starting")) board.agentWorks(identifier);
          const overdue = inState("idle").filter((one) => isDue(one) && one.messages.length === 0);
          assert.ok(inState("queued").length === 0 || overdue.length === 0);
        }
      }),
      { seed: 11, numRuns: 200 },
    );
    assert.ok(yields > 20, `only ${yields} yields`);
  });
});
