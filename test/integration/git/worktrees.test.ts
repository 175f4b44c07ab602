import assert from "node:assert/strict";
import { existsSync, lstatSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { aRepo, repoAt, scratch } from "../../support";
import { addGitHook, tasksIn, useCleanGit } from "../../support/git";

describe("a task's worktree", () => {
  useCleanGit(() => ({ GIT_ALLOW_PROTOCOL: "file" }));

  it("has its own short branch and folder beside the repository, whatever the title", async () => {
    const repo = aRepo();
    const { start } = tasksIn(repo.path);
    const tasks = [
      await start({ title: "Fix it" }),
      await start({ title: "Fix it" }),
      await start({ title: "日本語" }),
    ];
    const names = ["w1-fix-it", "w2-fix-it", "w3"];
    assert.deepEqual(
      tasks.map(({ dir }) => dir.git("branch", "--show-current")),
      names.map((name) => `jidoka/${name}`),
    );
    assert.deepEqual(
      tasks.map(({ dir }) => dir.path),
      names.map((name) => join(`${repo.path}.worktrees`, name)),
    );
    assert.equal(repo.git("status", "--porcelain"), "");
  });

  it("does not take over the branch or folder of another board's task", async () => {
    const repo = aRepo();
    await tasksIn(repo.path).start();
    const { worktree } = await tasksIn(repo.path).start();
    assert.deepEqual([worktree.branch, basename(worktree.path)], ["jidoka/w1-task-1-2", "w1-task-1-2"]);
  });

  it("gets a valid branch with an awkward prefix, or when a branch is named like the prefix", async () => {
    const repo = aRepo();
    repo.git("branch", "jidoka");
    const awkward = await tasksIn(repo.path, { worktree: { branchPrefix: "corp\\ann/" } }).start();
    assert.equal(awkward.dir.git("branch", "--show-current"), "corp-ann/w1-task-1");
    assert.equal((await tasksIn(repo.path).start()).dir.git("branch", "--show-current"), "jidoka-w1-task-1");
  });

  it("says what is missing in a folder with no repository or no commit, and works once it is there", async () => {
    await assert.rejects(tasksIn(scratch()).start(), /is not in a git repository.* or turn worktrees off\.$/);
    const repo = aRepo({});
    const { start } = tasksIn(repo.path);
    await assert.rejects(start(), /has no commit yet.* or turn worktrees off\.$/);
    repo.commit({ a: "a" });
    assert.equal((await start()).dir.read("a"), "a");
  });

  it("starts from the card's base, or else from the checkout's branch", async () => {
    const repo = aRepo({ file: "trunk" }, "trunk");
    repo.git("switch", "-c", "develop");
    repo.commit({ file: "develop" });
    repo.git("switch", "trunk");
    repo.git("tag", "develop");
    const { start } = tasksIn(repo.path);
    assert.equal((await start({ baseBranch: "develop" })).dir.read("file"), "develop");
    assert.equal((await start()).worktree.base, "trunk");
    await assert.rejects(start({ baseBranch: "--nope" }), /There is no branch "--nope"/);
  });

  it("starts from a base that only the remote has, and from a detached checkout", async () => {
    const origin = aRepo();
    origin.git("branch", "release");
    const clone = repoAt(join(scratch(), "clone"));
    origin.git("clone", ".", clone.path);
    clone.git("switch", "--detach");
    const { start } = tasksIn(clone.path);
    assert.equal((await start({ baseBranch: "release" })).worktree.base, "release");
    assert.equal((await start({ baseBranch: "origin/release" })).worktree.base, "release");
    assert.equal((await start()).worktree.base, clone.git("rev-parse", "HEAD"));
  });

  it("runs the agent in the matching subfolder, also when the workspace is itself a linked worktree", async () => {
    const repo = aRepo({ "apps/web/index.html": "main" });
    const { worktree } = await tasksIn(join(repo.path, "apps/web")).start();
    assert.equal(worktree.cwd, join(worktree.path, "apps/web"));

    const linked = repoAt(join(scratch(), "linked"));
    repo.git("worktree", "add", "-b", "feature", linked.path);
    linked.commit({ "apps/web/index.html": "feature" });
    const task = await tasksIn(join(linked.path, "apps/web")).start();
    assert.equal(task.worktree.base, "feature");
    assert.equal(repoAt(task.worktree.cwd).read("index.html"), "feature");
  });

  it("leaves the checkout clean when the worktrees are kept inside it", async () => {
    const repo = aRepo();
    const { dir } = await tasksIn(repo.path, { worktree: { root: ".trees" } }).start();
    assert.equal(dir.path, join(repo.path, ".trees/w1-task-1"));
    assert.equal(repo.git("status", "--porcelain"), "");
  });

  it("is recreated in the same place from the branch it was on when its folder is removed by hand", async () => {
    const { start, ensure } = tasksIn(aRepo().path);
    const task = await start();
    task.dir.git("switch", "-c", "other");
    task.dir.commit({ kept: "yes" });
    rmSync(task.dir.path, { recursive: true });
    const again = await ensure({ ...task, title: "Renamed", worktree: { ...task.worktree, setUp: true } });
    assert.deepEqual(again.worktree, { ...task.worktree, branch: "other" });
    assert.equal(again.dir.read("kept"), "yes");
  });

  it("keeps its uncommitted work when the project is renamed, or moved with its worktrees", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ draft: "1" });
    const parent = `${dirname(repo.path)}-moved`;
    renameSync(dirname(repo.path), parent);
    const moved = await tasksIn(join(parent, "repo")).ensure(task);
    assert.equal(moved.dir.git("status", "--porcelain"), "?? draft");
    renameSync(join(parent, "repo"), join(parent, "renamed"));
    const renamed = await tasksIn(join(parent, "renamed")).ensure(moved);
    assert.deepEqual([renamed.dir.path, renamed.dir.git("status", "--porcelain")], [moved.dir.path, "?? draft"]);
  });

  it("names the setting when its folder cannot be created", async () => {
    const { start } = tasksIn(aRepo().path, { worktree: { root: "README.md/trees" } });
    await assert.rejects(start(), /cannot be created \(ENOTDIR\)\. Set jidoka\.worktree\.root/);
  });

  it("has its submodules", async () => {
    const repo = aRepo();
    repo.git("-c", "protocol.file.allow=always", "submodule", "add", aRepo({ "lib.js": "lib" }).path, "lib");
    repo.commit({});
    const { start, remove } = tasksIn(repo.path);
    const task = await start();
    assert.equal(task.dir.read("lib/lib.js"), "lib");

    await remove(task);
    assert.equal(existsSync(task.dir.path), false);
  });

  it("names a required filter that is not installed, and leaves no branch or folder behind", async () => {
    const repo = aRepo({ ".gitattributes": "*.bin filter=lfs\n", "big.bin": "pointer" });
    repo.git("config", "filter.lfs.process", "git-lfs-not-installed filter-process");
    repo.git("config", "filter.lfs.required", "true");
    await assert.rejects(tasksIn(repo.path).start(), /needs the git filter ".*lfs.*", which failed/);
    assert.equal(repo.git("branch", "--format=%(refname:short)"), "main");
    assert.deepEqual(readdirSync(`${repo.path}.worktrees`), []);
  });

  it("runs post-checkout once, as a new worktree does, and leaves no branch behind if that fails", async () => {
    const repo = aRepo();
    addGitHook(repo, "post-checkout", 'echo "$1 $3 $(git branch --show-current)" >> calls');
    const { start } = tasksIn(repo.path);
    assert.equal((await start()).dir.read("calls"), `${"0".repeat(40)} 1 jidoka/w1-task-1\n`);
    addGitHook(repo, "post-checkout", "echo no tools; exit 2");
    await assert.rejects(start(), /no tools/);
    assert.equal(repo.git("branch", "--list", "*w2*"), "");
  });

  it("gets copies of only the ignored files that .worktreeinclude or the setting lists", async () => {
    const repo = aRepo({ ".gitignore": ".env*\ndist/\nnode_modules/\ncache/\n*.pem\n" });
    const unlisted = { "dist/app.js": "", "node_modules/x/.env": "", "cache/big": "", "notes.txt": "" };
    repo.write({ ...unlisted, "api/.env": "B", "certs/dev.pem": "C", "cache/keep/me": "D" });
    repo.write({
      ".worktreeinclude": Buffer.from("\ufeff# Secrets\r\n.env\r\nnotes.txt\r\ncache/keep/\r\n", "utf16le"),
    });
    symlinkSync(join(scratch({ secret: "A" }), "secret"), join(repo.path, ".env"));

    const { dir } = await tasksIn(repo.path, { worktree: { copyFiles: ["*.pem", "../outside"] } }).start();
    assert.deepEqual([".env", "api/.env", "certs/dev.pem", "cache/keep/me"].map(dir.read), ["A", "B", "C", "D"]);
    assert.equal(lstatSync(join(dir.path, ".env")).isSymbolicLink(), false);
    assert.deepEqual(
      Object.keys(unlisted).filter((name) => existsSync(join(dir.path, name))),
      [],
    );
    assert.equal(dir.git("status", "--porcelain"), "");
  });

  it("does not get a secret that its own branch would commit", async () => {
    const repo = aRepo();
    repo.write({ ".gitignore": ".env\n", ".env": "SECRET", ".worktreeinclude": ".env\n" });
    assert.equal((await tasksIn(repo.path).start()).dir.git("status", "--porcelain"), "");
  });

  it("is made for eight cards at once", async () => {
    const { start } = tasksIn(aRepo().path);
    const tasks = await Promise.all(Array.from({ length: 8 }, () => start()));
    assert.equal(new Set(tasks.map(({ dir }) => dir.git("branch", "--show-current"))).size, 8);
    for (const { dir } of tasks) assert.equal(dir.read("README.md"), "# Sample\n");
  });

  it("starts with its dependencies' work, committed or not, with or without their worktrees", async () => {
    const repo = aRepo();
    const { writing, start, remove } = tasksIn(repo.path);
    const first = await writing({ one: "1" }, { archived: true });
    const second = await writing({ two: "2" }, { archived: true });
    await remove(second, false);
    repo.commit({ three: "3" });
    const { dir } = await start({}, [first, second]);
    assert.deepEqual(["one", "two", "three"].map(dir.read), ["1", "2", "3"]);
    assert.equal(dir.git("status", "--porcelain"), "");

    const rival = await writing({ one: "uno" }, { archived: true });
    await assert.rejects(start({}, [first, rival]), /The work of W4 conflicts .* in one\. Land W4 first/);
  });
});

