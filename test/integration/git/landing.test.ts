import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { aRepo, repoAt, scratch } from "../../support";
import { addGitHook, addProgram, landIn, tasksIn, useCleanGit } from "../../support/git";

const lines = (...changed: string[]) =>
  ["one", "two", "three", "four", "five"]
    .map((line) => `${changed.includes(line) ? line.toUpperCase() : line}\n`)
    .join("");

describe("landing in git", () => {
  useCleanGit(() => ({ GIT_ALLOW_PROTOCOL: "file" }));

  it("keeps the user's staged, unstaged and untracked edits to other files, and adds none of its own", async () => {
    const repo = aRepo({ staged: "a", edited: "a" });
    repo.git("config", "merge.autoStash", "true");
    const task = await tasksIn(repo.path).writing({ feature: "new" });
    repo.write({ staged: "b", edited: "b", untracked: "b" });
    repo.git("add", "staged");
    const status = repo.git("status", "--porcelain");

    assert.equal((await landIn(repo.path, task)).outcome, "landed");
    assert.equal(repo.read("feature"), "new");
    assert.equal(repo.git("status", "--porcelain"), status);
    assert.equal(repo.git("log", "--format=%s by %an"), "Task 1 by Test\nStart by Test");
  });

  for (const [kind, file] of [
    ["edited", "shared"],
    ["untracked", "日本語.txt"],
    ["ignored", "local.env"],
  ] as const) {
    it(`refuses to overwrite an ${kind} file of the user's, and names it`, async () => {
      const repo = aRepo({ shared: "a", ".gitignore": "*.env\n" });
      const task = await tasksIn(repo.path).writing({ [file]: "theirs", other: "x" });
      task.dir.git("add", "--force", file);
      repo.write({ [file]: "mine" });
      await assert.rejects(landIn(repo.path, task), new RegExp(`would be overwritten: ${file}\\. Commit`));
      assert.deepEqual([repo.read(file), repo.git("log", "--format=%s")], ["mine", "Start"]);
      assert.equal(existsSync(join(repo.path, "other")), false);
    });
  }

  it("keeps an edit of the user's that is the same as the task's", async () => {
    const repo = aRepo({ shared: "a" });
    const task = await tasksIn(repo.path).writing({ shared: "b" });
    repo.write({ shared: "b" });
    await assert.rejects(landIn(repo.path, task), /would be overwritten: shared/);
    assert.equal(repo.read("shared"), "b");
  });

  for (const [strategy, history] of [
    ["squash", ["Task 1", "On main", "Start"]],
    ["rebase", ["Task 1", "By the agent", "On main", "Start"]],
    ["merge", ["Task 1", "On main", "Start"]],
  ] as const) {
    it(`really merges a file that both sides changed, by ${strategy}, and checks the combined tree`, async () => {
      const repo = aRepo({ file: lines() });
      const task = await tasksIn(repo.path).writing({ file: lines("one") });
      task.dir.git("commit", "-am", "By the agent", "--author=Agent <agent@example.com>");
      task.dir.write({ leftover: "x" });
      repo.commit({ file: lines("five") }, "On main");

      const checked: string[] = [];
      await landIn(repo.path, task, {
        strategy,
        check: async (tree) => void checked.push(tree, task.dir.read("file")),
      });
      assert.deepEqual(checked, [repo.git("rev-parse", "main^{tree}"), lines("one", "five")]);
      assert.deepEqual(repo.git("log", "--first-parent", "--format=%s").split("\n"), history);
      assert.equal(repo.git("log", "--author=Agent", "--format=%s"), strategy === "squash" ? "" : "By the agent");
    });
  }

  it("shows a conflict in the worktree, takes neither side, and lands once the markers are edited out", async () => {
    const repo = aRepo({ file: "a\n" });
    const { writing, worktrees } = tasksIn(repo.path);
    const task = await writing({ file: "task\n" });
    const before = repo.commit({ file: "base\n", unrelated: "x" });

    const conflict = { outcome: "conflict", files: ["file"] };
    assert.deepEqual(await landIn(repo.path, task), conflict);
    assert.match(task.dir.read("file"), /^<{7} HEAD\ntask\n={7}\nbase\n>{7}/);
    assert.deepEqual((await worktrees.changes(task.worktree)).paths, ["file"]);
    task.dir.git("add", "file");
    assert.deepEqual(await landIn(repo.path, task), conflict);
    assert.equal(repo.git("rev-parse", "main"), before);

    task.dir.write({ file: "both\n" });
    await landIn(repo.path, task, { strategy: "rebase" });
    assert.equal(repo.read("file"), "both\n");
  });

  it("does not land conflict markers that the agent committed", async () => {
    const repo = aRepo({ file: "a\n" });
    const task = await tasksIn(repo.path).writing({ file: "task\n" });
    repo.commit({ file: "base\n" });
    await landIn(repo.path, task);
    task.dir.commit({});
    assert.deepEqual(await landIn(repo.path, task), { outcome: "markers", files: ["file"] });
  });

  it("updates the base where it is checked out, or the branch alone where it is not", async () => {
    const repo = aRepo();
    const { writing } = tasksIn(repo.path);
    const [first, second] = [await writing({ first: "1" }), await writing({ second: "2" })];
    repo.git("switch", "-c", "elsewhere");
    await landIn(repo.path, first);
    const other = repoAt(join(scratch(), "other"));
    repo.git("worktree", "add", other.path, "main");
    await landIn(repo.path, second);
    assert.deepEqual([other.read("first"), other.read("second"), other.git("status", "--porcelain")], ["1", "2", ""]);
    assert.equal(repo.git("ls-files", "--cached", "--others"), "README.md");
  });

  it("refuses while the user is rebasing the base", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ feature: "x" });
    assert.throws(() => repo.git("rebase", "--root", "--exec", "false"));
    await assert.rejects(landIn(repo.path, task), /main is being rebased in/);
  });

  it("starts again when the base moves, or a gate rewrites a file, while the gates run", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ feature: "x" });
    const meanwhile = [() => repo.commit({ hotfix: "y" }), () => task.dir.write({ feature: "formatted" })];
    const checked: string[] = [];
    await landIn(repo.path, task, {
      async check(tree) {
        meanwhile[checked.push(tree) - 1]?.();
        return undefined;
      },
    });
    assert.equal(checked.length, 3);
    assert.equal(checked.at(-1), repo.git("rev-parse", "main^{tree}"));
    assert.deepEqual([repo.read("hotfix"), repo.read("feature")], ["y", "formatted"]);
  });

  it("leaves the queue at once when cancelled, before or after it has joined it", async () => {
    const repo = aRepo();
    const { writing } = tasksIn(repo.path);
    const [first, second] = [await writing({ a: "" }), await writing({ b: "" })];
    await landIn(repo.path, first, {
      async check() {
        for (const signal of [AbortSignal.abort(), AbortSignal.timeout(200)]) {
          await assert.rejects(landIn(repo.path, second, { signal }), /aborted/);
        }
        return undefined;
      },
    });
    assert.equal(repo.git("ls-files"), "README.md\na");
  });

  it("honours the user's pre-commit hook and signing", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ feature: "x" });
    addGitHook(repo, "pre-commit", "echo lint says no; exit 1");
    await assert.rejects(landIn(repo.path, task), { code: "hookRefused", message: /lint says no/ });

    addGitHook(repo, "pre-commit", "true");
    const signature = "-----BEGIN PGP SIGNATURE-----\\n\\nx\\n-----END PGP SIGNATURE-----\\n";
    const tools = scratch();
    addProgram(
      tools,
      "gpg",
      `#!/bin/sh\ncat >/dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2; printf -- '${signature}'`,
    );
    repo.git("config", "gpg.program", join(tools, "gpg"));
    repo.git("config", "commit.gpgSign", "true");
    await landIn(repo.path, task);
    for (const commit of ["main", task.worktree.branch])
      assert.match(repo.git("cat-file", "commit", commit), /^gpgsig /m);
  });

  it("does not move back a submodule that the base has moved on", async () => {
    const [repo, lib] = [aRepo(), aRepo({ version: "1" })];
    const asUser = ["-c", "protocol.file.allow=always"];
    repo.git(...asUser, "submodule", "add", lib.path, "lib");
    repo.commit({});
    const { writing } = tasksIn(repo.path);
    const [updated, mergedByAgent] = [await writing({ a: "" }), await writing({ b: "" })];
    const second = lib.commit({ version: "2" });
    repo.git(...asUser, "submodule", "update", "--remote");
    repo.commit({});
    mergedByAgent.dir.git("merge", "main");

    await landIn(repo.path, updated, { check: async () => assert.equal(updated.dir.read("lib/version"), "2") });
    await landIn(repo.path, mergedByAgent);
    assert.deepEqual([repo.git("rev-parse", "main:lib"), repo.read("a"), repo.read("b")], [second, "", ""]);
  });

  it("commits nothing in a worktree that the agent has switched to the base itself", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ feature: "x" });
    repo.git("switch", "--detach");
    task.dir.git("switch", "main");
    await assert.rejects(landIn(repo.path, task), /is on main itself/);
    assert.equal(repo.git("log", "--format=%s", "main"), "Start");
  });

  it("lands the branch that the agent switched to", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).start();
    task.dir.git("switch", "-c", "other");
    task.dir.commit({ there: "x" });
    await landIn(repo.path, task);
    assert.equal(repo.read("there"), "x");
  });

  it("lands further work of a squashed task, and of its dependant, without a conflict with what has landed", async () => {
    const repo = aRepo();
    const { writing, start, worktrees, remove } = tasksIn(repo.path);
    const first = await writing({ file: lines() }, { archived: true });
    const dependant = await start({}, [first]);
    dependant.dir.write({ file: lines("five") });

    await landIn(repo.path, first);
    assert.equal((await worktrees.changes(first.worktree)).files, 0);
    assert.equal((await worktrees.changes(dependant.worktree)).added, 1);
    first.dir.write({ file: lines("one") });
    await landIn(repo.path, first);
    await landIn(repo.path, dependant, { check: async () => undefined });

    assert.equal(repo.read("file"), lines("one", "five"));
    assert.equal(repo.git("log", "--format=%s"), "Task 2\nTask 1\nTask 1\nStart");
    assert.equal((await start({}, [first, dependant])).dir.git("rev-parse", "HEAD"), repo.git("rev-parse", "main"));
    assert.equal(await remove(first), undefined);
  });
});
