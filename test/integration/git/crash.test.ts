import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { buildSync } from "esbuild";
import which from "which";
import { recoverLandings } from "../../../src/git/landing/journal";
import { openRepository } from "../../../src/git/repository";
import { aRepo, type Repo, scratch } from "../../support";
import { addGitHook, addProgram, landIn, type Started, tasksIn, useCleanGit } from "../../support/git";

const lander = `
  import { land } from "./landing/land";
  import { openRepository } from "./repository";
  const [folder, path] = process.argv.slice(2);
  const order = { path, base: "main", message: "Task 1", strategy: "squash", beforeTry() {}, beforeAdvance() {}, hasPassed: () => false, check() {} };
  openRepository(folder).then((repository) => land(repository, order));
`;

/** Kills its whole process group after the git command that changes something for the KILL_AFTER-th time. */
const dyingGit = `#!/bin/sh
  "${which.sync("git")}" "$@"; status=$?
  case " $* " in *" add "* | *" commit "* | *" merge "* | *" commit-tree "* | *" update-ref "*)
    echo >> "$STEPS"; [ $(wc -l < "$STEPS") -eq "$KILL_AFTER" ] && kill -s KILL 0 ;;
  esac
  exit $status
`;

describe("a landing whose process is killed", () => {
  useCleanGit();
  const tools = scratch();

  before(() => {
    const stdin = { contents: lander, resolveDir: join(__dirname, "../../../src/git") };
    buildSync({ stdin, bundle: true, platform: "node", outfile: join(tools, "lander.js") });
    addProgram(tools, "git", dyingGit);
  });

  async function aLanding() {
    const repo = aRepo({ changed: "old", deleted: "old", mine: "old", last: "old" });
    const task = await tasksIn(repo.path).writing({ added: "new", changed: "new", last: "new" });
    rmSync(join(task.dir.path, "deleted"));
    repo.commit({ moved: "on" }, "On main");
    repo.write({ mine: "edited" });
    return { repo, task };
  }

  async function wasKilled(repo: Repo, task: Started, step = 0) {
    const steps = { STEPS: join(scratch(), "steps"), KILL_AFTER: String(step) };
    const env = { ...process.env, ...steps, PATH: `${tools}${delimiter}${process.env.PATH}` };
    const args = [join(tools, "lander.js"), repo.path, task.dir.path];
    const [, signal] = await once(spawn(process.execPath, args, { env, detached: true, stdio: "inherit" }), "exit");
    return signal === "SIGKILL";
  }

  const whollyBefore = "On main: changed deleted last mine moved;  M mine";
  const whollyAfter = "Task 1: added changed last mine moved;  M mine";
  const stateOf = (repo: Repo) =>
    `${repo.git("log", "-1", "--format=%s")}: ${repo.git("ls-files").replaceAll("\n", " ")}; ${repo.git("status", "--porcelain")}`;

  async function assertLandsOnce(repo: Repo, task: Started) {
    await landIn(repo.path, task);
    assert.equal(stateOf(repo), whollyAfter);
    assert.equal(repo.git("log", "--format=%s"), "Task 1\nOn main\nStart");
  }

  it("leaves the base wholly before or wholly after, at every step, and can be landed again", async () => {
    const states = new Set<string>();
    for (let step = 1; ; step++) {
      const { repo, task } = await aLanding();
      if (!(await wasKilled(repo, task, step))) break;
      states.add(stateOf(repo));
      await assertLandsOnce(repo, task);
    }
    assert.deepEqual([...states], [whollyBefore, whollyAfter]);
  });

  it("is undone in the checkout when git dies between the files and the branch", async () => {
    const { repo, task } = await aLanding();
    addGitHook(repo, "reference-transaction", 'grep -q " refs/heads/main$" && rm "$0" && kill -s KILL 0; true');
    assert.ok(await wasKilled(repo, task));
    assert.equal(repo.read("changed"), "new");

    repo.write({ last: "edited since" });
    await recoverLandings(await openRepository(repo.path));
    assert.equal(repo.read("last"), "edited since");
    repo.git("restore", "--staged", "--worktree", "last");
    assert.equal(stateOf(repo), whollyBefore);

    await assert.rejects(landIn(repo.path, task), /holds .*\.lock\. If none is running, delete that file/);
    for (const lock of ["HEAD.lock", "refs/heads/main.lock"]) rmSync(join(repo.path, ".git", lock));
    await assertLandsOnce(repo, task);
  });

  it("is undone in the checkout when git dies half-way through the files", async () => {
    const { repo, task } = await aLanding();
    repo.git("config", "filter.fatal.smudge", `[ "$PWD" = "${repo.path}" ] && kill -s KILL 0; cat`);
    repo.write({ ".git/info/attributes": "last filter=fatal\n" });
    assert.ok(await wasKilled(repo, task));
    assert.equal(repo.read("changed"), "new");
    repo.git("config", "--remove-section", "filter.fatal");

    await assert.rejects(landIn(repo.path, task), /holds .*index\.lock/);
    rmSync(join(repo.path, ".git/index.lock"));
    await recoverLandings(await openRepository(repo.path));
    assert.equal(stateOf(repo), whollyBefore);
    await assertLandsOnce(repo, task);
  });
});