describe("a task's changes", () => {
  useCleanGit();

  it("count commits, edits, untracked files, renames, deletions and binaries, but not what the base did", async () => {
    const repo = aRepo({ edited: "a\n", moved: "long\nenough\n", gone: "x\n" });
    const { start, worktrees } = tasksIn(repo.path);
    const { dir, worktree } = await start();
    repo.commit({ later: "base\n" });
    dir.git("mv", "moved", "renamed");
    dir.commit({});
    dir.write({ edited: "b\n", "日本語.txt": "1\n2\n", "logo.png": new Uint8Array([0, 1, 2]) });
    rmSync(join(dir.path, "gone"));
    const status = dir.git("status", "--porcelain");

    const { tree, ...changes } = await worktrees.changes(worktree);
    const paths = ["edited", "gone", "logo.png", "moved", "renamed", "日本語.txt"];
    assert.deepEqual(changes, { from: repo.git("rev-parse", "main^"), files: 5, added: 3, removed: 2, paths });
    assert.equal(dir.git("show", `${tree}:edited`), "b");
    assert.match(await worktrees.diff(worktree, 10_000), /^\+\+\+ b\/日本語\.txt/m);
    assert.match(await worktrees.diff(worktree, 100), /cut short[\s\S]*日本語\.txt/);
    assert.equal(dir.git("status", "--porcelain"), status);
  });

  it("follow the worktree's real HEAD", async () => {
    const { start, worktrees } = tasksIn(aRepo().path);
    const { dir, worktree } = await start();
    dir.git("switch", "-c", "other");
    dir.commit({ there: "x" });
    assert.deepEqual((await worktrees.changes(worktree)).paths, ["there"]);
  });
});
