import assert from "node:assert/strict";
import { firstPrompt } from "../../../src/engine/prompts/session";
import { outboxOf } from "../../../src/engine/sessions/messages";
import { columnsWith, configOf, Scenario } from "../../support/scenario";

const building = (changes: Record<string, object>) =>
  new Scenario()
    .configure({ columns: columnsWith(changes) })
    .add("build")
    .agentWorks("W1");

const promptOf = (board: Scenario) =>
  firstPrompt(board.task("W1"), { board: board.board, settings: configOf().settings, folder: "/repo" });

/** The stopped process exits, and the next one works in the conversation `id` until its turn ends. */
const worksIn = (board: Scenario, id: string) =>
  board.agentExits("W1").says("W1", { type: "launched", pid: 8 }, { type: "conversation", id }).turnEnds("W1");

describe("a column with a session of its own", () => {
  it("lets the turn end, and opens a new conversation with its auto-command and nothing that was said", () => {
    const board = building({ check: { session: "fresh" } }).move("W1", "check");
    assert.deepEqual([board.processes, outboxOf(board.task("W1"))], [[], []]);
    board.says("W1", { type: "turnEnded", outcome: "done", message: "It is perfect." });
    assert.deepEqual(board.processes, ["stop W1"]);
    assert.deepEqual(board.agentExits("W1").processes, ["launch W1"]);
    assert.equal(board.task("W1").session.conversation, undefined);
    assert.match(promptOf(board), /Review A task\.$/);
    assert.doesNotMatch(promptOf(board), /perfect/);
  });

  it("goes on with a fresh conversation in the next column, and resumes the earlier one after a separate one", () => {
    for (const [session, after] of [
      ["fresh", "review"],
      ["separate", "talk-W1"],
    ]) {
      const board = building({ check: { session } }).turnEnds("W1").move("W1", "check");
      worksIn(board, "review").move("W1", "build");
      assert.equal(board.task("W1").session.conversation, after);
    }
  });

  it("keeps the first conversation through several separate ones and a column with no agent", () => {
    const board = building({ check: { session: "separate" }, plan: { session: "separate" } }).turnEnds("W1");
    worksIn(board.move("W1", "check"), "review");
    worksIn(board.move("W1", "plan"), "second plan");
    board.move("W1", "hold").agentExits("W1").move("W1", "build");
    assert.deepEqual([board.processes, board.task("W1").session.conversation], [["launch W1"], "talk-W1"]);
  });

  it("changes nothing if the card leaves again before the turn has ended", () => {
    const board = building({ check: { session: "fresh" } })
      .move("W1", "check")
      .move("W1", "build");
    assert.deepEqual([board.turnEnds("W1").processes, board.task("W1").session.conversation], [[], "talk-W1"]);
  });

  it("builds an approved plan in the new conversation", () => {
    const board = new Scenario().configure({ columns: columnsWith({ build: { session: "fresh" } }) }).add("plan");
    board.agentWorks("W1").says("W1", { type: "planned", plan: "Three steps", request: "plan" }).agentExits("W1");
    assert.equal(board.task("W1").session.conversation, undefined);
    assert.match(promptOf(board), /Carry it out\.\s+Three steps/);
  });

  it("leaves the work to a slash command that follows", () => {
    const board = building({ check: { session: "fresh", autoCommand: "/review" } })
      .turnEnds("W1")
      .move("W1", "check");
    assert.match(promptOf(board.agentExits("W1")), /The next message has your instruction/);
    assert.deepEqual(board.messages("W1"), ["/review"]);
  });
});

describe("a column's effort", () => {
  it("restarts the agent between turns in the same conversation, and ends with the column", () => {
    const board = building({ check: { effort: "max" } })
      .turnEnds("W1")
      .move("W1", "check");
    const choice = ({ effort, conversation } = board.task("W1").session) => [effort, conversation];
    assert.deepEqual([board.processes, choice()], [["stop W1"], ["max", "talk-W1"]]);
    worksIn(board, "talk-W1").move("W1", "build");
    assert.deepEqual(choice(), [undefined, "talk-W1"]);
  });
});
