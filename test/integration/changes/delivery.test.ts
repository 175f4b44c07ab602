import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { aRepo, scratch, writeFiles } from "../../support";
import { addRemote, aForge } from "../../support/forge";
import { useCleanGit } from "../../support/git";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns, fixer, script } from "./board";

const quiet = { autoSpawn: false };
const land = (project: Project, signal?: AbortSignal) =>
  project.do.deliverTask({ task: "W1", column: "done", delivery: "land" }, signal);
const runsOf = (project: Project) =>
  project.task("W1").runs.flatMap(({ kind, label, outcome }) => (kind === "gate" ? `${label} ${outcome}` : []));
const commits = (project: Project) => project.repo.git("log", "--format=%s");

describe("delivering work to Done", () => {
  let forge: ReturnType<typeof aForge>;
  useCleanGit(() => (forge = aForge()).env);
  const aProject = useProjects();

  async function inReview(settings: object = {}, fields: object = {}) {
    const repo = aRepo({ file: "start\n" });
    const project = await aProject({ repo, settings: { columns: columns(quiet), ...settings } });
    const dir = await aChange(project, { file: "task\n" }, fields);
    await project.do.moveTask({ task: "W1", column: "review" });
    return { project, dir };
  }

  describe("by landing", () => {
    for (const gates of [[], [{ type: "land" }]]) {
      it(`approves, runs each gate once and lands once, where Done has ${gates.length} land gates`, async () => {
        const { project } = await inReview(
          { columns: columns(quiet, { gates }), gates: { after_doing: [script("true")], after_review: [script(":")] } },
          { needsReview: true },
        );
        assert.deepEqual(await Promise.all([land(project), land(project)]), [{ moved: true }, { moved: true }]);
        assert.deepEqual(runsOf(project), ["true passed", ": passed", "land passed"]);
        const { archived, review, landed, delivery } = project.task("W1");
        assert.deepEqual(
          [archived, review?.status, landed?.unchecked, delivery],
          [true, "approved", undefined, undefined],
        );
        assert.equal(commits(project), "Change\nStart");
      });
    }

    it("lands nothing that the gate of a column on the way refuses, and Retry lands once it passes", async () => {
      const audit = { id: "audit", name: "Audit", role: "review", gates: [script("test -e audited")] };
      const { project, dir } = await inReview({ columns: columns(quiet).toSpliced(4, 0, audit) });
      const reason = "W1 stayed in Review: the gate `test -e audited` exited with 1.";
      assert.deepEqual(await land(project), { moved: false, reason });
      assert.deepEqual([project.task("W1").error, commits(project)], [reason, "Start"]);

      dir.write({ audited: "" });
      await project.reload();
      await project.do.retryTask({ task: "W1" });
      assert.deepEqual([project.task("W1").column, commits(project)], ["done", "Change\nStart"]);
    });

    it("goes on by itself after the agent's round, across a reload", async () => {
      const flags = scratch();
      const agent = fixer(`until [ -e ${flags}/go ]; do printf .; sleep 0.05; done; echo both > file`);
      const { project } = await inReview({ columns: columns(), agent }, { needsReview: true });
      project.repo.commit({ file: "base\n" });
      assert.match(String((await land(project)).reason), /conflicts with main in file\. Its agent has been asked/);
      await project.reload();
      writeFiles(flags, { go: "" });
      await project.until("W1", ({ archived }) => archived);
      assert.equal(project.repo.read("file"), "both\n");
    });

    it("gives the agent a round for after_doing when the card has not left the work yet", async () => {
      const gates = { after_doing: [script("test -e fixed")] };
      const project = await aProject({ settings: { columns: columns(), gates, agent: fixer("touch fixed") } });
      await aChange(project, { a: "" });
      await project.do.moveTask({ task: "W1", column: "agent" });
      assert.equal((await land(project)).moved, false);
      await project.until("W1", ({ archived }) => archived);
      const runs = runsOf(project).filter((run) => !run.startsWith("protected files"));
      assert.deepEqual(runs, ["test -e fixed failed", "test -e fixed passed", "land passed"]);
      assert.equal(commits(project), "Change\nStart");
      assert.ok(!project.notices.some(({ kind }) => kind === "error"));
    });

    async function atWork(fields: object = {}) {
      const gates = { after_review: [script("test ! -e late")] };
      const { project, dir } = await inReview({ columns: columns(), gates }, fields);
      await project.do.sendMessage({ task: "W1", text: "work late" });
      const controller = new AbortController();
      const landing = land(project, controller.signal);
      await project.until("W1", ({ checking }) => checking);
      return { project, landing, endTurn: () => dir.write({ late: "" }), cancel: () => controller.abort() };
    }

    it("shows the gates what the agent's turn ends with", async () => {
      const { project, landing, endTurn } = await atWork();
      endTurn();
      assert.match(String((await landing).reason), /after_review gate `test ! -e late` exited with 1/);
      assert.equal(commits(project), "Start");
    });

    it("asks for the review again if that turn changes what was approved", async () => {
      const { project, landing, endTurn } = await atWork({ needsReview: true });
      endTurn();
      assert.match(String((await landing).reason), /the work changed after it was approved: late/);
      assert.equal(project.task("W1").review?.status, "pending");
    });

    it("can be called off, which takes the approval back", async () => {
      const { project, landing, cancel } = await atWork({ needsReview: true });
      cancel();
      await assert.rejects(landing);
      const { column, checking, review, error } = project.task("W1");
      assert.deepEqual([column, checking, review?.status, error], ["review", undefined, "pending", undefined]);
    });
  });

  describe("with no check", () => {
    const cases = {
      "there is no gate": {},
      "the only gate ran before the work": { before_doing: [script("true")] },
      "the gate was skipped": { after_review: [{ ...script("true"), executeOnce: true }] },
      "a failing gate was overridden": { after_review: [script("true"), script("false")] },
    };
    for (const [when, gates] of Object.entries(cases)) {
      it(`says so when ${when}`, async () => {
        const { project, dir } = await inReview({ gates });
        await project.do.moveTask({ task: "W1", column: "done" });
        if (when.includes("skipped")) {
          await project.do.moveTask({ task: "W1", column: "review" });
          dir.write({ more: "" });
          await project.do.moveTask({ task: "W1", column: "done" });
        }
        await project.do.moveTask({ task: "W1", column: "done", override: true });
        assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });

        const { landed, history, runs } = await project.until("W1", ({ runs }) => runs.at(-1)?.summary);
        assert.deepEqual([landed?.unchecked, runs.at(-1)?.unchecked], [true, true]);
        assert.equal(runs.at(-1)?.summary, "landed on main with no check.");
        assert.match(String(history.at(-1)?.text), /^Landed on main as \w+, with no check\.$/);
      });
    }
  });

  describe("by a pull request", () => {
    const url = "https://forge.example/shop/pull/1";
    const leavesWork = (project: Project) => project.do.wouldLeaveWork({ task: "W1", column: "Done" });
    beforeEach(() => {
      forge.answer("pr list", []);
      forge.answer("pr create", url);
    });

    it("pushes only work that passes after_doing, and leaves the card where it is", async () => {
      const calls = scratch();
      const gates = { after_doing: [{ ...script(`mktemp ${calls}/XXXXXX; test ! -e broken`), name: "tests" }] };
      const { project, dir } = await inReview({ gates });
      const remote = addRemote(project.repo);
      dir.write({ broken: "" });
      await assert.rejects(project.do.createPullRequest({ task: "W1" }), /not proposed: the after_doing gate `tests`/);
      assert.equal(remote.git("branch", "--list", "jidoka/*"), "");

      dir.git("clean", "-f");
      assert.deepEqual(await project.do.createPullRequest({ task: "W1" }), { url });
      assert.equal(remote.git("show", `${project.task("W1").branch}:file`), "task");
      assert.deepEqual([project.task("W1").column, readdirSync(calls).length], ["review", 2]);

      assert.equal(await leavesWork(project), false);
      dir.write({ later: "" });
      assert.equal(await leavesWork(project), true);
    });

    it("keeps the card out of Done until there is a remote to propose to", async () => {
      const { project } = await inReview();
      await assert.rejects(project.do.createPullRequest({ task: "W1" }), /no remote to push to/);
      const { reason } = await project.do.deliverTask({ task: "W1", column: "done", delivery: "pullRequest" });
      assert.match(String(reason), /^W1 stayed in Review: .*no remote to push to/);

      addRemote(project.repo);
      await project.do.retryTask({ task: "W1" });
      const { column, pullRequest } = project.task("W1");
      assert.deepEqual([column, pullRequest?.url, commits(project)], ["done", url, "Start"]);
    });

    it("is not needed where the worktree has no change by now, or the workflow delivers by itself", async () => {
      const { project, dir } = await inReview();
      assert.equal(await leavesWork(project), true);
      for (const done of [{ gates: [{ type: "land" }] }, { hooks: [{ type: "create-pr" }] }]) {
        project.configure({ columns: columns(quiet, done) });
        assert.equal(await leavesWork(project), false);
      }
      project.configure({ columns: columns(quiet) });
      dir.write({ file: "start\n" });
      assert.equal(await leavesWork(project), false);
      await assert.rejects(project.do.createPullRequest({ task: "W1" }), /W1 has no changes to propose/);
    });
  });
});
