import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { familyOf } from "../../../src/hooks/process/tree";
import { aRepo, type Repo, scratch } from "../../support";
import { addGitHook, landIn, tasksIn, useCleanGit } from "../../support/git";

function commitUnchecked(dir: Repo, files: Record<string, string>, message: string) {
  dir.write(files);
  dir.git("add", "--all");
  dir.git("commit", "--no-verify", "--message", message);
}

/** Reads the staged files from the disk, with a tool that is installed and ignored, as a linter's hook does. */
const noSecrets = `for file in $(git diff --cached --name-only --diff-filter=d); do sh tools/scan "$file" || exit 3; done`;
const scanner = { "tools/scan": 'grep -H SECRET "$1"; [ $? = 1 ]' };

describe("the repository's commit hooks at a landing", () => {
  useCleanGit();

  for (const strategy of ["squash", "rebase", "merge"] as const) {
    for (const hasMoved of [false, true]) {
      it(`judge what was committed with --no-verify, by ${strategy}${hasMoved ? " on a moved base" : ""}`, async () => {
        const repo = aRepo({ ".gitignore": "tools/\n" });
        const task = await tasksIn(repo.path).writing(scanner);
        if (hasMoved) repo.commit({ old: "SECRET" });
        const before = repo.git("rev-parse", "main");
        addGitHook(repo, "pre-commit", noSecrets);
        commitUnchecked(task.dir, { key: "SECRET" }, "Add a key");
        task.dir.write({ leftover: "x" });
        await assert.rejects(landIn(repo.path, task, { strategy }), { code: "hookRefused", message: /key:SECRET/ });
        assert.deepEqual([repo.git("rev-parse", "main"), task.dir.git("status", "--porcelain")], [before, ""]);

        task.dir.git("rm", "key");
        if (strategy !== "squash") {
          await assert.rejects(landIn(repo.path, task, { strategy }), /pre-commit refused the commit \w+, "Add a key"/);
          task.dir.git("reset", "--soft", "HEAD~3");
        }
        await landIn(repo.path, task, { strategy });
        assert.deepEqual([repo.read("leftover"), task.dir.read("tools/scan")], ["x", scanner["tools/scan"]]);
      });
    }

    it(`judge each message that reaches the base by ${strategy}, and no other`, async () => {
      const repo = aRepo();
      const task = await tasksIn(repo.path).start();
      commitUnchecked(task.dir, { a: "a" }, "wip");
      addGitHook(repo, "commit-msg", 'grep -q "^feat: " "$1" || { echo "not $(cat "$1")"; exit 1; }');
      const refused = strategy === "squash" ? /commit-msg refused .*: not Task 1$/ : /: not wip$/;
      await assert.rejects(landIn(repo.path, task, { strategy }), refused);
      if (strategy !== "squash") task.dir.git("commit", "--amend", "--message", "feat: a");
      if (strategy === "merge") await assert.rejects(landIn(repo.path, task, { strategy }), /: not Task 1$/);
      else repo.commit({ b: "b" }, "feat: b");
      await landIn(repo.path, task, { strategy, message: "feat: a", check: async () => undefined });
      assert.equal(repo.git("log", "-1", "--format=%s"), "feat: a");
    });
  }

  it("may add to the message, and see the same change only once", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ a: "a" });
    const calls = join(scratch(), "calls");
    addGitHook(repo, "pre-commit", `echo called >> "${calls}"`);
    addGitHook(repo, "prepare-commit-msg", 'printf "\\nTicket: 1\\n" >> "$1"');
    addGitHook(repo, "commit-msg", 'echo "Change-Id: 2" >> "$1"');
    await landIn(repo.path, task);
    assert.equal(repo.git("log", "-1", "--format=%B"), "Task 1\n\nTicket: 1\nChange-Id: 2\n");
    assert.equal(readFileSync(calls, "utf8"), "called\n");
  });

  it("include pre-merge-commit for a merge", async () => {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ a: "a" });
    addGitHook(repo, "pre-merge-commit", "git rev-parse --verify MERGE_HEAD && exit 1");
    await assert.rejects(landIn(repo.path, task, { strategy: "merge" }), /pre-merge-commit refused .*: \w{40}/);
  });

  async function aHangingHook(hook: string) {
    const repo = aRepo();
    const task = await tasksIn(repo.path).writing({ a: "a" });
    const file = join(scratch(), "pid");
    addGitHook(
      repo,
      hook,
      `git status >/dev/null; sleep 999 & echo $! > "${file}.new"; mv "${file}.new" "${file}"; wait`,
    );
    return { repo, task, file, survivors: () => familyOf(Number(readFileSync(file, "utf8"))) };
  }

  for (const [hook, isCommitted] of [
    ["pre-commit", false],
    ["commit-msg", true],
  ] as const) {
    it(`are stopped and named when ${hook} hangs`, async () => {
      const { repo, task, survivors } = await aHangingHook(hook);
      if (isCommitted) commitUnchecked(task.dir, {}, "Work");
      const stopped = { code: "hookHung", message: new RegExp(`^The git hook ${hook} was stopped`) };
      await assert.rejects(landIn(repo.path, task, { hookLimitMs: 1500 }), stopped);
      assert.deepEqual(await survivors(), []);
      addGitHook(repo, hook, "true");
      assert.equal((await landIn(repo.path, task)).outcome, "landed");
    });
  }

  it("do not hold up a landing that has happened when post-merge hangs", async () => {
    const { repo, task, survivors } = await aHangingHook("post-merge");
    assert.equal((await landIn(repo.path, task, { hookLimitMs: 1500 })).outcome, "landed");
    assert.deepEqual([repo.read("a"), await survivors()], ["a", []]);
  });

  it("are stopped with all that they started when the landing is cancelled", async () => {
    const { repo, task, file, survivors } = await aHangingHook("pre-commit");
    const cancel = new AbortController();
    const landing = assert.rejects(landIn(repo.path, task, { signal: cancel.signal }), /aborted/);
    while (!existsSync(file)) await sleep(20);
    cancel.abort();
    await landing;
    assert.deepEqual(await survivors(), []);
  });
});
