import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, promises, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { mock } from "node:test";
import { keepSaved, overlay } from "../../../src/agents/common/overlay";
import { mergeEnvironments } from "../../../src/agents/environment";
import { programAt, searchPath, shimTarget } from "../../../src/agents/executable";
import { git } from "../../../src/git/git";
import { commandsIn } from "../../../src/guards/shell/commands";
import { runProcess } from "../../../src/hooks/process/run";
import { runScript } from "../../../src/hooks/script/run";
import { relayCommand, writeRelay } from "../../../src/keeper/relay";
import { endStrays } from "../../../src/keeper/strays";
import { writeAtomically } from "../../../src/store/files";
import { aJudge } from "../../support/judge";
import { scratch, writeFiles } from "../../support/scratch";
import { pretendToBe, standIn } from "./support";

describe("on Windows", () => {
  pretendToBe("win32");

  describe("an agent's program", () => {
    const npm =
      'endLocal & goto #_undefined_# 2>NUL || title %COMSPEC% & "%_prog%"  "%dp0%\\node_modules\\a\\cli.js" %*';

    it("is found behind npm's and pnpm's shims", () => {
      const shim = "C:\\npm\\agent.cmd";
      assert.equal(shimTarget(shim, npm), "C:\\npm\\node_modules\\a\\cli.js");
      assert.equal(shimTarget(shim, '"%~dp0\\node.exe"  "%~dp0\\..\\a\\cli.js" %*'), "C:\\a\\cli.js");
      assert.equal(shimTarget(shim, '"%dp0%\\bin\\a.exe"   %*'), "C:\\npm\\bin\\a.exe");
      assert.equal(shimTarget(shim, 'powershell -File "%~dp0\\a.ps1" %*'), undefined);
    });

    it("is started so that cmd.exe never reads a prompt", async () => {
      const folder = scratch({ "agent.CMD": npm, "own.bat": "python agent.py %*", node: "" });
      chmodSync(join(folder, "node"), 0o755);
      const at = (name: string) => programAt(join(folder, name), { HOME: folder });
      const { file, args, longestPrompt } = await at("agent.CMD");
      assert.deepEqual([file, args.length], [join(folder, "node"), 1]);
      assert.match(args[0], /\\a\\cli\.js$/);
      assert.ok(longestPrompt > 0 && longestPrompt * 2 < 32_767, "a prompt of nothing but quotes fits");
      assert.deepEqual(await at("a.exe"), { file: join(folder, "a.exe"), args: [], longestPrompt });
      assert.equal((await at("own.bat")).longestPrompt, 0);
    });

    it("is looked for in Path, the user's profile and npm's folder", async () => {
      const folders = await searchPath({ Path: "/tools", USERPROFILE: "/ann", APPDATA: "/ann/Roaming" });
      assert.deepEqual([folders[0], folders[1], folders.at(-1)], ["/tools", "/ann/.local/bin", "/ann/Roaming/npm"]);
    });

    it("gets one value of a variable that is spelt in two ways", () => {
      const env = mergeEnvironments({ Path: "inherited", A: "1" }, undefined, { PATH: "profile" });
      assert.deepEqual(env, { Path: "profile", A: "1" });
    });

    it("gets copies of the user's files, and only a changed one is copied back", async () => {
      const [real, folder] = [scratch({ "a.json": "old", "b.json": "old", "tools/c": "" }), scratch()];
      for (const name of ["a.json", "b.json"]) await promises.utimes(join(real, name), 1000, 1000);
      await overlay(folder, real);
      assert.deepEqual(
        ["a.json", "tools"].map((name) => lstatSync(join(folder, name)).isSymbolicLink()),
        [false, true],
      );
      writeFiles(folder, { "a.json": "the session's" });
      writeFiles(real, { "b.json": "the user's" });
      await keepSaved(folder, real, []);
      const saved = ["a.json", "b.json"].map((name) => readFileSync(join(real, name), "utf8"));
      assert.deepEqual(saved, ["the session's", "the user's"]);
    });
  });

  describe("the relay", () => {
    const batchFile = (node: string) => readFileSync(writeRelay(scratch(), "win32", node), "utf8");

    it("is started by a batch file, wherever the editor is installed", () => {
      const plain =
        '@setlocal\r\n@set NODE_OPTIONS=\r\n@set ELECTRON_RUN_AS_NODE=1\r\n@"C:\\VS Code\\Code.exe" "%~dp0relay.cjs" %1\r\n';
      assert.equal(batchFile("C:\\VS Code\\Code.exe"), plain);
      assert.match(batchFile("C:\\José 100%\\Code.exe"), /@chcp 65001 >nul <nul\r\n.*@"C:\\José 100%%\\Code\.exe"/s);
    });

    it("has a command that starts with no quote, and passes on a refusal", () => {
      const command = relayCommand("C:\\Users\\Ann Lee\\hook.cmd", "Stop");
      assert.equal(command, 'C:/Users/"Ann Lee"/hook.cmd Stop ; exit $LASTEXITCODE');

      const name = "Ann O'Neil (R&D)/hook.cmd";
      const script = join(scratch({ [name]: '#!/bin/sh\necho "$@"; exit 2' }), name);
      chmodSync(script, 0o755);
      const { status, stdout } = spawnSync("bash", ["-c", relayCommand(script, "Stop")], { encoding: "utf8" });
      assert.deepEqual([status, stdout], [2, "Stop\n"]);
    });
  });

  describe("a process", () => {
    const options = () => ({ cwd: scratch(), signal: new AbortController().signal, onOutput() {} });

    it("is ended with its tree when it is cancelled", async () => {
      const taskkill = standIn("taskkill", 'kill "$2"');
      const cancel = new AbortController();
      const onOutput = (pid: string) => cancel.abort(new Error(pid.trim()));
      const running = runProcess("sh", ["-c", "echo $$; exec sleep 30"], {
        ...options(),
        signal: cancel.signal,
        onOutput,
      });
      await assert.rejects(running);
      assert.deepEqual(taskkill.calls(), [`/pid ${cancel.signal.reason.message} /t /f`]);
    });

    it("is left alone once it has exited, when its id may be another's", async () => {
      const [taskkill, ps] = [standIn("taskkill", ""), standIn("ps", "")];
      assert.equal(await runProcess("sh", ["-c", "exit 3"], options()), 3);
      await endStrays("keeper");
      assert.deepEqual([taskkill.calls(), ps.calls()], [[], []]);
    });

    it("gets a PowerShell script that is marked as UTF-8, writes UTF-8 and passes on its exit code", async () => {
      standIn("pwsh", 'for file; do :; done; cat "$file"');
      let script = "";
      const onOutput = (text: string) => void (script += text);
      await runScript("echo {{title}}", { ...options(), onOutput, shell: "powershell", variables: { title: "é" } });
      assert.match(script, /^\ufefftry .*OutputEncoding.*'Stop'.*echo \$\{env:JIDOKA_TITLE\}\nexit \$LASTEXITCODE\n$/);
    });
  });

  it("the guards read Git Bash's paths and home", () => {
    const scope = { cwd: "/", variables: { USERPROFILE: "C:\\Users\\ann" } };
    const [{ args }] = commandsIn('rm /c/repo/.env ~/a "$HOME/b" /tmp/c', scope);
    assert.deepEqual(args, ["C:/repo/.env", "C:\\Users\\ann/a", "C:\\Users\\ann/b", "/tmp/c"]);
  });

  it("the guards read a backslash both as PowerShell and as Git Bash do", async () => {
    const judge = aJudge(scratch());
    assert.deepEqual(await judge.passed(["echo x > api\\.env", "rm package-lock\\.json"]), []);
    assert.deepEqual(await judge.refused(["rm api\\a.txt", 'git commit -m "a \\"; rm -rf b\\" c\\d"']), []);
  });

  it("the guards know a program in any letter case", async () => {
    assert.deepEqual(await aJudge(scratch()).passed(["Git reset --hard", "RM.EXE .env"]), []);
  });

  it("git takes long paths", async () => {
    assert.equal(await git(scratch(), ["config", "core.longpaths"]), "true");
  });

  it("a save waits for a file that is being read, but not for a full disk", async () => {
    const folder = scratch({ board: "old" });
    const failOnce = (code: string) =>
      mock.method(promises, "rename", () => Promise.reject(Object.assign(new Error(code), { code })), { times: 1 });
    const busy = failOnce("EPERM");
    await writeAtomically(join(folder, "board"), "new");
    assert.equal(busy.mock.callCount(), 1);
    failOnce("ENOSPC");
    await assert.rejects(writeAtomically(join(folder, "board"), "newer"), /ENOSPC/);
    assert.deepEqual([readdirSync(folder), readFileSync(join(folder, "board"), "utf8")], [["board"], "new"]);
  });
});
