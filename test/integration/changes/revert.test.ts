import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { badgesOf } from "../../../src/editor/panel/badges";
import { findTask } from "../../../src/model/board";
import { aRepo, repoAt, scratch } from "../../support";
import { addRemote, aForge } from "../../support/forge";
import { useCleanGit } from "../../support/git";
import { slowCases } from "../../support/long";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns, script } from "./board";

const lines = (first: string, last = "z") => `${first}\nb\nc\nd\ne\nf\n${last}\n`;
const land = (project: Project, task: string) => project.do.deliverTask({ task, column: "done", delivery: "land" });
const files = ({ repo }: Project) => repo.git("ls-tree", "-r", "--name-only", "main").split("\n");
const dirOf = (project: Project, task: string) => repoAt(String(project.task(task).worktreePath));

function badges({ runtime }: Project, identifier: string) {
  const task = findTask(runtime.board, identifier);
  assert.ok(task);
  return badgesOf(task, runtime.config.settings).map(({ text }) => text);
}

describe("reverting landed work", () => {
  let forge: ReturnType<typeof aForge>;
  useCleanGit(() => (forge = aForge()).env);
  const aProject = useProjects();

  async function withWork(settings: object = {}) {
    const repo = aRepo({ file: lines("a") });
    const project = await aProject({ repo, settings: { columns: columns({ autoSpawn: false }), ...settings } });
    return { repo, project, dir: await aChange(project, { file: lines("task"), added: "new\n" }) };
  }

  async function revertAndLand(project: Project, task = "W1") {
    const revert = await project.do.revertTask({ task });
    assert.deepEqual(await land(project, revert.task), { moved: true });
  }

  for (const strategy of slowCases(["squash", "rebase", "merge"])) {
    it(`takes out each of a task's landings by ${strategy}, and nobody else's work`, async () => {
      const { repo, project, dir } = await withWork({ land: { strategy } });
      dir.commit({ first: "1\n" });
      dir.commit({ second: "2\n" });
      await project.do.landTask({ task: "W1" });
      repo.commit({ between: "\n" });
      dir.write({ file: lines("task again"), third: "3\n" });
      await land(project, "W1");
      repo.commit({ file: lines("task again", "theirs") });

      await revertAndLand(project);
      assert.deepEqual([files(project), repo.read("file")], [["between", "file"], lines("a", "theirs")]);
      assert.deepEqual(badges(project, "W1"), ["Reverted by W2"]);
    });
  }

  it("is one card with no agent, is gated, and counts only once it has landed", async () => {
    const open = join(scratch(), "open");
    const { repo, project } = await withWork();
    await land(project, "W1");
    await project.do.cleanUpWorktrees({});
    project.configure({ columns: columns({ gates: [script(`test -d ${open}`)] }) });
    const asked = await Promise.all([1, 2].map(() => project.do.revertTask({ task: "W1" })));
    assert.deepEqual(asked, [{ task: "W2" }, { task: "W2" }]);
    const { title, agentState, changes } = project.task("W2");
    assert.deepEqual([title, agentState, changes?.files], ["Revert W1: Change", "none", 2]);

    assert.equal((await land(project, "W2")).moved, false);
    assert.deepEqual([badges(project, "W1"), repo.read("added")], [["Landed with no check"], "new\n"]);

    project.configure({ columns: columns() });
    await project.reload();
    await land(project, "W2");
    assert.deepEqual([badges(project, "W1"), files(project)], [["Reverted by W2"], ["file"]]);
    assert.equal(project.task("W2").session, undefined);
    await assert.rejects(project.do.revertTask({ task: "W1" }), /W2 has reverted W1 already/);

    await revertAndLand(project, "W2");
    assert.deepEqual([badges(project, "W1"), repo.read("added")], [["Landed with no check"], "new\n"]);
  });

  for (const how of slowCases(["--no-ff", "--ff-only", "--squash"])) {
    it(`takes out work that was merged by hand with ${how}`, async () => {
      const { repo, project, dir } = await withWork();
      const head = dir.commit({});
      repo.git("merge", how, "--no-edit", head);
      repo.commit({ later: "\n" });
      await project.until("W1", ({ landed }) => landed);
      await revertAndLand(project);
      assert.deepEqual([files(project), repo.read("file")], [["file", "later"], lines("a")]);
      assert.deepEqual(badges(project, "W1"), ["Reverted by W2"]);
    });
  }

  it("takes out a merged pull request, once the base has been pulled", async () => {
    const { repo, project, dir } = await withWork();
    addRemote(repo);
    forge.answer("pr list", []);
    forge.answer("pr create", "https://github.com/acme/shop/pull/1\n");
    await project.do.createPullRequest({ task: "W1" });
    const head = dir.git("rev-parse", "HEAD");
    forge.answer("pr view", { state: "MERGED", headRefOid: head });
    await project.do.refreshPullRequest({ task: "W1" });
    await project.until("W1", ({ archived }) => archived);
    await project.do.cleanUpWorktrees({});
    await assert.rejects(project.do.revertTask({ task: "W1" }), /has not been pulled/);

    repo.git("merge", "--squash", head);
    repo.commit({ later: "\n" });
    await revertAndLand(project);
    assert.deepEqual([files(project), repo.read("file")], [["file", "later"], lines("a")]);
  });

  it("conflicts with a base that has changed the same lines, as any card does", async () => {
    const { repo, project } = await withWork();
    await land(project, "W1");
    repo.commit({ file: lines("theirs"), added: "changed\n" });
    repo.commit({ other: "\n" });
    await project.do.revertTask({ task: "W1" });
    assert.deepEqual((await project.until("W2", ({ conflicts }) => conflicts)).conflicts, [
      { files: ["added", "file"] },
    ]);
    assert.match(String((await land(project, "W2")).reason), /conflicts with main in added, file/);
    assert.ok(project.task("W1").landed);

    dirOf(project, "W2").write({ file: lines("settled") });
    dirOf(project, "W2").git("rm", "added");
    await project.do.retryTask({ task: "W2" });
    assert.deepEqual([files(project), repo.read("file")], [["file", "other"], lines("settled")]);
    assert.deepEqual(badges(project, "W1"), ["Reverted by W2"]);
  });

  it("gets an agent when a conflict is sent to one", async () => {
    const { repo, project } = await withWork();
    await land(project, "W1");
    repo.commit({ file: lines("theirs") });
    project.configure({ columns: columns().filter(({ id }) => id !== "work") });
    await project.do.revertTask({ task: "W1" });
    assert.deepEqual([project.task("W2").column, project.task("W2").agentState], ["agent", "none"]);
    await project.do.sendConflictsToAgent({ task: "W2" });
    await project.until("W2", ({ session, messages }) => session?.process && messages.length === 0);
    assert.match(dirOf(project, "W2").read("file"), /^<<<<<<< .*\na\n=======\ntheirs\n/);
  });

  it("says so when a conflict between two landings leaves the earlier one for a second revert", async () => {
    const { repo, project, dir } = await withWork();
    await project.do.landTask({ task: "W1" });
    repo.commit({ file: lines("theirs") });
    dir.write({ second: "\n" });
    await land(project, "W1");
    await revertAndLand(project);
    assert.deepEqual([files(project), badges(project, "W1")], [["added", "file"], ["Partly reverted by W2"]]);

    await project.do.revertTask({ task: "W1" });
    assert.match(String((await land(project, "W3")).reason), /conflicts with main in file/);
  });

  it("makes no card for work that has not landed, or that the base no longer has", async () => {
    const { repo, project } = await withWork();
    await assert.rejects(project.do.revertTask({ task: "W1" }), /Nothing of W1 has landed/);
    await land(project, "W1");
    repo.git("revert", "--no-edit", "HEAD");
    await assert.rejects(project.do.revertTask({ task: "W1" }), /main does not have W1's work/);
    repo.commit({ file: lines("theirs") });
    await assert.rejects(project.do.revertTask({ task: "W1" }), /main does not have W1's work/);
    assert.deepEqual([project.runtime.board.tasks.length, repo.git("branch", "--list", "*revert*")], [1, ""]);
  });

  it("holds a rejected task back until its revert lands, and then lands the very same files again", async () => {
    const { repo, project } = await withWork();
    await project.do.moveTask({ task: "W1", column: "review" });
    await project.do.landTask({ task: "W1" });
    await project.do.revertTask({ task: "W1" });
    await project.do.reviewTask({ task: "W1", verdict: "rejected" });
    assert.match(String((await project.do.moveTask({ task: "W1", column: "work" })).reason), /blocked by W2/);

    await land(project, "W2");
    await project.do.moveTask({ task: "W1", column: "work" });
    await project.until("W1", ({ worktreePath, arriving }) => worktreePath && !arriving);
    const dir = dirOf(project, "W1");
    assert.equal(existsSync(join(dir.path, "added")), false);
    dir.write({ file: lines("task"), added: "new\n" });
    assert.equal(await project.do.wouldLeaveWork({ task: "W1", column: "done" }), true);
    await land(project, "W1");
    assert.deepEqual([repo.read("added"), badges(project, "W1")], ["new\n", ["Landed with no check"]]);

    await revertAndLand(project);
    assert.deepEqual([files(project), badges(project, "W1")], [["file"], ["Reverted by W3"]]);
  });

  it("reverts nothing on a script's rejection, and can still revert afterwards", async () => {
    const { project } = await withWork();
    await project.do.moveTask({ task: "W1", column: "review" });
    await project.do.landTask({ task: "W1" });
    const { column, landed } = await project.do.reviewTask({ task: "W1", verdict: "rejected" });
    assert.deepEqual([column, !!landed, project.runtime.board.tasks.length], ["todo", true, 1]);

    await project.do.revertTask({ task: "W1" });
    assert.deepEqual(project.task("W1").dependencies, ["W2"]);
    await project.do.deleteTask({ task: "W2" });
    await revertAndLand(project);
    assert.deepEqual([files(project), badges(project, "W1")], [["file"], ["Reverted by W3"]]);
  });
});
