import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync, truncateSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import which from "which";
import { openRepository } from "../../../src/git/repository";
import { listSavedWork, pruneLooseFiles } from "../../../src/git/saved-work";
import { findIgnored } from "../../../src/git/worktree/ignored";
import { restoreWork } from "../../../src/git/worktree/restore";
import { noteSetUp } from "../../../src/git/worktree/set-up-record";
import { aRepo, type Repo, repoAt, scratch } from "../../support";
import { addProgram, landIn, type Started, tasksIn, useCleanGit } from "../../support/git";

const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
const bare = (task: Started) => ({ ...task, worktree: { branch: task.worktree.branch, base: task.worktree.base } });
const subjects = (dir: Repo) => dir.git("log", "--format=%s", "HEAD", "^main").split("\n");

/** A new worktree with the saved work in it: the newest, or that of `ref`. */
async function restored(repo: Repo, ref?: string): Promise<Repo> {
  const repository = await openRepository(repo.path);
  repo.git("gc", "--prune=now");
  const saved = (await listSavedWork(repository)).find((one) => one.ref === (ref ?? one.ref));
  const task = await tasksIn(repo.path).start({ title: "Back" });
  await restoreWork(repository, task, task.dir.path, String(saved?.commit));
  return task.dir;
}

describe("saving a worktree's work", () => {
  useCleanGit(() => ({ GIT_ALLOW_PROTOCOL: "file" }));

  it("leaves a whole save as the newest, wherever the removal is cut short", async () => {
    const shim = scratch();
    const { PATH } = process.env;
    // Each command that writes takes a line from `left`. From the one that takes the last, no git runs any more.
    const script = `[ -s ${shim}/left ] || exit 137
      case " $* " in *" update-ref "*|*" commit-tree "*|*" worktree "*) sed -i.old 1d ${shim}/left; [ -s ${shim}/left ] || exit 137;; esac
      exec ${which.sync("git")} "$@"`;
    addProgram(shim, "git", `#!/bin/sh\n${script}\n`);
    for (let steps = 1, isCut = true; isCut; steps++) {
      const repo = aRepo({ ".gitignore": "*.local\n" });
      const { start, remove } = tasksIn(repo.path);
      const task = await start();
      task.dir.commit({ committed: "1" }, "One");
      task.dir.write({ draft: "2", "notes.local": "3" });
      repoAt(shim).write({ left: "\n".repeat(steps) });
      process.env.PATH = `${shim}${delimiter}${PATH}`;
      isCut = await remove(task).then(
        () => false,
        () => true,
      );
      process.env.PATH = PATH;
      assert.ok(isCut || steps > 5, "the removal was never cut short");
      await remove(task);

      assert.equal(repo.git("for-each-ref", "refs/heads/jidoka", "refs/jidoka/shelved"), "");
      const back = await restored(repo);
      assert.deepEqual([subjects(back), back.read("draft"), back.read("notes.local")], [["One"], "2", "3"]);
    }
  }).timeout(180_000);

  for (const backend of ["--merge", "--apply"]) {
    it(`restores all commits of a rebase ${backend} that stopped at a conflict, and what was uncommitted`, async () => {
      const repo = aRepo({ file: "start", other: "start" });
      const { start, remove } = tasksIn(repo.path);
      const task = await start();
      task.dir.commit({ file: "task" }, "One");
      task.dir.commit({ later: "2" }, "Two");
      repo.commit({ file: "base" });
      task.dir.write({ other: "stashed" });
      assert.throws(() => task.dir.git("rebase", backend, "--autostash", "main"));
      task.dir.write({ file: "settled", draft: "3" });

      const ref = await remove(task);
      const back = await restored(repo);
      assert.deepEqual(subjects(back), ["Two", "One"]);
      assert.equal(back.git("status", "--porcelain"), " M other\n?? draft");
      assert.equal(repo.git("show", `${ref}^3:file`), "settled");
    });
  }

  it("keeps the ignored files that nothing would make again, outside git, for a restore and for the next worktree", async () => {
    const ignores = "*.local\n.env*\nnode_modules/\ndist/*\nscratch/\nseeded/\n";
    const repo = aRepo({ ".gitignore": ignores, "build/make.sh": "" });
    repo.write({ ".env": "KEY=1", ".env.test": "KEY=1" });
    const { writing, remove, ensure } = tasksIn(repo.path);
    const task = await writing({ ".env": "KEY=1", "node_modules/a/b": "", "dist/a.js": "", "seeded/db": "" });
    await noteSetUp(task.dir.path, { made: ["seeded/"], madeAt: Date.now() });
    const repository = await openRepository(repo.path);
    assert.deepEqual(await findIgnored(repository, task.dir.path), { kept: [], large: [] });

    const own = {
      ".env.test": "KEY=2",
      "build/a.local": "secret",
      "scratch/deep/b": "secret",
      "seeded/mine": "secret",
    };
    task.dir.write({ ...own, "scratch/dump": "", "scratch/node_modules/c": "" });
    utimesSync(join(task.dir.path, "seeded/mine"), new Date(), new Date(Date.now() + 1000));
    truncateSync(join(task.dir.path, "scratch/dump"), 30e6);
    assert.deepEqual(await findIgnored(repository, task.dir.path), { kept: Object.keys(own), large: ["scratch/dump"] });

    const ref = String(await remove(task, false));
    assert.doesNotMatch(repo.git("cat-file", "--batch-all-objects", "--batch"), /secret|KEY/);
    for (const back of [(await ensure(bare(task))).dir, await restored(repo)]) {
      assert.deepEqual(Object.keys(own).map(back.read), Object.values(own));
      assert.equal(back.git("status", "--porcelain"), "");
    }

    const folder = join(repo.path, ".git/jidoka/saved", repo.git("rev-parse", ref));
    utimesSync(folder, 0, 0);
    await pruneLooseFiles(repository);
    assert.equal(existsSync(folder), true);
    repo.git("update-ref", "-d", ref);
    await pruneLooseFiles(repository);
    assert.equal(existsSync(folder), false);
  });

  it("follows a branch that was renamed, before or after its worktree went, or that was replaced", async () => {
    const repo = aRepo();
    const { start, remove, ensure, worktrees } = tasksIn(repo.path);
    const [before, after, replaced] = [await start(), await start(), await start()];
    for (const { dir } of [before, after, replaced]) {
      dir.commit({ committed: dir.path }, "One");
      dir.write({ draft: "" });
    }
    before.dir.git("branch", "-m", "fix/first");
    before.dir.git("branch", "-m", "fix/login");
    replaced.dir.git("switch", "-c", "other");
    repo.git("branch", "-D", replaced.worktree.branch);
    for (const task of [before, after, replaced]) await remove(task, false);
    repo.git("branch", "-m", after.worktree.branch, "mine");

    const branches = [];
    for (const task of [before, after, replaced]) {
      assert.deepEqual((await worktrees.changes(bare(task).worktree)).paths, ["committed", "draft"]);
      const { dir, worktree } = await ensure(bare(task));
      assert.deepEqual([subjects(dir), dir.git("status", "--porcelain")], [["One"], "?? draft"]);
      branches.push(worktree.branch);
    }
    assert.deepEqual(branches, ["fix/login", "mine", replaced.worktree.branch]);
  });

  for (const ignores of [".claude/\n", ""]) {
    it(`saves and removes an agent's locked worktree inside the task's, in ${ignores ? "an ignored" : "a"} folder`, async () => {
      const repo = aRepo({ ".gitignore": ignores });
      const { writing, remove } = tasksIn(repo.path);
      const task = await writing({ outer: "1" });
      const inner = repoAt(join(task.dir.path, ".claude/worktrees/try"));
      task.dir.git("worktree", "add", "--lock", "--detach", inner.path);
      inner.commit({ committed: "2" }, "Inner");
      inner.write({ draft: "3" });

      await remove(task);
      assert.equal(repo.git("worktree", "list").split("\n").length, 1);
      assert.deepEqual(readdirSync(`${repo.path}.worktrees`), []);
      const [, saved] = await listSavedWork(await openRepository(repo.path));
      assert.equal(saved?.inner, ".claude/worktrees/try");
      assert.equal((await restored(repo)).git("status", "--porcelain"), "?? outer");
      const back = await restored(repo, saved.ref);
      assert.deepEqual([subjects(back), back.read("draft")], [["Inner"], "3"]);
    });
  }

  it("keeps a submodule's unpushed work and a nested repository, and nothing of a submodule that is untouched", async () => {
    const repo = aRepo();
    repo.git("-c", "protocol.file.allow=always", "submodule", "add", aRepo({ "lib.js": "lib" }).path, "vendor/lib");
    repo.commit({});
    const { start, remove } = tasksIn(repo.path);
    assert.equal(await remove(await start()), undefined);

    const task = await start();
    task.dir.git("init", "app");
    for (const name of ["vendor/lib", "app"]) {
      const nested = repoAt(join(task.dir.path, name));
      nested.write({ committed: name });
      nested.git("add", "--all");
      nested.git(...identity, "commit", "--message", "Not pushed");
      nested.write({ draft: name });
    }
    task.dir.git("commit", "--all", "--message", "Point at it");
    await remove(task);
    assert.equal(existsSync(task.dir.path), false);

    const back = await restored(repo);
    for (const name of ["vendor/lib", "app"]) {
      const nested = repoAt(join(back.path, name));
      assert.equal(nested.git("log", "-1", "--format=%s"), "Not pushed");
      assert.equal(nested.git("status", "--porcelain"), "?? draft");
    }
  });

  it("saves and removes a worktree that has moved with its repository", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ draft: "1" });
    const moved = repoAt(`${repo.path}-moved`);
    for (const suffix of ["", ".worktrees"]) renameSync(repo.path + suffix, moved.path + suffix);
    assert.equal(moved.git("show", `${await tasksIn(moved.path).remove(task)}:draft`), "1");
    assert.deepEqual(readdirSync(`${moved.path}.worktrees`), []);
  });

  it("restores a file outside the cone of a sparse checkout", async () => {
    const repo = aRepo({ "in/a": "1", "out/b": "1", "out/c": "1" });
    repo.git("sparse-checkout", "set", "in");
    const { writing, remove } = tasksIn(repo.path);
    await remove(await writing({ "out/b": "edited", "out/new": "2" }));
    const back = await restored(repo);
    assert.deepEqual([back.read("out/b"), back.read("out/new")], ["edited", "2"]);
    assert.equal(back.git("status", "--porcelain"), " M out/b\n?? out/new");
  });

  const damages: Record<string, (dir: Repo) => unknown> = {
    "a damaged index": (dir) => repoAt(dir.git("rev-parse", "--git-dir")).write({ index: "rubbish" }),
    "a branch with no commit": (dir) => dir.git("checkout", "--orphan", "fresh"),
    "a nested repository with no commit": (dir) => dir.git("init", "app"),
    "a nested repository that is damaged": (dir) => dir.write({ "app/.git": "gitdir: nowhere" }),
  };
  for (const [name, damage] of Object.entries(damages)) {
    it(`saves and removes a worktree with ${name}`, async () => {
      const repo = aRepo();
      const { start, remove } = tasksIn(repo.path);
      const task = await start();
      task.dir.commit({ committed: "1" }, "One");
      task.dir.write({ "app/draft": "2" });
      damage(task.dir);
      await remove(task);
      assert.equal(existsSync(task.dir.path), false);
      const back = await restored(repo);
      assert.deepEqual([back.read("committed"), back.read("app/draft")], ["1", "2"]);
    });
  }

  it("saves and removes folders that are read-only or unreadable, for a user who is not root", async function () {
    if (!process.seteuid || !process.geteuid) return this.skip();
    const home = mkdtempSync(join(tmpdir(), "jidoka-user-"));
    const repo = repoAt(join(home, "repo"));
    repoAt(home).git("clone", aRepo({ ".gitignore": ".cache/\n" }).path, "repo");
    const { writing, remove } = tasksIn(repo.path);
    const task = await writing({ ".cache/mod/a/go.mod": "", "fixed/draft": "1", "shut/draft": "2" });
    for (const name of [".cache/mod/a", ".cache/mod", "fixed"]) chmodSync(join(task.dir.path, name), 0o555);
    chmodSync(join(task.dir.path, "shut"), 0);
    task.dir.write({ "node_modules/.gitignore": "*", "node_modules/a/b": "" });
    chmodSync(join(task.dir.path, "node_modules/a"), 0o555);

    const user = process.geteuid();
    const before = { ...process.env };
    Object.assign(process.env, { HOME: home, XDG_CONFIG_HOME: home, GIT_CONFIG_GLOBAL: join(home, "config") });
    if (user === 0) execFileSync("chown", ["-R", "65534", home]);
    try {
      process.seteuid(user || 65534);
      assert.throws(() => rmSync(join(task.dir.path, "fixed/draft")), /EACCES|EPERM/);
      const ref = await remove(task);
      assert.deepEqual(readdirSync(`${repo.path}.worktrees`), []);
      assert.deepEqual([repo.git("show", `${ref}:fixed/draft`), repo.git("show", `${ref}:shut/draft`)], ["1", "2"]);
    } finally {
      process.seteuid(user);
      if (before.XDG_CONFIG_HOME === undefined) delete process.env.XDG_CONFIG_HOME;
      Object.assign(process.env, before);
      rmSync(home, { recursive: true, force: true });
    }
  });

  for (const strategy of ["squash", "merge"] as const) {
    it(`forgets a landing by ${strategy} once no work is built on its commits`, async () => {
      const repo = aRepo();
      const { writing, remove } = tasksIn(repo.path);
      const [done, goesOn] = [await writing({ a: "1" }), await writing({ b: "1" })];
      for (const task of [done, goesOn]) await landIn(repo.path, task, { strategy });
      const count = () => repo.git("for-each-ref", "refs/jidoka/landed").split("\n").filter(Boolean).length;
      assert.equal(count(), 2);
      goesOn.dir.commit({ b: "2" });
      await remove(done);
      const needed = strategy === "squash" ? 1 : 0;
      assert.equal(count(), needed);

      const ref = String(await remove(goesOn));
      assert.equal(count(), needed);
      repo.git("update-ref", "-d", ref);
      await remove(await writing({}));
      assert.equal(count(), 0);
    });
  }
});
