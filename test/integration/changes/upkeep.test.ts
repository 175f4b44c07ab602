import assert from "node:assert/strict";
import { existsSync, truncateSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isUnlanded } from "../../../src/model/changes";
import { aRepo, repoAt, until } from "../../support";
import { addRemote, aForge } from "../../support/forge";
import { tasksIn, useCleanGit } from "../../support/git";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns } from "./board";

describe("a board's changes", () => {
  const forge = aForge();
  useCleanGit(() => forge.env);
  const aProject = useProjects();
  const settings = { columns: columns({ autoSpawn: false }) };
  const marked = (project: Project, task: string, expected: unknown) =>
    project.until(task, ({ conflicts }) => isDeepStrictEqual(conflicts, expected));

  it("warn of two cards that would conflict, then of the one that conflicts with its base, until it is updated", async () => {
    const lines = (first: string, last: string) => ({ file: `${first}\n-\n-\n-\n${last}\n` });
    const project = await aProject({ repo: aRepo(lines("a", "z")), settings });
    await aChange(project, lines("a", "other end"));
    await aChange(project, lines("one", "z"));
    const third = await aChange(project, lines("two", "z"));
    await marked(project, "W2", [{ with: "W3", files: ["file"] }]);
    await marked(project, "W3", [{ with: "W2", files: ["file"] }]);
    assert.equal(project.task("W1").conflicts, undefined);

    await project.do.landTask({ task: "W2" });
    await marked(project, "W3", [{ files: ["file"] }]);
    await marked(project, "W2", undefined);
    assert.deepEqual(await project.do.updateFromBase({ task: "W1" }), { conflicts: [] });
    assert.equal(repoAt(String(project.task("W1").worktreePath)).read("file"), lines("one", "other end").file);

    await project.do.sendConflictsToAgent({ task: "W3" });
    assert.match(String(project.task("W3").messages[0]?.text), /conflicts with its base branch, main[\s\S]*- file/);
    third.write(lines("both", "z"));
    await project.do.updateFromBase({ task: "W3" });
    await marked(project, "W3", undefined);
  });

  it("follow what the user does to the base by hand: a commit, a squash merge, and undoing a landing", async () => {
    const project = await aProject({ settings });
    await aChange(project, { a: "task" });
    (await aChange(project, { b: "task" })).commit({});
    await project.do.moveTask({ task: "W2", column: "done" });
    project.repo.commit({ a: "user" });
    await marked(project, "W1", [{ files: ["a"] }]);
    project.repo.git("merge", "--squash", String(project.task("W2").branch));
    project.repo.commit({});
    await project.until("W2", (task) => !isUnlanded(task));

    await aChange(project, { c: "task" });
    await project.do.landTask({ task: "W3" });
    project.repo.git("reset", "--hard", "HEAD^");
    await project.do.refreshChanges({ task: "W3" });
    assert.ok(isUnlanded(project.task("W3")));
  });

  it("are where they were after a restart, with their comments, which then go out as one message", async () => {
    const project = await aProject({
      settings: { columns: columns({ autoSpawn: false }).filter(({ id }) => id !== "agent") },
    });
    await aChange(project, { a: "x" }, { needsReview: true });
    await project.do.moveTask({ task: "W1", column: "review" });
    const comment = (file: string, line: number, text: string) =>
      project.do.addComment({ task: "W1", file, line, text, code: "```" });
    const [later, dropped] = [
      await comment("b", 2, "Typo"),
      await comment("a", 9, "Never mind"),
      await comment("a", 1, "Rename"),
    ];
    await project.do.editComment({ task: "W1", comment: later.id, text: "Fix this" });
    await project.do.deleteComment({ task: "W1", comment: dropped.id });
    await assert.rejects(comment("a", 0, " "), /line: .*; text: must not be empty/);
    const before = JSON.parse(JSON.stringify(project.task("W1")));
    await project.reload();
    assert.deepEqual(JSON.parse(JSON.stringify(project.task("W1"))), before);

    const { messages, comments } = await project.do.reviewTask({
      task: "W1",
      verdict: "changes_requested",
      notes: "Nearly.",
    });
    assert.equal(messages.length, 1);
    assert.ok(messages[0]?.text.endsWith("Nearly.\n\na:1\n````\n```\n````\nRename\n\nb:2\n````\n```\n````\nFix this"));
    assert.equal(comments, undefined);
  });

  it("of a deleted card come back as a new card, commits as commits and the rest uncommitted", async () => {
    const project = await aProject({ settings });
    const dir = await aChange(project, {}, { title: "Lost: and found" });
    const commit = dir.commit({ committed: "1" });
    dir.write({ untracked: "2" });
    await project.do.deleteTask({ task: "W1" });
    const [saved] = await project.do.listSavedWork({});
    assert.deepEqual([saved?.identifier, saved?.title, saved?.deleted], ["W1", "Lost: and found", true]);

    await assert.rejects(project.do.restoreSavedWork({ ref: "refs/heads/main" }), /No work is saved as/);
    assert.deepEqual(await project.do.restoreSavedWork({ ref: String(saved?.ref) }), { task: "W2" });
    const back = repoAt(String(project.task("W2").worktreePath));
    assert.deepEqual([back.git("rev-parse", "HEAD"), back.git("status", "--porcelain")], [commit, "?? untracked"]);
  });

  it("of a deleted card come back with its brief, plan, history, images and ignored files, which no push carries", async () => {
    const project = await aProject({ repo: aRepo({ ".gitignore": "*.local\n" }), settings });
    await project.do.createTask({ title: "First" });
    await project.do.createTask({ title: "Second" });
    const brief = { description: "secret brief", needsReview: true, labels: ["a"], acceptanceCriteria: "It works" };
    const image = { name: "shot.gif", data: Buffer.from("GIF89a").toString("base64") };
    const dir = await aChange(
      project,
      { "notes.local": "secret", "big.local": "" },
      { ...brief, attachments: [image] },
    );
    truncateSync(join(dir.path, "big.local"), 30e6);
    await project.do.editTask({ task: "W3", dependencies: ["W1", "W2"] });
    const plan = { text: "secret plan", status: "settled" };
    await project.reload(() => {
      const board = JSON.parse(project.repo.read(".jidoka/board.json"));
      board.tasks.find(({ identifier }: { identifier: string }) => identifier === "W3").plan = plan;
      project.repo.write({ ".jidoka/board.json": JSON.stringify(board) });
    });
    const { history } = project.task("W3");
    assert.deepEqual(await project.do.listLargeFiles({ task: "W3" }), ["big.local"]);
    await project.do.deleteTask({ task: "W3" });
    await project.do.deleteTask({ task: "W1" });
    assert.ok(project.notices.some(({ text }) => /^Too large to save.*: big\.local\.$/.test(text)));
    assert.doesNotMatch(project.repo.git("cat-file", "--batch-all-objects", "--batch"), /secret/);

    const [saved] = await project.do.listSavedWork({});
    const back = project.task((await project.do.restoreSavedWork({ ref: String(saved?.ref) })).task);
    assert.deepEqual(back, { ...back, ...brief, plan, dependencies: ["W2"], column: "todo" });
    assert.deepEqual(back.history.slice(0, history.length), history);
    assert.equal(project.repo.read(String(back.attachments[0]?.file)), "GIF89a");
    assert.equal(repoAt(String(back.worktreePath)).read("notes.local"), "secret");
  });

  it("that a kill left with no card are found by Clean Up and saved, and another board's are left alone", async () => {
    const repo = aRepo({ "web/index.html": "" });
    const project = await aProject({ repo, settings });
    const other = await aProject({ repo: repoAt(join(repo.path, "web")), settings });
    await aChange(other, {}, { title: "Theirs" });
    await tasksIn(repo.path).writing({ draft: "1" });
    const root = repoAt(`${repo.path}.worktrees`);
    root.write({ ".deleted-jidoka-0123456789ab/node_modules/a": "" });
    repo.git("worktree", "add", join(root.path, "w9-by-hand"));

    const uses = await project.do.listWorktrees({});
    assert.deepEqual(
      uses.map(({ path, state }) => `${basename(path)} ${state}`),
      ["w1-task-1 orphaned", ".deleted-jidoka-0123456789ab orphaned"],
    );
    assert.deepEqual((await project.do.cleanUpWorktrees({})).removed, []);
    assert.deepEqual((await project.do.cleanUpWorktrees({ paths: uses.map(({ path }) => path) })).problems, []);
    assert.deepEqual([await project.do.listWorktrees({}), repo.git("branch", "--list", "*task-1")], [[], ""]);
    const [saved] = await project.do.listSavedWork({});
    const { task } = await project.do.restoreSavedWork({ ref: String(saved?.ref) });
    assert.equal(repoAt(String(project.task(task).worktreePath)).read("draft"), "1");
  });

  it("of a rejected card can be restored over its second try, which is saved in turn", async () => {
    const project = await aProject({ settings });
    await aChange(project, { first: "1" });
    await project.do.moveTask({ task: "W1", column: "review" });
    const [ref = ""] = (await project.do.reviewTask({ task: "W1", verdict: "rejected" })).savedWork;
    await project.do.moveTask({ task: "W1", column: "work" });
    const dir = repoAt(String((await project.until("W1", ({ worktreePath }) => worktreePath)).worktreePath));
    assert.equal(dir.git("status", "--porcelain"), "");
    dir.write({ second: "2" });

    await project.do.restoreSavedWork({ ref });
    assert.equal(dir.git("status", "--porcelain"), "?? first");
    assert.equal(project.repo.git("show", `${project.task("W1").savedWork[1]}:second`), "2");
  });

  it("are cleaned up by default only where they have landed, and never while in progress", async () => {
    const files = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`src/${index}`, ""]));
    const project = await aProject({ repo: aRepo(files), settings });
    const dirs = [
      await aChange(project, { a: "12345" }),
      await aChange(project, { b: "" }),
      await aChange(project, { c: "" }),
    ];
    await project.do.landTask({ task: "W1" });
    for (const task of ["W1", "W2"]) await project.do.moveTask({ task, column: "done" });
    await until(() => existsSync(join(`${project.repo.path}.worktrees`, ".spare")), "a spare worktree");

    const uses = await project.do.listWorktrees({});
    assert.deepEqual(
      uses.map(({ state }) => state),
      ["landed", "unlanded", "active", "spare"],
    );
    assert.equal(Number(uses[0]?.bytes) - Number(uses[1]?.bytes), 5);
    assert.deepEqual(
      (await project.do.cleanUpWorktrees({})).removed.map(({ task }) => task),
      ["W1"],
    );
    const paths = [project.repo.path, ...uses.slice(1).map(({ path }) => path)];
    const { removed, problems } = await project.do.cleanUpWorktrees({ paths });
    assert.deepEqual(
      removed.map(({ path }) => basename(path)),
      ["w2-change", ".spare"],
    );
    assert.match(problems.join("\n"), /is not one of this board's worktrees\.\nW3 is in progress/);
    assert.deepEqual(
      dirs.map(({ path }) => existsSync(path)),
      [false, false, true],
    );

    assert.deepEqual(await project.do.landTask({ task: "W2" }), { landed: true });
    assert.equal(project.repo.read("b"), "");
  });

  it("show their pull request's checks, send failing ones to the agent, and go to Done when it is merged", async () => {
    const url = "https://github.example/o/r/pull/7";
    const check = {
      name: "unit",
      conclusion: "FAILURE",
      detailsUrl: "https://github.example/o/r/actions/runs/1/job/22",
    };
    forge.answer("pr list", []);
    forge.answer("pr create", url);
    forge.answer("pr view", "Bad gateway");
    forge.answer("run view", "expected 2, got 3");
    const flow = columns({ autoSpawn: false, hooks: [{ type: "create-pr" }] }, { gates: [{ type: "land" }] });
    const project = await aProject({ settings: { columns: flow, land: { pollSeconds: 1 } } });
    addRemote(project.repo);
    const dir = await aChange(project, { a: "" });
    await project.do.moveTask({ task: "W1", column: "review" });
    await project.until("W1", ({ pullRequest }) => pullRequest?.problem?.includes("Bad gateway"));

    forge.answer("pr view", { state: "OPEN", statusCheckRollup: [check] });
    await project.do.sendChecksToAgent({ task: "W1" });
    assert.match(String(project.task("W1").messages[0]?.text), /unit \(.*job\/22\)\n```\nexpected 2, got 3/);
    assert.equal(project.task("W1").pullRequest?.problem, undefined);

    forge.answer("pr view", { state: "MERGED", headRefOid: dir.git("rev-parse", "HEAD") });
    assert.equal(isUnlanded(await project.until("W1", ({ archived }) => archived)), false);
    assert.equal(project.repo.git("log", "--format=%s"), "Start");
  });
});
