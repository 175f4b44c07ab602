import assert from "node:assert/strict";
import which from "which";
import { aRepo } from "../../support";
import { landIn, tasksIn, useCleanGit } from "../../support/git";

describe("a task in an encrypted repository", () => {
  useCleanGit();

  it("starts with readable files under git-crypt, and lands them encrypted", async function () {
    if (!which.sync("git-crypt", { nothrow: true })) this.skip();
    const repo = aRepo();
    repo.git("crypt", "init");
    repo.commit({ ".gitattributes": "secret filter=git-crypt diff=git-crypt\n", secret: "one" });
    const task = await tasksIn(repo.path).start();
    assert.equal(task.dir.read("secret"), "one");
    task.dir.write({ secret: "two" });
    await landIn(repo.path, task);
    assert.equal(repo.read("secret"), "two");
    assert.match(repo.git("cat-file", "blob", "main:secret"), /^\0GITCRYPT/);
  });

  it("starts with readable files under any filter that names a key in the git folder", async () => {
    const repo = aRepo();
    repo.write({ ".git/cipher.key": "n-za-m" });
    const cipher = 'key=$(cat "$(git rev-parse --git-dir)/cipher.key") && tr a-z "$key" # config index HEAD';
    for (const way of ["clean", "smudge"]) repo.git("config", `filter.rot.${way}`, cipher);
    repo.commit({ ".gitattributes": "secret filter=rot\n", secret: "plain" });
    const { dir } = await tasksIn(repo.path).start();
    assert.deepEqual([dir.read("secret"), dir.git("show", "HEAD:secret")], ["plain", "cynva"]);
  });
});
