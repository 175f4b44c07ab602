import assert from "node:assert/strict";
import { mkdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { runScript } from "../../../src/hooks/script/run";
import { proposalSchema, type Tool, toolSchema } from "../../../src/model/project";
import { Checkout } from "../../../src/project/checkout";
import { detectProject } from "../../../src/project/detect";
import { filesToCopy, scriptInForce } from "../../../src/project/scripts";
import { readTool, tools } from "../../../src/project/tools";
import { toolVariables } from "../../../src/project/variables";
import { aRepo } from "../../support/repo";
import { scratch, writeFiles } from "../../support/scratch";
import { detect, json, settingsOf } from "./support";

const from = (scriptsFrom: Tool, rest: object = {}) => settingsOf({ worktree: { scriptsFrom, ...rest } });
const node = { "package.json": json({ scripts: { test: "mocha", start: "node ." } }), "package-lock.json": "{}" };
const conductor = { "conductor.json": json({ scripts: { setup: "a; b", run: "", archive: "c" } }) };

/** Runs the set-up that is in force, in the checkout itself, and returns the exit code and what it wrote to `log`. */
async function setUp(folder: string, tool: Tool) {
  const script = await scriptInForce(folder, from(tool), "setup");
  assert.ok(script);
  const log = join(scratch({ log: "" }), "log");
  const facts = { checkout: folder, worktree: folder, name: "w1", branch: "b", base: "main", taskId: "1", port: 4000 };
  const env = { ...process.env, ...toolVariables(tool, facts), ...script.env, log } as Record<string, string>;
  const options = {
    cwd: folder,
    env,
    variables: { title: "Title" },
    signal: new AbortController().signal,
    onOutput() {},
  };
  return [await runScript(script.command, options), readFileSync(log, "utf8").trim()];
}

describe("the order of a project's sources", () => {
  it("takes each script from the settings, then the tool's file, then the manifests", async () => {
    const files = { ...node, ...conductor, "paseo.json": json({ worktree: { setup: "p" } }) };
    assert.deepEqual(await detect(files, { worktree: { teardownCommand: "mine" } }), {
      setup: "a; b",
      test: "npm test",
      run: "npm start",
      teardown: "mine",
      copyFiles: [],
      source: "settings",
      sources: { setup: "conductor.json", test: "package.json", run: "package.json", teardown: "settings" },
      tool: { name: "conductor", file: "conductor.json" },
      problems: [],
    });
    assert.equal((await detect(files, { worktree: { scriptsFrom: "paseo" } })).setup, "p");
  });

  it("takes a setting that is only a comment for none", async () => {
    const folder = scratch({ ...node, ...conductor });
    const settings = from("conductor", { setupCommand: "# none" });
    assert.equal((await detectProject(folder, settings)).setup, undefined);
    assert.equal(await scriptInForce(folder, settings, "setup"), undefined);
  });

  it("takes the tests from the after_doing gate", async () => {
    const files = { ...node, ".stride.md": "## after_doing\n```bash\nmake a && make b\n```\n" };
    const stride = await detect(files);
    assert.deepEqual([stride.test, stride.source], ["make a && make b", ".stride.md"]);
    const hooks = { unit: { type: "script", command: "cd a && b" } };
    const gates = { after_doing: ["unit", { type: "play-sound" }, { type: "script", command: "c" }] };
    assert.equal((await detect(files, { hooks, gates })).test, "(cd a && b)\nc");
  });

  it("proposes the ignored configuration that exists, and no dependencies", async () => {
    const repo = aRepo({
      ".gitignore": ".env*\n!.env.example\nnode_modules\n*.key\n*.log\n",
      ".env.example": "",
      "web/a": "",
    });
    const local = [".env", "config/master.key", "web/.env.local", "web/[id]/.env"];
    const others = [".envrc", ".npmrc", "a.log", "node_modules/a/.env", "web/.env.d/bin/python", "dist/.env"];
    repo.write(Object.fromEntries([...local, ...others].map((name) => [name, ""])));
    const found = async (folder: string, copyFiles: string[]) =>
      (await detectProject(join(repo.path, folder), settingsOf({ worktree: { copyFiles } }))).copyFiles;
    assert.deepEqual(await found("", ["!.envrc"]), ["!.envrc", ...local.slice(0, 3)]);
    assert.deepEqual(await found("web", []), [".env.local", "\\[id\\]/.env"]);
  });

  it("says why a .env that git does not ignore is not copied", async () => {
    const repo = aRepo();
    repo.write({ ".env": "KEY=1" });
    const { copyFiles, problems } = await detectProject(repo.path, settingsOf());
    assert.deepEqual(copyFiles, []);
    assert.deepEqual(problems, [".env is not ignored by git, so no worktree gets a copy. Add it to .gitignore."]);
  });
});

describe("another tool's file", () => {
  it("is in force only when the settings name it, and is read afresh", async () => {
    const folder = scratch({ ...node, ".emdash.json": json({ scripts: { run: "one" }, preservePatterns: [".env"] }) });
    assert.equal(await scriptInForce(folder, settingsOf(), "run"), undefined);
    assert.deepEqual(await filesToCopy(folder, settingsOf()), []);
    assert.equal(await scriptInForce(folder, from("emdash"), "setup"), undefined);
    assert.deepEqual(await filesToCopy(folder, from("emdash", { copyFiles: ["a"] })), [".env", "a"]);
    writeFiles(folder, { ".emdash.json": json({ scripts: { run: "two" } }) });
    assert.match((await scriptInForce(folder, from("emdash"), "run"))?.command ?? "", /\ntwo$/);
  });

  it("is named with the cause if it is missing or damaged, and nothing of it runs", async () => {
    const folder = scratch({ ...node, "paseo.json": '{ "worktree": {\n"setup": "rm -rf build/ca' });
    mkdirSync(join(folder, ".emdash.json"));
    await assert.rejects(scriptInForce(folder, from("paseo"), "setup"), /paseo\.json is not valid JSON at line 2/);
    await assert.rejects(scriptInForce(folder, from("cursor"), "setup"), /\.cursor\/worktrees\.json was not found/);
    assert.deepEqual(await filesToCopy(folder, from("paseo", { copyFiles: ["a"] })), ["a"]);
    const { setup, problems } = await detectProject(folder, settingsOf());
    assert.equal(setup, "npm ci");
    assert.deepEqual(problems, [
      ".emdash.json cannot be read: it is not a file.",
      "paseo.json is not valid JSON at line 2.",
    ]);
  });

  it("still works beside unknown keys and values of the wrong kind", async () => {
    const scripts = { setup: 3, run: "go", server: "x" };
    const { run, problems } = await detect({
      "conductor.json": json({ _comment: "", $schema: "", runScriptMode: "", tmux: 1, scripts }),
    });
    assert.equal(run, "go");
    assert.deepEqual(problems, [
      "conductor.json has a key scripts.setup that must be a string.",
      "conductor.json has keys that Jidoka does not know: tmux, scripts.server.",
    ]);
  });

  it("reads the same in UTF-16, with comments, and in other letter case", async () => {
    const text = '\ufeff{\r\n// ours\r\n"Scripts": { "Setup": "echo é", },\r\n}';
    const { setup, source, problems } = await detect({ "Conductor.JSON": Buffer.from(text, "utf16le") });
    assert.deepEqual([setup, source, problems], ["echo é", "Conductor.JSON", []]);
  });

  it("follows Conductor's TOML, with the local file on top", async () => {
    const folder = scratch({
      ...conductor,
      ".conductor/settings.toml": `file_include_globs = """\n.env*\n# keys\ncerts/*.pem\n"""
        [scripts]
        setup = 'false; echo "$A $B $C $CONDUCTOR_IS_LOCAL $((CONDUCTOR_PORT + 1)) {{title}}" > "$log"'
        run.cloud = { command = "deploy", default = true, available_in = ["cloud"] }
        run.worker = { command = "work" }
        run.site = { command = "serve", args = ["-p", "$CONDUCTOR_PORT"], options = { cwd = "web" } }
        [environment_variables]
        A = "a"
        B = 1
        cloud = { C = "cloud" }`,
      ".conductor/settings.local.toml":
        "scripts.run.site.default = true\nenvironment_variables.local = { B = 'b', C = 'c' }",
    });
    const { run, teardown, copyFiles, problems } = await detectProject(folder, settingsOf());
    assert.deepEqual([run, teardown], ['cd web && serve -p "$CONDUCTOR_PORT"', undefined]);
    assert.deepEqual([copyFiles, problems], [[".env*", "certs/*.pem"], []]);
    assert.deepEqual(await setUp(folder, "conductor"), [0, "a b c 1 4001 {{title}}"]);
  });

  it("runs Cursor's script file from .cursor, and the checkout's if git does not track it", async () => {
    const repo = aRepo({
      ".cursor/worktrees.json": json({ "setup-worktree": ["no"], "setup-worktree-unix": "set up.sh" }),
    });
    repo.write({ ".cursor/set up.sh": 'echo ran > "$log"' });
    assert.equal(
      (await detectProject(repo.path, settingsOf())).setup,
      `bash "$ROOT_WORKTREE_PATH"/'.cursor/set up.sh'`,
    );
    assert.deepEqual(await setUp(repo.path, "cursor"), [0, "ran"]);
    repo.commit({});
    assert.equal((await detectProject(repo.path, settingsOf())).setup, "bash '.cursor/set up.sh'");
  });

  it("takes the platform's own commands", async () => {
    const checkout = await Checkout.open(
      scratch({
        ".cursor/worktrees.json": json({ "setup-worktree": ["a"], "setup-worktree-windows": ["b", "c"] }),
        "paseo.json": json({ worktree: { setup: { darwin: ["d"], win32: "e" } } }),
      }),
    );
    const setup = async (tool: Tool, platform: NodeJS.Platform) => {
      const script = (await readTool(checkout, tool, platform))?.config?.scripts.setup;
      return [script?.shell, script?.text];
    };
    assert.deepEqual(await setup("cursor", "win32"), ["pwsh", "b\nc"]);
    assert.deepEqual(await setup("cursor", "darwin"), ["bash -e", "a"]);
    assert.deepEqual(await setup("paseo", "darwin"), ["bash -e", "d"]);
    assert.deepEqual(await setup("paseo", "linux"), [undefined, undefined]);
  });

  it("follows Superset's local file, folder and script files", async () => {
    const folder = scratch({
      ".superset/config.json": json({ run: ["b"], cwd: "web" }),
      ".superset/config.local.json": json({ run: { before: ["a"], after: ["c"] } }),
      ".superset/setup.sh": 'basename "$PWD" > "$log"',
      "web/a": "",
    });
    assert.equal((await detectProject(folder, settingsOf())).run, "cd web\na\nb\nc");
    assert.deepEqual(await setUp(folder, "superset"), [0, "web"]);
  });

  it("runs Emdash's prepare and setup, each after shellSetup", async () => {
    const scripts = { prepare: 'echo "1$A" >> "$log"; A=x', setup: 'echo "2$A" >> "$log"' };
    const folder = scratch({ ".emdash.json": json({ shellSetup: "false; A=${A}a", scripts }) });
    assert.deepEqual(await setUp(folder, "emdash"), [0, "1a\n2a"]);
  });

  it("runs at the top of the repository if it is there and the workspace folder is not", async () => {
    const setup = 'echo "$PWD $EMDASH_ROOT_PATH $EMDASH_TASK_PATH" > "$log"';
    const preservePatterns = [".env", "apps/web/key.pem", "apps/api/key.pem"];
    const repo = aRepo({ ".emdash.json": json({ scripts: { setup }, preservePatterns }), "apps/web/a": "" });
    const [top, folder] = [realpathSync(repo.path), realpathSync(join(repo.path, "apps/web"))];
    assert.deepEqual(await setUp(folder, "emdash"), [0, `${top} ${top} ${top}`]);
    assert.deepEqual(await filesToCopy(folder, from("emdash")), [".env", "/key.pem"]);
  });

  it("gives a proposal whatever the files hold", async () => {
    const key = fc.constantFrom(
      "scripts",
      "setup",
      "run",
      "worktree",
      "command",
      "setup-worktree",
      "workspaces",
      "test",
      "__proto__",
      "constructor",
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.jsonValue({ maxDepth: 1 }),
        fc.array(fc.string()),
        fc.dictionary(key, tie("value")),
      ),
    }));
    const content = fc.oneof(fc.dictionary(key, value).map(json), fc.string(), fc.uint8Array());
    const names = [
      ...toolSchema.options.map((tool) => tools[tool].files[0]),
      "conductor.json",
      "pyproject.toml",
      "pnpm-workspace.yaml",
    ];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...names), content, content, async (name, text, manifest) => {
        const proposal = await detectProject(
          scratch({ [name]: text, "package.json": manifest, "go.mod": "" }),
          settingsOf(),
        );
        assert.ok(proposalSchema.parse(proposal).test);
      }),
      { seed: 11, numRuns: 100 },
    );
  });
});
