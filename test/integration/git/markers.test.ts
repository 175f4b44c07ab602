import assert from "node:assert/strict";
import { aRepo, type Repo, scratch } from "../../support";
import { landIn, tasksIn, useCleanGit } from "../../support/git";

const marked = (size = 7, end = "\n") =>
  [`${"<".repeat(size)} ours`, "a", "=".repeat(size), "b", `${">".repeat(size)} theirs`, ""].join(end);
const conflict = { outcome: "conflict", files: ["file"] };
const markers = { outcome: "markers", files: ["file"] };

/** Each gets a worktree whose `file` is "ours", and a commit on the side that makes it "theirs". */
const causes: Record<string, (dir: Repo, theirs: string) => void> = {
  "a cherry-pick": (dir, theirs) => dir.git("cherry-pick", theirs),
  "a stash": (dir) => dir.git("stash", "pop"),
  "a patch": (dir, theirs) => dir.git("apply", "-3", dir.git("format-patch", "-1", "-o", scratch(), theirs)),
};

describe("conflict markers", () => {
  useCleanGit();

  for (const [name, cause] of Object.entries(causes)) {
    for (const state of ["left", "staged", "committed"]) {
      it(`from ${name}, ${state}, do not land until they are edited out`, async () => {
        const repo = aRepo({ file: "start\n" });
        const task = await tasksIn(repo.path).writing({ file: "theirs\n" });
        task.dir.git("stash");
        const theirs = task.dir.commit({ file: "theirs\n" });
        task.dir.git("reset", "--hard", "main");
        task.dir.commit({ file: "ours\n" });
        assert.throws(() => cause(task.dir, theirs));
        if (state === "staged") task.dir.git("add", "file");
        if (state === "committed") task.dir.commit({});

        assert.deepEqual(await landIn(repo.path, task), state === "left" ? conflict : markers);
        task.dir.write({ file: "both\n" });
        await landIn(repo.path, task);
        assert.equal(repo.read("file"), "both\n");
      });
    }
  }

  for (const [name, attributes, text] of [
    ["with CRLF", "", marked(7, "\r\n")],
    ["after a BOM", "", "\uFEFF<<<<<<< ours\na\n"],
    ["half removed", "", "a\n>>>>>>> theirs\n"],
    ["in a file that has no diff", "file -diff", marked()],
    ["of the size that the repository sets", "file conflict-marker-size=5", marked(5)],
  ] as const) {
    it(`are found ${name}`, async () => {
      const repo = aRepo({ ".gitattributes": attributes });
      assert.deepEqual(await landIn(repo.path, await tasksIn(repo.path).writing({ file: text })), markers);
    });
  }

  it("are not seen in an underline, a file that had them, its new name, or a fixture that is marked as one", async () => {
    const repo = aRepo({
      guide: marked(),
      old: `Old\n${marked(8)}`,
      ".gitattributes": "*.txt conflict-marker-size=32",
    });
    const files = { guide: `Intro\n${marked()}`, "new.md": "Heading\n=======\n", "fixture.txt": marked() };
    const task = await tasksIn(repo.path).writing(files);
    task.dir.git("mv", "old", "renamed");
    assert.equal((await landIn(repo.path, task)).outcome, "landed");
  });

  for (const strategy of ["rebase", "merge"] as const) {
    it(`stay out of the history that a ${strategy} would bring`, async () => {
      const repo = aRepo();
      const task = await tasksIn(repo.path).start();
      for (const file of [marked(), "settled\n"]) task.dir.commit({ file });
      await landIn(repo.path, task, { strategy });
      assert.deepEqual([repo.read("file"), repo.git("log", "--format=%s")], ["settled\n", "Task 1\nStart"]);
    });
  }

  it("are told from those that a file had, in a conflict in that file", async () => {
    const repo = aRepo({ file: `start\n${marked()}` });
    const task = await tasksIn(repo.path).writing({ file: `task\n${marked()}` });
    repo.commit({ file: `base\n${marked()}` });
    assert.deepEqual(await landIn(repo.path, task), conflict);
    task.dir.commit({});
    assert.deepEqual(await landIn(repo.path, task), markers);
    task.dir.write({ file: `both\n${marked()}` });
    assert.equal((await landIn(repo.path, task)).outcome, "landed");
  });

  it("are not needed for a stash's conflict in a binary file to stop the landing", async () => {
    const repo = aRepo({ file: "\0start" });
    const task = await tasksIn(repo.path).writing({ file: "\0theirs" });
    task.dir.git("stash");
    task.dir.commit({ file: "\0ours" });
    assert.throws(() => task.dir.git("stash", "pop"));
    assert.deepEqual(await landIn(repo.path, task), conflict);
  });
});
