import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { aRepo, repoAt, scratch } from "../../support";
import { anExpressLikeRepo } from "../../support/projects";
import { type Project, useProjects } from "../../support/runtime";

const gate = (command: string) => ({ after_doing: [{ type: "script", command }] });
const install = "mkdir -p deps && cp package-lock.json deps/installed";
const isInstalled = "cmp package-lock.json deps/installed";
/** The tests' agent has no hooks, so a lock file that it changed would stop it at the gate for protected files. */
const guards = { protectedFiles: [] };
const aLockedRepo = () => aRepo({ ".gitignore": "deps/\n.env\n", "package.json": "{}", "package-lock.json": "1" });

async function started(project: Project, title = "Build it") {
  const { identifier } = await project.do.createTask({ title, column: "executing" });
  const { worktreePath } = await project.until(identifier, ({ agentState }) => agentState === "idle");
  return repoAt(worktreePath as string);
}

const runsOf = (project: Project, label: string, task = "W1") =>
  project.task(task).runs.filter((run) => run.label === label);
const setUps = (project: Project) => runsOf(project, "worktree set-up").map(({ outcome }) => outcome);
const toReview = (project: Project) => project.do.moveTask({ task: "W1", column: "ship-it" });

describe("a worktree's set-up", () => {
  const aProject = useProjects();
  const settings = { worktree: { setupCommand: install }, gates: gate(isInstalled), guards };

  it("runs once while nothing changes, also across a reload", async () => {
    const project = await aProject({ repo: aLockedRepo(), settings });
    (await started(project)).write({ "feature.txt": "", "package.json": '{ "name": "new" }' });
    await project.reload();
    assert.deepEqual(await toReview(project), { moved: true });
    assert.deepEqual(setUps(project), ["passed"]);
  });

  for (const [what, change] of Object.entries({
    "the lock file has changed": (worktree) => worktree.write({ "package-lock.json": "2" }),
    "another lock file has appeared": (worktree) => worktree.write({ "tools/Cargo.lock": "" }),
    "what it made is gone": (worktree) => worktree.git("clean", "-xfd"),
  })) {
    it(`runs again before a gate when ${what}`, async () => {
      const project = await aProject({ repo: aLockedRepo(), settings });
      change(await started(project));
      assert.deepEqual(await toReview(project), { moved: true });
      assert.deepEqual(setUps(project), ["passed", "passed"]);
    });
  }

  it("runs again when a landing's merge, or an update, brings another lock file", async () => {
    const project = await aProject({ repo: aLockedRepo(), settings });
    const worktree = await started(project);
    worktree.write({ "feature.txt": "" });
    project.repo.commit({ "package-lock.json": "2" });
    await project.do.updateFromBase({ task: "W1" });
    assert.equal(worktree.read("deps/installed"), "2");

    project.repo.commit({ "package-lock.json": "3" });
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
    assert.equal(worktree.read("deps/installed"), "3");
  });

  it("reaches a worktree that was made before it, with the files to copy", async () => {
    const project = await aProject({ repo: aLockedRepo() });
    project.repo.write({ ".env": "KEY=1" });
    const worktree = await started(project);
    project.configure({ ...settings, worktree: { setupCommand: install, copyFiles: [".env"] } });
    assert.deepEqual(await toReview(project), { moved: true });
    assert.equal(worktree.read(".env"), "KEY=1");
  });

  it("can be run again from the card, which starts the agent that its failure held up", async () => {
    const permit = join(scratch(), "permit");
    const project = await aProject({ settings: { worktree: { setupCommand: `test -e ${permit}` } } });
    await project.do.createTask({ title: "Build it", column: "executing" });
    await project.until("W1", ({ error }) => error?.includes("worktree set-up"));
    await assert.rejects(project.do.setUpWorktree({ task: "W1" }), /exited with 1/);

    repoAt(join(permit, "..")).write({ permit: "" });
    await project.do.setUpWorktree({ task: "W1" });
    await project.until("W1", ({ agentState, error }) => agentState === "idle" && !error);
    await project.do.rerun({ task: "W1", run: project.task("W1").runs[0].id });
    assert.deepEqual(setUps(project), ["failed", "failed", "passed", "passed"]);
  });

  it("lets an agent start when only a repeat of it fails, since the agent can mend the lock file", async () => {
    const worktreeSettings = { setupCommand: `grep -q 1 package-lock.json; ${install}` };
    const project = await aProject({ repo: aLockedRepo(), settings: { worktree: worktreeSettings } });
    const worktree = await started(project);
    await project.do.suspendSession({ task: "W1" });
    worktree.write({ "package-lock.json": "<<<<<<<" });
    await project.do.resumeSession({ task: "W1" });
    await project.until("W1", ({ agentState, runs }) => agentState === "idle" && runs.length === 2);
    assert.deepEqual([setUps(project), project.task("W1").error], [["passed", "failed"], undefined]);
  });

  it("leaves no file that shares its content with one outside the worktree", async () => {
    const store = scratch({ "index.js": "original" });
    const setupCommand = `mkdir -p deps/lib && ln ${store}/index.js deps/lib/index.js`;
    const project = await aProject({ repo: aLockedRepo(), settings: { worktree: { setupCommand } } });
    const [one, other] = [await started(project), await started(project)];
    one.write({ "deps/lib/index.js": "patched" });
    assert.deepEqual([other.read("deps/lib/index.js"), repoAt(store).read("index.js")], ["original", "original"]);
  });

  it("gives each task ten ports of its own, in its agent, its set-up and its gates", async () => {
    const tell = 'echo "$PORT $JIDOKA_PORT" >> ports.txt';
    const project = await aProject({ settings: { worktree: { setupCommand: tell }, gates: gate(tell) } });
    const worktree = await started(project);
    await started(project);
    await toReview(project);
    const [{ port, session }, { port: other }] = [project.task("W1"), project.task("W2")];
    assert.equal(worktree.read("ports.txt"), `${port} ${port}\n`.repeat(2));
    assert.ok(Math.abs(port - other) >= 10);
    if (process.platform !== "linux") return;
    const environment = readFileSync(`/proc/${session.process.pid}/environ`, "utf8").split("\0");
    assert.ok(environment.includes(`PORT=${port}`) && environment.includes(`JIDOKA_PORT=${port}`));
  });
});

