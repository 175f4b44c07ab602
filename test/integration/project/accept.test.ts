import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { aRepo, repoAt, scratch, until } from "../../support";
import { anExpressLikeRepo } from "../../support/projects";
import { type Project, useProjects } from "../../support/runtime";

async function started(project: Project) {
  const { identifier } = await project.do.createTask({ title: "Build it", column: "executing" });
  const { worktreePath } = await project.until(identifier, ({ agentState }) => agentState === "idle");
  return repoAt(worktreePath as string);
}

const outcomes = ({ steps }) => steps.map(({ name, outcome }) => `${name} ${outcome}`);

describe("accepting a proposal", () => {
  const aProject = useProjects();

  it("tries it in a fresh worktree, leaves nothing of that, and puts it in force", async () => {
    const project = await aProject({ repo: anExpressLikeRepo(), settings: { worktree: { keepSpare: false } } });
    const trial = await project.do.setUpProject({});
    assert.deepEqual(outcomes(trial), ["setup passed", "test passed", "lint passed"]);
    assert.deepEqual(trial.conclusion, [
      "A card's work must pass the tests, within 120 s, before review and before it lands.",
    ]);
    assert.equal(project.repo.git("worktree", "list").split("\n").length, 1);
    assert.equal(project.repo.git("branch", "--format=%(refname:short)"), "main");
    assert.equal(existsSync(join(project.repo.path, "node_modules")), false);

    const { gates, agent } = project.runtime.config.settings;
    assert.deepEqual(gates.after_doing, [{ type: "script", command: "npm test" }]);
    for (const rule of ["Bash(npm test *)", "Bash(git commit *)"]) assert.ok(agent.allow.includes(rule), rule);

    const worktree = await started(project);
    worktree.write({ "greeting.js": "module.exports = (;" });
    assert.match((await project.do.moveTask({ task: "W1", column: "ship-it" })).reason, /`npm test` exited with 1\.$/);
    worktree.write({ "greeting.js": 'module.exports = "Hi";' });
    assert.deepEqual(await project.do.moveTask({ task: "W1", column: "ship-it" }), { moved: true });

    const { settings } = project.runtime.config;
    await project.do.setUpProject({});
    assert.deepEqual(project.runtime.config.settings, settings, "accepting again adds nothing");
  });

  it("runs nothing that was detected before that", async () => {
    const marks = scratch();
    const scripts = { setup: `touch ${marks}/setup`, run: `touch ${marks}/run`, archive: `touch ${marks}/archive` };
    const project = await aProject({ repo: aRepo({ "conductor.json": JSON.stringify({ scripts }) }) });
    assert.equal((await project.do.detectProject({})).setup, scripts.setup);
    await started(project);
    await assert.rejects(project.do.runApp({ task: "W1" }), /Set Up Project/);
    await project.do.deleteTask({ task: "W1" });
    assert.deepEqual(
      ["setup", "run", "archive"].filter((name) => existsSync(join(marks, name))),
      [],
    );
  });

  it("leaves another tool's scripts in its file, reads that from the checkout, and sets its variables", async () => {
    const file = (word: string) => ({
      "conductor.json": JSON.stringify({
        scripts: { setup: `echo ${word} $CONDUCTOR_ROOT_PATH $CONDUCTOR_PORT > out` },
      }),
    });
    const project = await aProject({ repo: aRepo({ ".gitignore": "out\n", ...file("first") }) });
    await project.do.setUpProject({});
    const { setupCommand, scriptsFrom } = project.runtime.config.settings.worktree;
    assert.deepEqual([setupCommand, scriptsFrom], ["", "conductor"]);

    project.repo.write(file("second"));
    const worktree = await started(project);
    assert.equal(worktree.read("out"), `second ${project.repo.path} ${project.task("W1").port}\n`);

    project.repo.write({ "conductor.json": "{ scripts" });
    await project.do.createTask({ title: "Another", column: "executing" });
    assert.match((await project.until("W2", ({ error }) => error)).error, /conductor\.json/);
  });

  it("puts nothing in force if the set-up fails, and takes an edit of it", async () => {
    const project = await aProject({ repo: anExpressLikeRepo() });
    const { settings } = project.runtime.config;
    await assert.rejects(project.do.setUpProject({ setup: "echo No compiler; exit 2" }), /exited with 2:\nNo compiler/);
    assert.deepEqual(project.runtime.config.settings, settings);
    assert.equal(project.repo.git("worktree", "list").split("\n").length, 1);

    const trial = await project.do.setUpProject({ setup: "touch stray", test: "false", lint: "" });
    assert.deepEqual(outcomes(trial), ["setup passed", "test failed"]);
    assert.match(trial.conclusion.join(" "), /tests fail on main as it is.*would land with every card: stray\./);
    assert.deepEqual(project.runtime.config.settings.gates.after_doing, [{ type: "script", command: "false" }]);
  });

  it("sets up the worktrees that exist, and retries the gate that failed for want of it", async () => {
    const gates = { after_doing: [{ type: "script", command: "npm test" }] };
    const project = await aProject({ repo: anExpressLikeRepo(), settings: { gates } });
    await started(project);
    const other = await started(project);
    assert.equal((await project.do.moveTask({ task: "W1", column: "ship-it" })).moved, false);
    await project.do.setUpProject({});
    await project.until("W1", ({ column, error }) => column === "ship-it" && !error);
    await project.until("W2", ({ runs }) => runs[0]?.outcome === "passed");
    assert.ok(existsSync(join(other.path, "node_modules/runner")));
    assert.equal(other.read(".env"), "SECRET=1\n");
    assert.deepEqual(project.runtime.config.settings.gates, gates);
  });

  it("holds back a card that starts during the trial's set-up, and can be cancelled", async () => {
    const project = await aProject({ repo: aRepo({ ".gitignore": "ready\n" }) });
    const go = join(scratch(), "go");
    const setup = `while [ ! -e ${go} ]; do sleep 0.05; done; touch ready`;
    const cancel = new AbortController();
    const trial = project.do.setUpProject({ setup, test: "sleep 999" }, cancel.signal);
    await until(() => project.runtime.trial?.steps.length === 1);
    await assert.rejects(project.do.setUpProject({}), /being tried already/);
    const starting = started(project);
    await until(() => project.runtime.board.tasks[0]?.session?.state === "starting");
    repoAt(join(go, "..")).write({ go: "" });
    assert.ok(existsSync(join((await starting).path, "ready")));

    cancel.abort(new Error("Enough"));
    await assert.rejects(trial, /Enough/);
    assert.deepEqual(project.runtime.trial.conclusion, ["Enough.", "The proposal is in force."]);
  });
});
