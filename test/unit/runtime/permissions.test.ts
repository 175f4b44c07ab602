import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import { findTask } from "../../../src/model/board";
import { openRuntime } from "../../../src/runtime/runtime";
import { scratch, until } from "../../support";
import { columns, configOf } from "../../support/scenario";
import { Simulation } from "../../support/simulation";

describe("Always Allow", () => {
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((runtime) => runtime.close())));

  /** A board with one agent for each list of rules, waiting on a request that offers them. */
  async function asking(offers: (string[] | undefined)[], failure?: Error) {
    const world = new Simulation(scratch());
    const ports = world.ports();
    const answers = [];
    const configWith = (allow) => configOf({ columns, agent: { allow }, worktree: { keepSpare: false } });
    ports.agents.answer = async (_, request, answer) => void answers.push([request, answer.allow]);
    ports.host.updateSetting = async (_, value) => {
      await nextTurn();
      if (failure) throw failure;
      runtime.configure(configWith(value));
    };
    const runtime = await openRuntime(ports, configWith(["Read", "not a rule"]));
    opened.push(runtime);
    for (const rules of offers) {
      const { identifier } = await runtime.operations.createTask({ title: "Ask", column: "build" });
      const [process] = await until(() => [...world.alive].find(([, { task }]) => task === identifier));
      world.say(process, { type: "waiting", request: { id: identifier, kind: "permission", summary: "Bash", rules } });
      await until(() => findTask(runtime.board, identifier).session.request);
    }
    const answer = (task, more = {}) => runtime.operations.answerRequest({ task, allow: true, always: true, ...more });
    return { answer, answers, added: () => runtime.config.settings.agent.allow.slice(2) };
  }

  it("keeps every rule once when two cards are answered together", async () => {
    const { answer, added } = await asking([
      ["Bash(a)", "Bash(b)"],
      ["Bash(b)", "Bash(c)"],
    ]);
    await Promise.all([answer("W1"), answer("W2")]);
    assert.deepEqual(added(), ["Bash(a)", "Bash(b)", "Bash(c)"]);
  });

  it("adds nothing for a denial, a stale answer or a request with no rule", async () => {
    const { answer, added, answers } = await asking([["Bash(a)"], undefined]);
    await assert.rejects(answer("W1", { request: "earlier" }), /no longer waiting/);
    await answer("W1", { allow: false });
    await answer("W2");
    await until(() => answers.length === 2);
    assert.deepEqual(
      [added(), answers],
      [
        [],
        [
          ["W1", false],
          ["W2", true],
        ],
      ],
    );
  });

  it("lets the agent go on, and says why the rule was not kept, if the settings cannot be written", async () => {
    const { answer, answers } = await asking([["Bash(a)"]], new Error("The file has unsaved changes."));
    await assert.rejects(answer("W1"), /W1 was allowed only this once.*Bash\(a\).*unsaved changes/);
    assert.deepEqual(answers, [["W1", true]]);
  });
});
