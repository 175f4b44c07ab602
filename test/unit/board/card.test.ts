import assert from "node:assert/strict";
import { actionsOf } from "../../../src/editor/panel/actions";
import { cardOf } from "../../../src/editor/panel/card";
import { defaultConfig } from "../../../src/model/config";
import { rulesDigest } from "../../../src/model/rules";
import { needsPerson } from "../../../src/model/task";
import { aTask, running } from "./samples";

const config = defaultConfig();
const card = (fields) => cardOf(aTask("W1", fields), { blockers: [], children: [] }, config, "file:///shop");
const labels = (actions = []) => actions.map(({ label }) => label);
const badges = (fields) => card(fields).badges.map(({ text }) => text);

const asking = (kind) => running("waiting", { request: { id: "r", kind, summary: "rm -rf build" } });
const gate = { id: "run", label: "npm test", kind: "gate", source: "after_doing", outcome: "running", startedAt: 0 };
const plan = { text: "Plan", status: "proposed" };
const error = { message: "It failed.", run: "run", blocked: "tests" };
const stoppedShort = { claim: { at: 0 }, session: running("idle", { lastTurn: "done" }) };
const checking = { id: "move", to: "tests" };
const worktree = { branch: "jidoka/w1", base: "main", path: "/w1" };
const changes = { tree: "new", files: 1, added: 2, removed: 0 };

describe("a card", () => {
  const cases = [
    ["an agent at work", { session: running("working") }, "agent", "Working"],
    ["a state that is guessed", { session: running("working", { estimated: true }) }, "agent", "Working (estimated)"],
    ["a turn that has ended", { session: running("idle") }, "nobody", "Idle"],
    ["a suspended session", { session: running("suspended", { process: undefined }) }, "nobody", "Suspended", "Resume"],
    ["a guard that asks", { session: asking("guard") }, "person", "Waiting for permission", "Allow", "Deny"],
    ["a dialog in the terminal", { session: asking("terminal") }, "person", "Waiting in its terminal", "Open Terminal"],
    ["a plan", { plan, session: asking("plan") }, "person", "Plan to approve", "Read Plan", "Approve"],
    ["an approved plan's gates", { plan, session: asking("plan"), checking }, "check", "Checking for Tests"],
    ["a gate that runs again", { checking, error, runs: [gate] }, "check", "Checking for Tests"],
    ["a gate that failed", { error, session: running("idle") }, "person", "Stopped by a gate", "Retry", "Show Output"],
    ["a column's hook", { arriving: { id: "m" }, runs: [{ ...gate, kind: "hook" }] }, "check", "Running a hook"],
    ["work to review", { review: { status: "pending", at: 0 } }, "person", "Ready for review", "Review"],
    ["a claimed task left unfinished", stoppedShort, "person", "Idle, not complete", "Reply…", "Complete"],
    ["a landing", { landing: "combining" }, "check", "Landing"],
    ["an outside agent", { claim: { at: 0, external: { agentName: "CI", expiresAt: 1 } } }, "agent", "Claimed by CI"],
  ];
  for (const [what, fields, ...expected] of cases) {
    it(`says who has the next move with ${what}, as the status bar does`, () => {
      const { turn, label, actions } = card(fields).status;
      assert.deepEqual([turn, label, ...labels(actions)], expected);
      assert.equal(turn === "person", needsPerson(aTask("W1", fields)) !== undefined);
    });
  }

  describe("in a review column, with unlanded work", () => {
    const buttons = (fields) => labels(card({ column: "tests", worktree, changes, ...fields }).status?.actions);
    const both = ["Land", "Create Pull Request"];
    const pullRequest = { url: "u", state: "open" };

    it("can be landed or proposed while it is at rest", () => {
      assert.deepEqual(buttons({}), both);
      assert.deepEqual(buttons({ session: running("idle") }), both);
      assert.deepEqual(buttons({ session: running("suspended", { process: undefined }) }), [...both, "Resume"]);
      assert.deepEqual(buttons({ review: { status: "pending", at: 0 } }), ["Review", ...both]);
    });

    it("is proposed again only once the pull request lacks some of the work", () => {
      assert.deepEqual(buttons({ pullRequest, proposedTree: "new" }), ["Land"]);
      assert.deepEqual(buttons({ pullRequest, proposedTree: "old" }), ["Land", "Update Pull Request"]);
      assert.deepEqual(buttons({ pullRequest: { url: "u", state: "closed" }, proposedTree: "new" }), both);
    });

    it("has neither button otherwise", () => {
      const others = [{ session: running("working") }, { checking }, { error }, { landing: "fixing" }];
      for (const fields of [...others, { column: "executing" }, { landed: { at: 0, tree: "new" } }]) {
        assert.ok(!buttons(fields).includes("Land"), JSON.stringify(fields));
      }
    });
  });

  it("offers the set-up, and not the agent, for a gate that failed for want of it", () => {
    const fields = { error, runs: [{ ...gate, outcome: "failed", needsSetUp: true }] };
    assert.deepEqual(labels(card(fields).status.actions), ["Retry", "Set Up Project…", "Show Output"]);
    assert.ok(!labels(actionsOf(aTask("W1", fields)).status).includes("Send to Agent"));
  });

  it("answers only the request that it shows", () => {
    const [allow] = card({ session: asking("permission") }).status.actions;
    assert.deepEqual(allow.intent.argument, { task: "W1", request: "r", allow: true });
  });

  it("says in Done whether its work has landed", () => {
    assert.deepEqual(badges({ archived: true, worktree, changes }), ["Not landed"]);
    assert.deepEqual(badges({ archived: true, worktree, changes, landed: { at: 0, tree: "new" } }), ["Landed"]);
    assert.deepEqual(badges({ archived: true, worktree, changes, landed: { at: 0, tree: "old" } }), ["Not landed"]);
    assert.deepEqual(badges({ changes, landed: { at: 0, tree: "new", unchecked: true } }), ["Landed with no check"]);
  });

  it("names what it conflicts with, and the files", () => {
    const conflicts = [{ with: "W2", files: ["a.ts"] }, { files: ["b.ts"] }];
    const titles = card({ worktree, conflicts }).badges.map(({ title }) => title);
    assert.deepEqual(titles, ["Conflicts with W2 in a.ts.", "Conflicts with main in b.ts."]);
  });

  it("shows a pull request's failed check before one that is still running", () => {
    const checks = ["pending", "failed"].map((state) => ({ name: state, state }));
    assert.deepEqual(badges({ pullRequest: { url: "u", state: "open", checks } }), ["PR open, checks failed"]);
  });

  it("says when a restart would change the rules, and what its agent cannot do", () => {
    assert.deepEqual(badges({ session: running("idle", { rules: rulesDigest(config.settings, "claude") }) }), []);
    const session = running("idle", { rules: "older", caveats: ["Guards are not enforced."] });
    assert.deepEqual(badges({ session }), ["Guards are not enforced.", "Restart for new rules"]);
  });

  it("offers the ways past a failed gate in its detail view", () => {
    assert.deepEqual(labels(actionsOf(aTask("W1", { error })).status), ["Send to Agent", "Move Anyway", "Dismiss"]);
  });
});
