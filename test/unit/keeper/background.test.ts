import assert from "node:assert/strict";
import { mock } from "node:test";
import fc from "fast-check";
import { buttonsFor } from "../../../src/editor/attention/buttons";
import { answerRequest } from "../../../src/engine/sessions/actions";
import { isBusy } from "../../../src/engine/sessions/messages";
import { BackgroundWait, patienceMinutes } from "../../../src/keeper/session/background-wait";
import { neverEnds } from "../../../src/keeper/session/never-ends";
import { Outbox } from "../../../src/keeper/session/outbox";
import { Turn } from "../../../src/keeper/session/turn";
import { needsPerson } from "../../../src/model/task";
import { aBoard } from "../../support/scenario";

describe("a command in the background", () => {
  const endless = ["npm run dev", "PORT=3000 pnpm dev -- --host", "cd web && npm start >log 2>&1", "npx vite --port 1"];
  endless.push(
    "node src/server.js",
    "python3 -m http.server",
    "npx tsc -p . --watch",
    "yarn test:watch",
    "tail -f a.log",
  );
  const finite = ["npm test", "npm run build:dev", "npm run dev:migrate", "vite build", "timeout 30 npm run dev", ""];
  finite.push("node test/server.js", "gh pr checks --watch", "jest --watch=false", "tail -f a.log | grep -m1 Ready");

  it("is not waited for if it is a server or a watcher", () => assert.deepEqual(endless.filter(neverEnds), endless));
  it("is waited for in any doubt", () => assert.deepEqual(finite.filter(neverEnds), []));

  it("is judged by the last command of a list", () => {
    const command = fc.constantFrom(...endless, ...finite.filter(Boolean));
    const joined = fc.property(command, fc.constantFrom(" && ", "; ", " & ", "\n"), command, (first, between, last) =>
      assert.equal(neverEnds(first + between + last), neverEnds(last)),
    );
    fc.assert(joined, { seed: 1 });
  });
});

describe("a turn that waits for background work", () => {
  beforeEach(() => mock.timers.enable({ apis: ["setTimeout", "Date"] }));
  afterEach(() => mock.timers.reset());

  function waiting() {
    const board = aBoard().add("build").agentWorks("W1");
    const notices: string[] = [];
    const wait = new BackgroundWait(
      new Turn((signal) => notices.push(...board.says("W1", signal).notices)),
      new Outbox(),
    );
    const stop = { hook_event_name: "Stop", background_tasks: [{ id: "a", type: "shell", command: "./run" }] } as const;
    const pass = (minutes: number) => {
      mock.timers.tick(minutes * 60_000);
      mock.timers.tick(1000);
    };
    wait.begin(stop);
    return { board, notices, wait, stop, pass };
  }

  it("calls the person once when nothing has happened for long, with a way on", () => {
    const { board, notices, pass } = waiting();
    pass(patienceMinutes - 1);
    assert.deepEqual([board.state("W1"), isBusy(board.task("W1")), notices], ["working", true, []]);
    pass(1);
    pass(600);
    assert.deepEqual(notices, ["W1 is still waiting for its background work: ./run"]);
    assert.ok(needsPerson(board.task("W1")));
    const [{ title, argument }] = buttonsFor("waiting", board.task("W1"));
    assert.equal(title, "Stop waiting");
    assert.equal(board.do(answerRequest, { task: "W1", ...argument }).effectsOf("answer")[0].answer.allow, true);
  });

  it("has patience with subagents that are at work", () => {
    const { notices, wait, pass } = waiting();
    for (let round = 0; round < 3; round++) {
      pass(patienceMinutes - 1);
      wait.renew();
    }
    assert.deepEqual(notices, []);
  });

  it("is not kept silent by work that wakes the agent now and then", () => {
    const { notices, wait, stop, pass } = waiting();
    for (let minute = 0; minute < patienceMinutes + 2; minute++) {
      pass(1);
      wait.begin(stop);
    }
    assert.equal(notices.length, 1);
  });
});
