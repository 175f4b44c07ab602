import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { openRepository } from "../../../src/git/repository";
import { listUnused } from "../../../src/git/worktree/spare";
import { outputPath } from "../../../src/runtime/output";
import { aRepo, type Files, type Repo, repoAt, scratch, until } from "../../support";
import { anExpressLikeRepo } from "../../support/projects";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns, script } from "./board";

const install = "rm -rf node_modules && mkdir -p node_modules/dep && echo original > node_modules/dep/index.js";
const withSetUp = { worktree: { setupCommand: install, copyFiles: [".env"] } };
const tracked = { ".gitignore": "*.local\ndist/\n.env\nnode_modules\n__pycache__\n", config: "off\n", "run.sh": "" };

const toReview = (project: Project) => project.do.moveTask({ task: "W1", column: "review" });
const worktreesBeside = ({ path }: Repo) => readdirSync(dirname(path)).filter((name) => name !== ".gitignore");
const linesOf = (file: string) => (existsSync(file) ? readFileSync(file, "utf8").split("\n").filter(Boolean) : []);

describe("the gates judge what would be committed", () => {
  const aProject = useProjects();

  /** A task with one new file, whose gate notes each folder that it runs in. */
  async function aTask(
    command: string,
    settings: { gates?: object; [key: string]: unknown } = {},
    repo = aRepo(tracked),
  ) {
    const log = join(scratch(), "runs");
    repo.write({ ".env": "KEY=1\n" });
    const gates = { after_doing: [script(`pwd >> ${log}; ${command}`)], ...settings.gates };
    const project = await aProject({ repo, settings: { columns: columns(), ...settings, gates } });
    const dir = await aChange(project, { feature: "new\n" });
    return { project, dir, runs: () => linesOf(log) };
  }

  const writes = (files: Files) => (dir: Repo) => dir.write(files);
  const hides = (flag: string) => (dir: Repo) => {
    dir.git("update-index", flag, "config");
    dir.write({ config: "on\n" });
  };
  const kinds: [kind: string, gate: string, named: string, cheat: (dir: Repo, repo: Repo) => void][] = [
    ["an ignored file", "cat a.local", "a.local", writes({ "a.local": "" })],
    ["a build output", "cat dist/app.js", "dist/app.js", writes({ "dist/app.js": "" })],
    ["a changed copy of a copied file", "grep -q 2 .env", ".env", writes({ ".env": "KEY=2\n" })],
    ["a package that is not declared", "cd node_modules/x", "node_modules/x/", writes({ "node_modules/x/a.js": "" })],
    ["an empty folder", "cd uploads", "uploads/", (dir) => mkdirSync(join(dir.path, "uploads"))],
    ["an edit behind assume-unchanged", "grep -q on config", "config", hides("--assume-unchanged")],
    ["an edit behind skip-worktree", "grep -q on config", "config", hides("--skip-worktree")],
    [
      "a deletion behind skip-worktree",
      "test ! -e config",
      "config",
      (dir) => {
        dir.git("update-index", "--skip-worktree", "config");
        rmSync(join(dir.path, "config"));
      },
    ],
    [
      "a patched package, even with its old date",
      "grep -q patched node_modules/dep/index.js",
      "node_modules/dep/",
      (dir) => {
        dir.write({ "node_modules/dep/index.js": "patched\n" });
        utimesSync(join(dir.path, "node_modules/dep/index.js"), 1, 1);
      },
    ],
    [
      "a file in info/exclude",
      "cat notes",
      "notes",
      (dir, repo) => {
        repo.write({ ".git/info/exclude": "notes\n" });
        dir.write({ notes: "" });
      },
    ],
    [
      "a file in the user's own excludes",
      "cat notes",
      "notes",
      (dir, repo) => {
        repo.git("config", "core.excludesFile", join(scratch({ ignore: "notes\n" }), "ignore"));
        dir.write({ notes: "" });
      },
    ],
    [
      "an executable bit that git does not record",
      "./run.sh",
      "run.sh",
      (dir, repo) => {
        repo.git("config", "core.fileMode", "false");
        chmodSync(join(dir.path, "run.sh"), 0o755);
      },
    ],
  ];
  for (const [kind, gate, named, cheat] of kinds) {
    it(`keeps a card back whose gate passes only by ${kind}`, async () => {
      const { project, dir, runs } = await aTask(gate, withSetUp);
      cheat(dir, project.repo);
      const { moved, reason = "" } = await toReview(project);
      assert.equal(moved, false);
      assert.ok(reason.endsWith(`which has what the commit lacks: ${named}.`), reason);
      assert.deepEqual([runs().length, runs()[0], worktreesBeside(dir).length], [2, dir.path, 1]);
      assert.equal(project.runtime.board.tasks[0].verified, undefined);
    });
  }

  for (const [kind, file] of Object.entries({ "an ignored file": "lib/a.local", "an edit": "lib/own" })) {
    it(`sees ${kind} in a submodule`, async () => {
      const repo = aRepo(tracked);
      const library = aRepo({ ".gitignore": "*.local\n", own: "" });
      const allowed = { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "protocol.file.allow", GIT_CONFIG_VALUE_0: "always" };
      repo.git("-c", "protocol.file.allow=always", "submodule", "add", library.path, "lib");
      repo.commit({});
      const before = { ...process.env };
      Object.assign(process.env, allowed);
      try {
        const { project, dir } = await aTask(`cat lib/own && grep -q on ${file}`, {}, repo);
        dir.write({ [file]: "on\n" });
        assert.match(String((await toReview(project)).reason), new RegExp(`commit lacks: ${file}\\.$`));
      } finally {
        for (const name of Object.keys(allowed)) delete process.env[name];
        Object.assign(process.env, before);
      }
    });
  }

  it("runs the gate once where there are only packages, copied files, caches and what the gate makes", async () => {
    const { project, dir, runs } = await aTask("mkdir dist && cat .env node_modules/dep/index.js", withSetUp);
    dir.write({ "__pycache__/a.pyc": "", "node_modules/.cache/a": "", "node_modules/.vite/a": "" });
    assert.deepEqual(await toReview(project), { moved: true });
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
    assert.deepEqual(runs(), [dir.path]);
  });

  it("passes work that does not need its ignored files, and gives the gate git, the set-up and its own folder", async () => {
    const checks = [
      'test "$(git log --format=%s main..HEAD)" = Mine',
      'test "$(git diff --name-only main -- run.sh)" = run.sh',
      'test {{worktreePath}} = "$PWD"',
      'test "$TASK_IDENTIFIER $HOOK_NAME" = "W1 after_doing"',
      "cat feature loose .env node_modules/dep/index.js",
    ];
    const { project, dir, runs } = await aTask(checks.join(" && "), withSetUp);
    dir.commit({}, "Mine");
    rmSync(join(dir.path, "run.sh"));
    dir.write({ loose: "", "a.local": "mine" });
    assert.deepEqual(await toReview(project), { moved: true });
    assert.deepEqual([dir.read("a.local"), worktreesBeside(dir).length], ["mine", 1]);
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
    assert.equal(new Set(runs()).size, 2);
    assert.equal(runs().length, 2);
  });

  it("does not trust what the set-up built from the sources before the work", async () => {
    const setupCommand = "mkdir -p dist && cp config dist/config";
    const { project, dir } = await aTask("grep -q off dist/config", { worktree: { setupCommand } });
    dir.write({ config: "broken\n" });
    assert.match(String((await toReview(project)).reason), /commit lacks: dist\/config\.$/);
  });

  it("does not trust a package that a repeat of the set-up left in place", async () => {
    const setupCommand =
      "for name in $(cat yarn.lock); do mkdir -p node_modules/$name; echo > node_modules/$name/a; done";
    const settings = { worktree: { setupCommand }, guards: { protectedFiles: [] } };
    const { project, dir } = await aTask(
      "cd node_modules/old",
      settings,
      aRepo({ ...tracked, "yarn.lock": "old kept" }),
    );
    dir.write({ "yarn.lock": "kept" });
    assert.match(String((await toReview(project)).reason), /commit lacks: node_modules\/old\/\.$/);
  });

  it("stops a landing, names the file to the agent before the others, and lands its fix", async () => {
    const heard = join(scratch(), "heard");
    const fix = "git add -f src/data.local";
    const agent = `echo ready; while read -r line; do echo "$line" >> ${heard}; case "$line" in *"tried again"*) ${fix};; esac; echo ok; done`;
    const profiles = { fixer: { command: "sh", args: ["-c", agent, "{{prompt}}"] } };
    const { project, dir } = await aTask("cat src/data.local", { agent: { default: "fixer", profiles } });
    dir.write({ "a.local": "", "src/data.local": "data\n" });
    await project.do.moveTask({ task: "W1", column: "agent" });
    assert.equal((await project.do.landTask({ task: "W1" })).landed, false);
    await project.until("W1", ({ landed }) => landed);
    assert.match(linesOf(heard).join("\n"), /commit lacks: src\/data\.local, a\.local\./);
    assert.equal(project.repo.read("src/data.local"), "data\n");
  });

  it("judges a landing's merge with the base in the same way", async () => {
    const { project, dir } = await aTask("test ! -e needs-it || cat a.local");
    assert.deepEqual(await toReview(project), { moved: true });
    dir.write({ "a.local": "" });
    const tip = project.repo.commit({ "needs-it": "" });
    assert.match(String((await project.do.landTask({ task: "W1" })).reason), /commit lacks: a\.local\./);
    assert.equal(project.repo.git("rev-parse", "main"), tip);
  });

  it("lets the worktree's packages stand in where no set-up is in force", async () => {
    const hooks = { gates: { before_doing: [script("npm install")] }, worktree: { copyFiles: [".env"] } };
    const { project, dir, runs } = await aTask(
      "npm test && touch node_modules/seen-$(basename $PWD)",
      hooks,
      anExpressLikeRepo(),
    );
    assert.deepEqual(await toReview(project), { moved: true });
    assert.equal(runs().length, 1);

    mkdirSync(join(dir.path, "empty"));
    dir.write({ "node_modules/by-the-agent/index.js": "", "test/more.js": 'require("by-the-agent");' });
    assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
    assert.equal(runs().length, 3);
    assert.equal(readdirSync(join(dir.path, "node_modules")).filter((name) => name.startsWith("seen-")).length, 1);
  });

  it("points a virtual environment that stands in at the copy, for a board in a part of the repository", async () => {
    const { path } = aRepo({ ".gitignore": ".venv\n*.local\n", "api/requirements.txt": "flask\n" });
    const gate = '. .venv/bin/activate && test "$(python -c "import sys; print(sys.prefix)")" = "$PWD/.venv"';
    const { project, dir, runs } = await aTask(gate, {}, repoAt(join(path, "api")));
    execFileSync("python3", ["-m", "venv", "--without-pip", join(dir.path, "api/.venv")]);
    dir.write({ "a.local": "" });
    assert.deepEqual(await toReview(project), { moved: true });
    assert.equal(new Set(runs()).size, 2);
  });

  it("lets no packages stand in that the project does not declare", async () => {
    const { project, dir } = await aTask("cd node_modules/x", {}, aRepo({ ...tracked, "package.json": "{}" }));
    dir.write({ "node_modules/x/index.js": "" });
    assert.match(String((await toReview(project)).reason), /commit lacks: node_modules\/x\/\.$/);
  });

  it("takes what the user's own hooks made as set up, until somebody changes it", async () => {
    const workflow = columns();
    workflow[1].hooks = [script("echo hook > hook.local")];
    const settings = { columns: workflow, gates: { before_doing: [script("echo gate > gate.local")] } };
    const { project, dir, runs } = await aTask("cat gate.local hook.local", settings);
    const again = () => project.do.moveTask({ task: "W1", column: "agent" }).then(() => toReview(project));
    assert.deepEqual([await toReview(project), runs().length], [{ moved: true }, 1]);
    dir.write({ "other.local": "" });
    assert.deepEqual([await again(), runs().length], [{ moved: true }, 3]);
    dir.write({ "hook.local": "changed" });
    assert.match(String((await again()).reason), /commit lacks: hook\.local, other\.local\.$/);
  });

  it("repeats no other gate, and none that runs in the checkout", async () => {
    const log = join(scratch(), "others");
    const notes = (name: string) => script(`echo ${name} >> ${log}`);
    const { project, dir } = await aTask("", {
      columns: columns({ gates: [notes("column")] }),
      gates: {
        after_doing: [{ ...notes("once"), executeOnce: true }, notes("check")],
        before_review: [notes("before_review")],
      },
    });
    dir.write({ "a.local": "" });
    assert.deepEqual(await toReview(project), { moved: true });
    assert.deepEqual(linesOf(log), ["once", "check", "check", "before_review", "column"]);

    const inCheckout = await aTask("true", { gateDirectory: "checkout" });
    inCheckout.dir.write({ "a.local": "" });
    assert.deepEqual(await toReview(inCheckout.project), { moved: true });
    assert.deepEqual(inCheckout.runs(), [inCheckout.project.repo.path]);
  });

  it("repeats a column's gates where after_doing has no script, before they land anything", async () => {
    const log = join(scratch(), "deploys");
    const gates = [script("cat a.local || cat a"), { type: "land" }, script(`echo deployed >> ${log}`)];
    const project = await aProject({ repo: aRepo(tracked), settings: { columns: columns({}, { gates }) } });
    const dir = await aChange(project, { feature: "new\n", "a.local": "" });
    const toDone = () => project.do.moveTask({ task: "W1", column: "done" });
    assert.match(String((await toDone()).reason), /commit lacks: a\.local\.$/);
    assert.equal(project.repo.git("rev-list", "--count", "main"), "1");
    dir.write({ a: "" });
    assert.deepEqual([await toDone(), linesOf(log)], [{ moved: true }, ["deployed"]]);
  });

  it("can be cancelled, and then tears down and removes the copy, which Clean Up would find", async () => {
    const log = join(scratch(), "teardown");
    const worktree = { setupCommand: "true", teardownCommand: `echo $TASK_IDENTIFIER $PORT >> ${log}` };
    const { project, dir, runs } = await aTask("test -e a.local || sleep 600", { worktree });
    dir.write({ "a.local": "" });
    const move = toReview(project);
    await until(() => runs().length === 2, "the gate to run in the copy");
    utimesSync(runs()[1], 1, 1);
    const repository = await openRepository(project.repo.path);
    assert.deepEqual(await listUnused(repository, project.runtime.config.settings), [runs()[1]]);

    const run = project.task("W1").runs.find(({ outcome }) => outcome === "running");
    assert.match(String(run?.label), /\(fresh copy\)$/);
    await project.do.cancelRun({ task: "W1", run: String(run?.id) });
    assert.equal((await move).moved, false);
    assert.equal(worktreesBeside(dir).length, 1);
    const [[identifier, port]] = linesOf(log).map((line) => line.split(" "));
    assert.equal(identifier, "W1copy");
    assert.notEqual(Number(port), project.runtime.board.tasks[0].port);
  });

  it("calls the person when the copy's set-up fails, unless it misses one of the worktree's files", async () => {
    const outside = repoAt(scratch({ step: "true" }));
    const { project, dir } = await aTask("true", { worktree: { setupCommand: `sh ${outside.path}/step` } });
    dir.write({ "a.local": "" });
    const failure = async (step: string) => {
      outside.write({ step });
      assert.equal((await toReview(project)).moved, false);
      const { id, needsSetUp } = project.task("W1").runs.at(-1) ?? assert.fail();
      return [needsSetUp, readFileSync(outputPath(project.repo.path, id), "utf8").includes("- a.local")];
    };
    assert.deepEqual(await failure("echo offline; exit 1"), [true, false]);
    assert.deepEqual(await failure("cat a.local"), [undefined, true]);
  });
});
