import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { buttonsFor } from "../../../src/editor/attention/buttons";
import { isUnlanded } from "../../../src/model/changes";
import { aRepo, repoAt, scratch, writeFiles } from "../../support";
import { useCleanGit } from "../../support/git";
import { useProjects } from "../../support/runtime";
import { aChange, columns, fixer, script } from "./board";

describe("landing a task", () => {
  useCleanGit();
  const aProject = useProjects();
  const notBoth = { after_doing: [script("if [ -e a ] && [ -e b ]; then echo a and b clash; exit 1; fi")] };

  it("lands exactly one of two changes that pass alone and fail together, wherever gates usually run", async () => {
    const settings = { columns: columns({ autoSpawn: false }), gates: notBoth, gateDirectory: "checkout" };
    const project = await aProject({ settings });
    await aChange(project, { a: "" });
    await aChange(project, { b: "" });
    const results = await Promise.all(["W1", "W2"].map((task) => project.do.landTask({ task })));

    assert.deepEqual(results.map(({ landed }) => landed).sort(), [false, true]);
    assert.equal(project.repo.git("log", "--format=%s"), "Change\nStart");
    assert.equal(project.repo.git("status", "--porcelain"), "");
    const [winner, loser] = (results[0]?.landed ? ["W1", "W2"] : ["W2", "W1"]).map(project.task);
    assert.equal(winner.landed?.commits?.to, project.repo.git("rev-parse", "main"));
    assert.match(String(loser.error), /did not land: together with main, the after_doing gate .* exited with 1/);
    const run = String(loser.runs.find(({ label }) => label === "land")?.id);
    assert.match(await project.do.getRunOutput({ task: loser.identifier, run }), /a and b clash/);

    repoAt(String(loser.worktreePath)).git("mv", "a", "c");
    await project.do.retryTask({ task: loser.identifier });
    await project.until(loser.identifier, ({ landed, error }) => landed && !error);
  });

  it("does not run the gates again on the very tree that has passed them", async () => {
    const calls = scratch();
    const gates = { after_doing: [script(`mktemp ${calls}/XXXXXX`)] };
    const project = await aProject({ settings: { columns: columns({ autoSpawn: false }), gates } });
    await aChange(project, { a: "" });
    await project.do.moveTask({ task: "W1", column: "review" });
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
    assert.equal(readdirSync(calls).length, 1);
    assert.deepEqual(await project.do.landTask({ task: "w1" }), { landed: true });
    assert.equal(project.repo.git("rev-list", "--count", "main"), "2");
  });

  it("refuses, without stopping the card, what is not approved, has no changes, or would overwrite the user's", async () => {
    const project = await aProject({ settings: { columns: columns({ autoSpawn: false }) } });
    await aChange(project, { a: "theirs" }, { needsReview: true });
    await project.do.createTask({ title: "Never started" });
    const refusal = async (task: string) => String((await project.do.landTask({ task })).reason);
    assert.match(await refusal("W1"), /^W1 did not land: it needs a person's review/);
    assert.match(await refusal("W2"), /^W2 has no changes/);
    await assert.rejects(refusal("W9"), /no task "W9"/);

    await project.do.moveTask({ task: "W1", column: "review" });
    await project.do.reviewTask({ task: "W1", verdict: "approved" });
    assert.ok(project.task("W1").archived && isUnlanded(project.task("W1")));
    project.repo.write({ a: "mine" });
    assert.match(await refusal("W1"), /would be overwritten: a\./);
    assert.deepEqual([project.task("W1").error, project.task("W1").landing], [undefined, undefined]);
  });

  it("lands on the base that the card names now", async () => {
    const project = await aProject({ settings: { columns: columns() } });
    project.repo.git("branch", "release");
    await aChange(project, { a: "1" });
    await project.do.editTask({ task: "W1", baseBranch: "release" });
    await project.do.landTask({ task: "W1" });
    assert.equal(project.repo.git("diff", "--name-only", "main", "release"), "a");
  });

  it("can be cancelled in the queue, and after a reload in its gates leaves the base as it was", async () => {
    const flags = scratch();
    const gates = { after_doing: [script(`until [ -e ${flags}/go ]; do sleep 0.05; done`)] };
    const project = await aProject({ settings: { columns: columns(), gates } });
    await aChange(project, { a: "" });
    await aChange(project, { b: "" });
    project.do.landTask({ task: "W1" }).catch(() => {});
    await project.until("W1", ({ landing }) => landing === "checking");
    const controller = new AbortController();
    const second = project.do.landTask({ task: "W2" }, controller.signal);
    await project.until("W2", ({ landing }) => landing === "queued");
    controller.abort();
    assert.deepEqual(await second, { landed: false, reason: "W2 did not land: it was cancelled." });

    await project.reload();
    await project.until("W1", ({ landing, error }) => !landing && error?.includes("interrupted"));
    assert.equal(project.repo.git("log", "--format=%s"), "Start");
    writeFiles(flags, { go: "" });
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
  });

  it("waits for the agent's turn to end, and lands neither a protected file nor what changed after the approval", async () => {
    const settings = { columns: columns(), guards: { protectedFiles: ["*.lock"] }, land: { rounds: 0 } };
    const project = await aProject({ settings });
    const dir = await aChange(project, { a: "" }, { needsReview: true });
    await project.do.sendMessage({ task: "W1", text: "work a.lock" });
    await project.do.moveTask({ task: "W1", column: "review" });
    project.configure({ ...settings, columns: columns({}, { gates: [{ type: "land" }] }) });
    const approval = project.do.reviewTask({ task: "W1", verdict: "approved" });
    await project.until("W1", ({ landing }) => landing === "queued");
    dir.write({ "a.lock": "" });
    assert.equal((await approval).review.again, true);
    assert.match(String((await project.do.landTask({ task: "W1" })).reason), /has not been approved/);
    const { error } = await project.do.reviewTask({ task: "W1", verdict: "approved" });
    assert.match(String(error), /found changes to a\.lock/);
    assert.equal(project.repo.git("log", "--format=%s"), "Start");
  });

  async function aConflict(settings: object) {
    const project = await aProject({ repo: aRepo({ file: "start\n" }), settings: { columns: columns(), ...settings } });
    await aChange(project, { file: "task\n" });
    project.repo.commit({ file: "base\n" });
    return project;
  }

  it("gives a conflict to the agent for its rounds, and then calls the person", async () => {
    const project = await aConflict({ agent: fixer("echo >> tries"), land: { rounds: 1 } });
    await project.do.moveTask({ task: "W1", column: "agent" });
    const { reason } = await project.do.landTask({ task: "W1" });
    assert.equal(reason, "W1 did not land: it conflicts with main in file. Its agent has been asked to fix that.");
    const { error, worktreePath } = await project.until("W1", ({ error }) => error);
    assert.equal(error, "W1 did not land: it conflicts with main in file.");
    assert.equal(buttonsFor("error", project.runtime.board.tasks[0])[0]?.title, "Open merge tool");
    assert.equal(repoAt(String(worktreePath)).read("tries"), "\n");
    assert.equal(project.repo.read("file"), "base\n");
  });

  it("as a gate, moves the card by itself once the agent has settled the conflict", async () => {
    const project = await aConflict({
      columns: columns({}, { gates: [{ type: "land" }] }),
      agent: fixer("echo both > file"),
      land: { cleanUp: true },
    });
    await project.do.moveTask({ task: "W1", column: "review" });
    const { worktreePath } = project.task("W1");
    assert.equal((await project.do.moveTask({ task: "W1", column: "done" })).moved, false);
    await project.until("W1", ({ archived, worktree }) => archived && !worktree);
    assert.equal(project.repo.read("file"), "both\n");
    assert.deepEqual(
      project.notices.filter(({ kind }) => kind === "error"),
      [],
    );
    assert.deepEqual([existsSync(String(worktreePath)), project.task("W1").savedWork], [false, []]);
  });

  it("as a column's hook, holds the next hook back until the agent has fixed a failing gate", async () => {
    const hooks = [{ type: "land" }, { type: "move-task" }];
    const project = await aProject({
      settings: { columns: columns({ hooks }), gates: notBoth, agent: fixer("mv a c") },
    });
    await aChange(project, { a: "" });
    project.repo.commit({ b: "" });
    await project.do.moveTask({ task: "W1", column: "agent" });
    await project.do.moveTask({ task: "W1", column: "review" });
    assert.equal((await project.until("W1", ({ archived }) => archived)).error, undefined);
    assert.equal(project.repo.git("ls-files"), "README.md\nb\nc");
  });
});
