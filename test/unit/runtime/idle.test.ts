import assert from "node:assert/strict";
import { mock } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { agentStateOf } from "../../../src/model/task";
import { openRuntime } from "../../../src/runtime/runtime";
import { scratch } from "../../support";
import { columns, configOf, slots } from "../../support/scenario";
import { Yielding } from "./yielding";

describe("An agent's idle time", () => {
  beforeEach(() => mock.timers.enable({ apis: ["setTimeout", "Date"], now: 1_000_000 }));
  afterEach(() => mock.timers.reset());

  it("runs on through a reload, and ends with no other event", async () => {
    const world = new Yielding(scratch());
    const config = configOf({ columns, ...slots(1), worktree: { keepSpare: false } });
    let runtime = await openRuntime(world.ports(), config);
    const reaches = async (states: string) => {
      while (runtime.board.tasks.map(agentStateOf).join() !== states) await nextTurn();
    };
    for (const title of ["Idle", "Waiting"]) await runtime.operations.createTask({ title, column: "build" });
    await reaches("working,queued");
    for (const id of world.alive.keys()) world.endTurn(id);
    await reaches("idle,queued");

    mock.timers.tick(100_000);
    await runtime.close();
    runtime = await openRuntime(world.ports(), config);
    await runtime.operations.createTask({ title: "Later", column: "todo" });
    await reaches("idle,queued,none");
    mock.timers.tick(20_000);
    await reaches("suspended,working,none");
    assert.match(runtime.board.tasks[0].history.at(-1).text, /for W2: it had been idle for 2 min/);
    await runtime.close();
  });
});
