import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pnpmPrograms } from "../../../scripts/tools/pnpm";
import { aRepo, cleanEnv, repoAt, scratch, until } from "../../support";
import { anExpressLikeRepo, aPnpmWorkspace, aPythonRepo, withPrograms } from "../../support/projects";
import { type Project, useProjects } from "../../support/runtime";

const spareOf = ({ repo }: Project) => join(`${repo.path}.worktrees`, ".spare");

async function started(project: Project) {
  const { identifier } = await project.do.createTask({ title: "Build it", column: "executing" });
  const { worktreePath, runs } = await project.until(identifier, ({ agentState }) => agentState === "idle");
  return { ...repoAt(worktreePath as string), setUps: runs.length };
}

describe("a spare worktree that is set up ahead of time", function () {
  this.timeout(180_000);
  const aProject = useProjects();
  const inherited = process.env;
  beforeEach(async () => {
    process.env = withPrograms(cleanEnv(scratch()), await pnpmPrograms());
  });
  afterEach(() => {
    process.env = inherited;
  });

  async function accepted(repo) {
    const project = await aProject({ repo });
    await project.do.setUpProject({});
    assert.ok(existsSync(spareOf(project)), "the trial's worktree is the spare");
    assert.equal(repo.git("branch", "--format=%(refname:short)"), "main");
    return project;
  }

  it("gives a task its packages with no install, and fresh copies of the ignored files", async () => {
    const project = await accepted(anExpressLikeRepo());
    project.repo.write({ ".env": "SECRET=2\n" });
    project.repo.commit({ "more.js": "" });
    const worktree = await started(project);
    assert.deepEqual([worktree.setUps, worktree.read(".env"), worktree.read("more.js")], [0, "SECRET=2\n", ""]);
    assert.deepEqual(await project.do.moveTask({ task: "W1", column: "ship-it" }), { moved: true });
  });

  it("is set up again if the base has other packages by then, and is replaced when that is noticed first", async () => {
    const project = await accepted(anExpressLikeRepo());
    const withVersion = (version: string) => ({
      "package.json": JSON.stringify({ ...JSON.parse(project.repo.read("package.json")), version }),
    });
    project.repo.commit(withVersion("2.0.0"));
    assert.equal((await started(project)).setUps, 1);

    await until(() => existsSync(spareOf(project)));
    project.repo.commit(withVersion("3.0.0"));
    await project.do.createTask({ title: "Later" });
    await until(() => readFileSync(join(spareOf(project), "package.json"), "utf8").includes("3.0.0"));
    assert.equal((await started(project)).setUps, 0);
  });

  it("keeps pnpm's launchers working, and a write into one task's packages to that task", async () => {
    const project = await accepted(aPnpmWorkspace(process.env as Record<string, string>));
    const [one, other] = [await started(project), await started(project)];
    assert.equal(one.setUps, 0);
    assert.doesNotMatch(one.read("packages/site/node_modules/.bin/runner"), /jidoka-[0-9a-f]{12}|\.spare/);
    assert.deepEqual(await project.do.moveTask({ task: "W1", column: "ship-it" }), { moved: true });

    const file = "packages/site/node_modules/runner/index.js";
    for (const written of [one, other]) written.write({ [file]: written.path });
    assert.deepEqual([one.read(file), other.read(file)], [one.path, other.path]);
    assert.equal(project.repo.read(file), "module.exports = 'runner';\n");
  });

  it("keeps a virtual environment's programs in their own worktree", async () => {
    const project = await accepted(aPythonRepo());
    const { path, setUps } = await started(project);
    assert.equal(setUps, 0);
    assert.equal(execFileSync(join(path, ".venv/bin/shout"), { encoding: "utf8" }), `${join(path, ".venv")}\n`);
  });

  it("never runs a script that may depend on its task, or reach outside its worktree", async () => {
    const marks = scratch();
    const settings = { worktree: { setupCommand: `echo $TASK_IDENTIFIER >> ${marks}/ran` } };
    const project = await aProject({ repo: aRepo(), settings });
    await project.ports.project.keepSpare(project.runtime.config.settings, new AbortController().signal);
    await started(project);
    assert.equal(repoAt(marks).read("ran"), "W1\n");
  });
});
