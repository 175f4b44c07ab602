import assert from "node:assert/strict";
import { retryTask } from "../../../src/engine/moves/retry";
import { restartSession, resumeSession, sendMessage, suspendSession } from "../../../src/engine/sessions/actions";
import { hasLostConversation } from "../../../src/engine/sessions/lost";
import { outboxOf } from "../../../src/engine/sessions/messages";
import { processLost } from "../../../src/engine/sessions/signals";
import { conversationGone } from "../../../src/model/signal";
import { aBoard, type Scenario } from "../../support/scenario";

const task = "W1";

function resuming() {
  const board = aBoard().add("build").agentWorks(task).turnEnds(task, "Half of it is built.");
  board.do(suspendSession, { task }).agentExits(task);
  return board.do(sendMessage, { task, text: "First" }).do(sendMessage, { task, text: "Second" });
}

const exits = (code: number) => (board: Scenario) =>
  board.says(task, { type: "launched", pid: 8 }, { type: "exited", code, stopped: false, reason: conversationGone });

const losses = {
  "exits with an error": exits(1),
  "exits with 0": exits(0),
  "is never started": (board: Scenario) =>
    board.do(processLost, { process: board.task(task).session.process.id, reason: conversationGone }),
};

const waysOn = {
  Retry: (board: Scenario) => board.do(retryTask, { task }),
  Resume: (board: Scenario) => board.do(resumeSession, { task }),
  Restart: (board: Scenario) => board.do(restartSession, { task, fresh: true }),
  "a message": (board: Scenario) => board.do(sendMessage, { task, text: "Third" }),
  "a move": (board: Scenario) => board.move(task, "check"),
};

describe("A resume whose conversation is gone", () => {
  for (const [how, lose] of Object.entries(losses)) {
    it(`calls the person, frees the slot and keeps the messages, when the CLI ${how}`, () => {
      const board = lose(resuming());
      assert.ok(hasLostConversation(board.task(task)));
      assert.deepEqual([board.notices.length, board.processes, board.task(task).slot], [1, [], undefined]);
      assert.deepEqual(board.messages(task), ["First", "Second"]);
    });
  }

  for (const [way, goOn] of Object.entries(waysOn)) {
    it(`begins a new one with a hand-over after ${way}`, () => {
      const board = goOn(exits(1)(resuming()));
      const { session, messages, error } = board.task(task);
      assert.deepEqual([board.processes, session.conversation, error], [["launch W1"], undefined, undefined]);
      assert.deepEqual(session.handover, { from: "claude", lastMessage: "Half of it is built." });
      assert.equal(messages.find(({ id }) => id === session.opening).text, "First");
      assert.equal(outboxOf(board.task(task))[0].text, "Second");
    });
  }
});