describe("a gate that fails for want of set-up", () => {
  const aProject = useProjects();

  async function failsWithNoRound(project: Project, cause: RegExp) {
    await project.do.completeTask({ task: "W1" });
    const { error, completion, messages, column } = await project.until("W1", ({ error }) => error);
    assert.match(error, cause);
    assert.deepEqual([completion.rounds, messages, column], [0, [], "executing"]);

    await project.do.dismissError({ task: "W1" });
    assert.match((await project.do.landTask({ task: "W1" })).reason, cause);
    assert.deepEqual([project.task("W1").mending, project.task("W1").messages], [undefined, []]);
  }

  it("says so, and costs no round, in a project that was never set up", async () => {
    const project = await aProject({ repo: anExpressLikeRepo(), settings: { gates: gate("npm test") } });
    (await started(project)).write({ "feature.txt": "" });
    await failsWithNoRound(
      project,
      /exited with 127: its packages are not installed, because the project has no set-up/,
    );
  });

  it("says so, and costs no round, when the set-up fails", async () => {
    const settings = {
      worktree: { setupCommand: `grep -q 1 package-lock.json; ${install}` },
      gates: gate("true"),
      guards,
    };
    const project = await aProject({ repo: aLockedRepo(), settings });
    (await started(project)).write({ "package-lock.json": "broken" });
    await failsWithNoRound(project, /could not run: the hook `worktree set-up` exited with 1/);
  });

  it("is not confused with a test that fails", async () => {
    const settings = { gates: gate("node -e 'require(\"./missing\")'") };
    const project = await aProject({ repo: anExpressLikeRepo(), settings });
    (await started(project)).write({ "feature.txt": "" });
    await project.do.completeTask({ task: "W1" });
    await project.until("W1", ({ completion }) => completion.rounds > 0);
  });
});

describe("a worktree's teardown", () => {
  const aProject = useProjects();

  it("runs in the worktree, with the task's ports, before the worktree is removed", async () => {
    const notes = scratch();
    const teardownCommand = `echo "$PWD $PORT $(cat note.txt)" > ${notes}/seen`;
    const project = await aProject({ settings: { worktree: { teardownCommand } } });
    const worktree = await started(project);
    const { port } = project.task("W1");
    worktree.write({ "note.txt": "here" });
    await project.do.deleteTask({ task: "W1" });
    assert.equal(repoAt(notes).read("seen"), `${worktree.path} ${port} here\n`);
    assert.equal(existsSync(worktree.path), false);
  });

  it("is shown when it fails, and blocks nothing", async () => {
    const project = await aProject({ settings: { worktree: { teardownCommand: "echo No database; exit 3" } } });
    const worktree = await started(project);
    await project.do.deleteTask({ task: "W1" });
    assert.deepEqual([existsSync(worktree.path), project.runtime.board.tasks], [false, []]);
    assert.match(project.notices.map(({ text }) => text).join(), /teardown of W1 failed.*exited with 3\. No database/);
  });

  it("does not bring back a folder that was deleted by hand", async () => {
    const notes = scratch();
    const project = await aProject({ settings: { worktree: { teardownCommand: `touch ${notes}/seen` } } });
    rmSync((await started(project)).path, { recursive: true });
    await project.do.deleteTask({ task: "W1" });
    assert.equal(existsSync(join(notes, "seen")), false);
  });
});
