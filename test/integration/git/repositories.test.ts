import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { aRepo, type Repo, repoAt } from "../../support";
import { addProgram, landIn, tasksIn, useCleanGit } from "../../support/git";

const withFiles = ["-c", "protocol.file.allow=always"];

function asAuthor(folder: string): Repo {
  const repo = repoAt(folder);
  repo.git("config", "user.name", "Agent");
  repo.git("config", "user.email", "agent@example.com");
  return repo;
}

function withSubmodule(name: string, inner: Repo): Repo {
  const outer = aRepo();
  outer.git(...withFiles, "submodule", "add", inner.path, name);
  outer.commit({});
  return outer;
}

describe("repositories as people have them", () => {
  useCleanGit(() => ({ GIT_ALLOW_PROTOCOL: "file" }));

  it("lands a submodule's change only once it is committed and pushed, and keeps it until then", async () => {
    const lib = aRepo({ version: "1" });
    const repo = withSubmodule("vendor/my lib", lib);
    const task = await tasksIn(repo.path).writing({ "vendor/my lib/version": "2" });
    await assert.rejects(landIn(repo.path, task), /Uncommitted changes in the submodule vendor\/my lib would not/);

    const inner = asAuthor(join(task.dir.path, "vendor/my lib"));
    const commit = inner.commit({});
    inner.git("tag", "v2");
    await assert.rejects(landIn(repo.path, task), /submodule vendor\/my lib is at \w{7}, which its remote does not/);
    assert.equal(inner.git("rev-parse", "HEAD"), commit);

    inner.git("push", lib.path, "v2");
    await landIn(repo.path, task);
    assert.equal(repo.git("rev-parse", "main:vendor/my lib"), commit);
  });

  it("finds an unpushed commit in a submodule's submodule", async () => {
    const repo = withSubmodule("lib", withSubmodule("deep", aRepo()));
    const task = await tasksIn(repo.path).start();
    asAuthor(join(task.dir.path, "lib/deep")).commit({ new: "x" });
    const lib = asAuthor(join(task.dir.path, "lib"));
    lib.commit({});
    lib.git("push", "origin", "HEAD:refs/heads/work");
    await assert.rejects(landIn(repo.path, task), /submodule lib\/deep is at/);
  });

  for (const isCommitted of [false, true]) {
    it(`never lands a nested repository as a link${isCommitted ? " that the agent committed" : ""}`, async () => {
      const repo = aRepo();
      const task = await tasksIn(repo.path).start();
      task.dir.git("init", "app");
      asAuthor(join(task.dir.path, "app")).commit({ "index.js": "app" });
      if (isCommitted) task.dir.commit({});
      await assert.rejects(landIn(repo.path, task), { code: "nested", message: /^app\/ is a git repository/ });

      rmSync(join(task.dir.path, "app/.git"), { recursive: true });
      if (isCommitted) {
        await assert.rejects(landIn(repo.path, task), /run git rm --cached app/);
        task.dir.git("rm", "--cached", "app");
      }
      await landIn(repo.path, task);
      assert.equal(repo.read("app/index.js"), "app");
    });
  }

  it("shows and lands the files of nested repositories that have no commit", async () => {
    const repo = aRepo();
    const { writing, worktrees } = tasksIn(repo.path);
    const task = await writing({ "it's/a": "a", "it's/.gitignore": "out\n", "it's/out": "", "it's/日本/b": "b" });
    for (const folder of ["it's", "it's/日本", "empty"]) task.dir.git("init", folder);
    const files = ["it's/.gitignore", "it's/a", "it's/日本/b"];
    assert.deepEqual((await worktrees.changes(task.worktree)).paths, files);
    await landIn(repo.path, task);
    assert.deepEqual(repo.git("ls-files", "-z").split("\0"), ["README.md", ...files, ""]);
  });

  it("runs hooks that were generated in the checkout, for the agent's commits and for its own", async () => {
    const repo = aRepo({ ".husky/pre-commit": 'echo "refused in $PWD"; exit 1\n' });
    repo.write({ ".husky/_/.gitignore": "*" });
    addProgram(join(repo.path, ".husky/_"), "pre-commit", '#!/bin/sh\nsh "$(dirname "$0")/../pre-commit"\n');
    repo.git("config", "core.hooksPath", ".husky/_");
    const task = await tasksIn(repo.path).writing({ feature: "x" });
    assert.equal(task.dir.git("status", "--porcelain"), "?? feature");
    assert.throws(() => task.dir.commit({}), /refused in/);

    task.dir.git("clean", "-xfd");
    const refusal = { code: "hookRefused", message: /refused in .*w1-task-1$/ };
    await assert.rejects(landIn(repo.path, task), refusal);

    task.dir.git("commit", "--no-verify", "--message=Unchecked");
    repo.write({ moved: "on" });
    repo.git("add", "moved");
    repo.git("commit", "--no-verify", "--message=On main");
    await assert.rejects(landIn(repo.path, task), /pre-commit refused the commit for main: refused/);
  });

  for (const folder of [".git/hooks", "untracked", "node_modules/tool/hooks"]) {
    it(`runs the checkout's hooks in ${folder}, which no worktree has`, async () => {
      const repo = aRepo({ ".gitignore": "node_modules\n" });
      addProgram(join(repo.path, folder), "pre-commit", "#!/bin/sh\necho no; exit 1\n");
      repo.git("config", "core.hooksPath", folder);
      const task = await tasksIn(repo.path).writing({ feature: "x" });
      await assert.rejects(landIn(repo.path, task), /pre-commit refused the commit: no$/);
    });
  }

  for (const index of ["--no-sparse-index", "--sparse-index"]) {
    it(`reviews, lands and deletes work outside the cone of a sparse checkout, with ${index}`, async () => {
      const repo = aRepo({ "in/a": "a", "out/kept": "kept", "out/changed": "old" });
      repo.git("sparse-checkout", "set", "--cone", index, "in");
      const { writing, worktrees, remove } = tasksIn(repo.path);
      const task = await writing({ "out/new": "new", "out/changed": "new" });
      assert.equal(existsSync(join(task.dir.path, "out/kept")), false);
      assert.deepEqual((await worktrees.changes(task.worktree)).paths, ["out/changed", "out/new"]);

      repo.commit({ "in/a": "b" });
      await landIn(repo.path, task, { check: async () => undefined });
      const landed = ["kept", "changed", "new"].map((name) => repo.git("show", `main:out/${name}`));
      assert.deepEqual(landed, ["kept", "new", "new"]);
      await remove(task);
      assert.equal(existsSync(task.dir.path), false);
    });
  }
});
