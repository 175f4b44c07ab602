import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { aRepo, repoAt, scratch, until } from "../../support";
import { addGitHook, useCleanGit } from "../../support/git";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns, fixer, script } from "./board";

const land = { type: "land" };
const onBase = ({ repo }: Project) => repo.git("ls-tree", "-r", "--name-only", "main").split("\n");
const approve = (project: Project) => project.do.reviewTask({ task: "W1", verdict: "approved" });

/** A gate that runs until the test opens it. */
function aSlowGate() {
  const folder = repoAt(scratch());
  return {
    gate: script(`touch ${folder.path}/running; until [ -e ${folder.path}/open ]; do sleep 0.02; done`),
    running: () => until(() => existsSync(join(folder.path, "running"))),
    open: () => folder.write({ open: "" }),
  };
}

describe("what lands", () => {
  useCleanGit();
  const aProject = useProjects();

  async function inReview(settings: object = {}, fields: object = { needsReview: true }, done = { gates: [land] }) {
    const project = await aProject({ settings: { columns: columns({ autoSpawn: false }, done), ...settings } });
    const dir = await aChange(project, { seen: "1" }, fields);
    await project.do.moveTask({ task: "W1", column: "review" });
    return { project, dir };
  }

  function assertReturned(project: Project, approvedTree?: string) {
    const { column, review, error, reviewedTree } = project.task("W1");
    assert.deepEqual([column, review.status, review.again, error], ["review", "pending", true, undefined]);
    assert.equal(project.repo.git("ls-tree", "--name-only", reviewedTree), approvedTree ?? "README.md\nseen");
    assert.deepEqual(onBase(project), ["README.md"]);
  }

  for (const needsReview of [true, false]) {
    it(`returns for review if a file is written after its approval, with Needs Review ${needsReview}`, async () => {
      const slow = aSlowGate();
      const { project, dir } = await inReview({ gates: { after_review: [slow.gate] } }, { needsReview });
      const approving = approve(project);
      await slow.running();
      dir.write({ unseen: "2" });
      slow.open();
      await approving;
      assertReturned(project);
      assert.equal((await project.do.landTask({ task: "W1" })).landed, false);

      assert.equal((await approve(project)).column, "done");
      assert.deepEqual(onBase(project), ["README.md", "seen", "unseen"]);
    });
  }

  it("returns for review if a file is written before Retry", async () => {
    const { project, dir } = await inReview({ gates: { after_review: [script("test -e unseen")] } });
    await approve(project);
    dir.write({ unseen: "2" });
    await project.do.retryTask({ task: "W1" });
    assertReturned(project);
  });

  it("comes back from Done if it changed between its approval and Land", async () => {
    const { project, dir } = await inReview({}, undefined, { gates: [] });
    await approve(project);
    dir.write({ unseen: "2" });
    assert.match((await project.do.landTask({ task: "W1" })).reason, /changed after it was approved: unseen/);
    assertReturned(project);
  });

  it("needs no new approval for what the base has brought in, or for the person's own edit", async () => {
    const { project, dir } = await inReview({ gates: { after_doing: [script("true")] } }, undefined, { gates: [] });
    await project.do.refreshChanges({ task: "W1", shown: true });
    for (const step of [() => approve(project), () => project.repo.commit({ other: "3" })]) {
      dir.write({ seen: String(step) });
      await project.do.refreshChanges({ task: "W1", edited: ["seen"] });
      await step();
    }
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
  });

  it("is not approved, by a verdict, a drag or Land, from a diff that is out of date", async () => {
    const { project, dir } = await inReview();
    const ways = [
      () => approve(project),
      () => project.do.moveTask({ task: "W1", column: "done" }).then(({ reason }) => assert.fail(reason)),
      () => project.do.deliverTask({ task: "W1", column: "done", delivery: "land" }),
    ];
    for (const [index, way] of ways.entries()) {
      await project.do.refreshChanges({ task: "W1", shown: true });
      dir.write({ [`late-${index}`]: "" });
      await assert.rejects(way(), new RegExp(`changed since you opened its diff: late-${index}\\.`));
    }
    assert.deepEqual([project.task("W1").review.status, onBase(project)], ["pending", ["README.md"]]);
  });

  it("takes in the agent's fix for a gate, and the card says what that changed", async () => {
    const settings = {
      columns: columns({}, { gates: [land] }),
      agent: fixer("echo 1 > fix"),
      guards: { protectedFiles: [] },
    };
    const project = await aProject({ settings });
    await aChange(project, { seen: "1" }, { needsReview: true });
    await project.do.moveTask({ task: "W1", column: "review" });
    await project.until("W1", ({ agentState }) => agentState === "idle");
    project.configure({ ...settings, gates: { after_doing: [script("test -e fix")] } });
    await approve(project);
    const { review } = await project.until("W1", ({ column }) => column === "done");
    assert.deepEqual([review.fixed, onBase(project)], [["fix"], ["README.md", "fix", "seen"]]);
  });

  it("does not pass off a file that was written while a gate failed as the agent's fix", async () => {
    const slow = aSlowGate();
    const settings = {
      columns: columns({}, { gates: [land] }),
      agent: fixer("echo 1 > fix"),
      guards: { protectedFiles: [] },
    };
    const project = await aProject({ settings });
    const dir = await aChange(project, { seen: "1" }, { needsReview: true });
    await project.do.moveTask({ task: "W1", column: "review" });
    await project.until("W1", ({ agentState }) => agentState === "idle");
    project.configure({ ...settings, gates: { after_doing: [slow.gate, script("test -e fix")] } });
    const approving = approve(project);
    await slow.running();
    dir.write({ unseen: "2" });
    slow.open();
    await approving;
    await project.until("W1", ({ review, checking }) => review.again && !checking);
    assertReturned(project);
    assert.equal(dir.read("fix"), "1\n");
  });

  it("calls the person, and not the agent, when a hook refuses the message that the card's title makes", async () => {
    const project = await aProject({ settings: { columns: columns(), agent: fixer("true") } });
    await aChange(project, { a: "1" });
    await project.do.moveTask({ task: "W1", column: "agent" });
    addGitHook(project.repo, "commit-msg", 'grep -q "^feat: " "$1" || { echo "needs a type"; exit 1; }');
    await project.do.landTask({ task: "W1" });
    assert.match(String(project.task("W1").error), /needs a type\. Edit the card's title, or jidoka\.land\.message\.$/);
    await project.do.editTask({ task: "W1", title: "feat: a" });
    await project.do.retryTask({ task: "W1" });
    await project.until("W1", ({ landed }) => landed);
  });

  for (const [how, takeBack] of Object.entries({
    "Request Changes": (project) => project.do.reviewTask({ task: "W1", verdict: "changes_requested", notes: "No" }),
    Reject: (project) => project.do.reviewTask({ task: "W1", verdict: "rejected" }),
    "a move back": (project) => project.do.moveTask({ task: "W1", column: "todo" }),
  })) {
    it(`is called off by ${how}, and so is a landing in line behind it`, async () => {
      const slow = aSlowGate();
      const { project } = await inReview({}, {});
      project.configure({ columns: columns({ autoSpawn: false }), gates: { after_doing: [slow.gate] } });
      const landings = [project.do.landTask({ task: "W1" }), project.do.landTask({ task: "W1" })];
      await slow.running();
      await takeBack(project);
      slow.open();
      assert.deepEqual(
        (await Promise.all(landings)).map(({ landed }) => landed),
        [false, false],
      );
      assert.deepEqual([onBase(project), project.task("W1").landing], [["README.md"], undefined]);
    });
  }

  it("waits, and says why, while the user is in the middle of a merge on the base", async () => {
    const { project } = await inReview({}, {});
    const { repo } = project;
    repo.git("switch", "--create", "side");
    repo.commit({ side: "" });
    repo.git("switch", "main");
    repo.git("merge", "--no-ff", "--no-commit", "side");
    const landing = project.do.landTask({ task: "W1" });
    await project.until("W1", ({ landing, runs }) => landing === "queued" && /merge/.test(runs.at(-1).summary));
    repo.git("commit", "--no-edit");
    assert.deepEqual([await landing, onBase(project)], [{ landed: true }, ["README.md", "seen", "side"]]);
  });

  it("is refused while a rejection is being carried out", async () => {
    const slow = aSlowGate();
    const { project } = await inReview({ worktree: { teardownCommand: slow.gate.command } }, {});
    const rejecting = project.do.reviewTask({ task: "W1", verdict: "rejected" });
    await slow.running();
    assert.match((await project.do.landTask({ task: "W1" })).reason, /was rejected/);
    slow.open();
    await rejecting;
    assert.deepEqual(onBase(project), ["README.md"]);
  });

  it("meets a gate that was added after its pass, even while it is landing", async () => {
    const { project } = await inReview({ gates: { after_doing: [script("true")] } }, {});
    const withGates = (...after_doing: object[]) =>
      project.configure({ columns: columns({ autoSpawn: false }), gates: { after_doing } });
    withGates(script("true"), script("exit 3"));
    assert.match((await project.do.landTask({ task: "W1" })).reason, /exited with 3/);

    const slow = aSlowGate();
    withGates(slow.gate);
    const landing = project.do.landTask({ task: "W1" });
    await slow.running();
    withGates(script("exit 4"));
    slow.open();
    assert.match((await landing).reason, /exited with 4/);
    assert.deepEqual(onBase(project), ["README.md"]);
  });

  it("can be approved in its second round, back in the work", async () => {
    const { project } = await inReview();
    await project.do.reviewTask({ task: "W1", verdict: "changes_requested", notes: "Rename it" });
    await project.do.suspendSession({ task: "W1" }).catch(() => {});
    await project.until("W1", ({ arriving, session }) => !arriving && !session?.process);
    assert.equal((await approve(project)).column, "done");
  });

  it("is checked for protected files after a headless run with no guards, even one that failed", async () => {
    const profiles = { careless: { command: "sh", args: ["-c", "echo 1 > .env; exit 1", "{{prompt}}"] } };
    const hooks = [{ type: "agent", agent: "careless", prompt: "Tidy up", transparent: true }];
    const { project } = await inReview({ columns: columns({ autoSpawn: false, hooks }), agent: { profiles } }, {});
    await project.until("W1", ({ runs }) => runs.at(-1).outcome === "failed");
    assert.match((await project.do.landTask({ task: "W1" })).reason, /found changes to \.env/);
  });

  it("is checked for a protected file that git ignores too, unless that is the checkout's own", async () => {
    const repo = aRepo({ ".gitignore": ".env*\n" });
    repo.write({ ".env": "A=1\n", ".env.test": "B=1\n" });
    const profiles = { careless: { command: "sh", args: ["-c", "echo A=2 > .env", "{{prompt}}"] } };
    const hooks = [{ type: "agent", agent: "careless", prompt: "Tidy up" }];
    const settings = {
      columns: columns({ autoSpawn: false, hooks }),
      agent: { profiles },
      worktree: { copyFiles: [".env*"] },
    };
    const project = await aProject({ repo, settings });
    await aChange(project, { a: "1" });
    await project.do.moveTask({ task: "W1", column: "review" });
    await project.until("W1", ({ arriving }) => !arriving);
    assert.match(String((await project.do.landTask({ task: "W1" })).reason), /found changes to \.env\.$/);
  });

  it("goes to the default base again once the card's own is cleared", async () => {
    const repo = aRepo();
    repo.git("branch", "develop");
    const project = await aProject({ repo, settings: { columns: columns() } });
    await aChange(project, { seen: "1" }, { baseBranch: "develop" });
    assert.equal((await project.do.editTask({ task: "W1", baseBranch: "" })).worktree.base, "main");
    await project.do.landTask({ task: "W1" });
    assert.deepEqual(onBase(project), ["README.md", "seen"]);
  });

  it("returns from Done to the work when a run is sent to its agent", async () => {
    const { project } = await inReview({ gates: { after_doing: [script("echo Warning")] } }, {});
    await project.do.moveTask({ task: "W1", column: "done" });
    await project.do.sendRunToAgent({
      task: "W1",
      run: project.task("W1").runs.find(({ kind }) => kind === "gate").id,
    });
    const { column, archived, messages } = project.task("W1");
    assert.deepEqual([column, archived, /Warning/.test(messages[0].text)], ["work", false, true]);
  });
});
