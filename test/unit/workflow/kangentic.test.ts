import assert from "node:assert/strict";
import fc from "fast-check";
import { fromKangentic } from "../../../src/editor/workflow/kangentic/convert";
import { parseConfig } from "../../../src/model/config";
import { presets } from "../../../src/model/presets";

const nothing = { columns: [], transitions: [], hooks: {}, gates: {} };

function imported(file, present = nothing) {
  const { workflow, leftOut } = fromKangentic(file, "kangentic.json", present);
  assert.equal(parseConfig(workflow).problems, undefined);
  return { ...JSON.parse(JSON.stringify(workflow)), leftOut };
}

describe("importing a kangentic.json", () => {
  it("reads columns in both the old and the new words, with no actions", () => {
    const { columns, leftOut } = imported({
      columns: [
        { name: "Inbox", role: "Backlog", color: "#6b7280", permissionMode: null },
        { name: "Later", autoSpawn: false },
        { name: "Plan", permissionStrategy: "plan", planExitTarget: "build", icon: "map", modelOverride: "opus" },
        { name: "Build", permissionMode: "bypassPermissions", autoCommand: "Do {{task_xml}}", color: "#F97316" },
        { name: "QA", autoSpawn: false, icon: "flask-conical" },
        { name: "Polish" },
        { name: "Shipped", role: "done" },
      ],
    });
    assert.deepEqual(leftOut, []);
    assert.deepEqual(
      columns.map(({ name: _name, ...rest }) => rest),
      [
        { id: "inbox", role: "backlog", color: "gray" },
        { id: "later", role: "backlog" },
        { id: "plan", role: "doing", icon: "map", permissionMode: "plan", model: "opus", planExitTarget: "build" },
        {
          id: "build",
          role: "doing",
          color: "orange",
          permissionMode: "bypass",
          autoCommand: "Do {{title}}{{description}}",
        },
        { id: "qa", role: "review", icon: "beaker", autoSpawn: false },
        { id: "polish", role: "review" },
        { id: "shipped", role: "done" },
      ],
    );
  });

  it("carries over a column's description, effort and session, and says where it cannot", () => {
    const isolated = { sessionTarget: "isolated" };
    const { columns, leftOut } = imported({
      columns: [
        {
          name: "Build",
          description: "Writes it.",
          effortOverride: "XHigh",
          handoffContext: true,
          sessionTarget: "main",
        },
        { name: "Review", ...isolated, autoCommand: "/review {{baseBranch}}", autoCommandMode: "deferred" },
        { name: "Polish", sessionSpawnStrategy: "always_spawn_new", effortOverride: "ultra" },
        { name: "Docs", ...isolated, sessionSpawnStrategy: "create_or_resume" },
      ],
    });
    assert.deepEqual(
      columns.map(({ id: _id, name: _name, role: _role, ...rest }) => rest),
      [
        { description: "Writes it.", effort: "xhigh" },
        { session: "separate", autoCommand: "/review {{baseBranch}}" },
        { session: "fresh" },
        { session: "separate" },
      ],
    );
    assert.deepEqual(leftOut, [
      'Column "Polish": the effort ultra',
      'Column "Docs": its own session starts anew at each arrival, and is not resumed',
    ]);
  });

  it("keeps the ids of the board's like columns, so that cards stay in them", () => {
    const columns = [{ name: "To Do", role: "todo" }, { name: "executing" }, { name: "Finished", role: "done" }];
    const result = imported({ columns }, { ...nothing, columns: presets.plan.columns });
    assert.deepEqual(
      result.columns.map(({ id }) => id),
      ["backlog", "executing", "done"],
    );
  });

  it("turns actions into named hooks without replacing one of the same name", () => {
    const mine = { type: "play-sound" };
    const { hooks, transitions } = imported(
      {
        columns: [{ name: "Build" }],
        actions: [
          { name: "Lint", type: "run_script", config: { script: "npm run lint", workingDir: "worktree" } },
          { name: "Start", type: "spawn_agent", config: { promptTemplate: "{{task_xml}}{{attachments}}" } },
        ],
        transitions: [{ from: "*", to: "Build", actions: ["Lint", "Start"] }],
      },
      { ...nothing, hooks: { Lint: mine } },
    );
    assert.deepEqual(transitions, [{ from: "*", to: "build", hooks: ["Lint 2", "Start"] }]);
    assert.deepEqual(hooks, {
      Lint: mine,
      "Lint 2": { type: "script", command: "npm run lint" },
      Start: { type: "spawn-agent", prompt: "{{title}}{{description}}{{attachments}}", when: "no-session" },
    });
  });

  it("turns a column's automations into its hooks and a transition out of it", () => {
    const onEnter = [{ name: "Check", type: "run_script", script: "make", timeoutMinutes: 2 }];
    const onExit = [{ type: "webhook", url: "https://example.com", body: "" }];
    const { columns, transitions } = imported({ columns: [{ name: "Build", automations: { onEnter, onExit } }] });
    assert.deepEqual(columns[0].hooks, [{ type: "script", command: "make", name: "Check", timeout: 120 }]);
    assert.deepEqual(transitions, [
      { from: "build", to: "*", hooks: [{ type: "webhook", url: "https://example.com" }] },
    ]);
  });

  it("lists whatever it could not carry over", () => {
    const { leftOut } = imported({
      _modifiedBy: "someone",
      shortcuts: [{ label: "Open" }],
      columns: [
        { name: "Old", archived: true },
        { name: "Build", maxAgents: 1, icon: "cat", permissionMode: "dontAsk", planExitTarget: "Old" },
        { name: "Ship", autoCommand: "/ship {{prNumber}}", automations: { onTurnEnd: [{ type: "move_to_column" }] } },
      ],
      actions: [
        { name: "Tell", type: "notify" },
        { name: "Blank", type: "run_script", config: { workingDir: "project" } },
      ],
      transitions: [{ from: "Old", to: "Build", actions: ["Tell"] }],
    });
    assert.deepEqual(leftOut, [
      "The board: shortcuts",
      'Column "Old": it is archived',
      'Column "Build": there is no column "Old"',
      'Column "Build": maxAgents',
      'Column "Build": the icon cat',
      'Column "Build": the permission mode dontAsk',
      'Automations of "Ship": onTurnEnd',
      'Column "Ship": {{prNumber}} is not filled in',
      'Action "Tell": Jidoka has no hook like notify',
      'Action "Blank": workingDir',
      'Action "Blank": command: Invalid input: expected string, received undefined',
      'Transition Old → Build: there is no column "Old"',
      'Transition Old → Build: the action "Tell"',
    ]);
  });

  it("says what is wrong with a file of another kind", () => {
    assert.throws(() => imported({ name: "package" }), /kangentic\.json is not a Kangentic workflow: columns/);
  });

  it("gives valid settings for any names and references", () => {
    const name = fc.constantFrom("A", "a", "Done", "next", "*", "日本", "!", "constructor");
    const type = fc.constantFrom("run_script", "webhook", "kill_session", "spawn_agent", "other");
    const config = fc.dictionary(fc.constantFrom("script", "url", "headers", "promptTemplate"), fc.jsonValue());
    const file = fc.record({
      columns: fc.array(fc.record({ name, role: name, planExitTarget: name, color: fc.string() }), { minLength: 1 }),
      actions: fc.array(fc.record({ name, type, config })),
      transitions: fc.array(fc.record({ from: name, to: name, actions: fc.array(name) })),
    });
    fc.assert(
      fc.property(file, (written) => imported(written).columns.length === written.columns.length),
      { seed: 1 },
    );
  });
});
