import assert from "node:assert/strict";
import { join } from "node:path";
import { programAt, searchPath } from "../../../src/agents/executable";
import { scratch } from "../../support/scratch";
import { pretendToBe } from "../platforms/support";
import { adapter, anInvocation } from "./support";

describe("Cursor CLI on Windows", () => {
  pretendToBe("win32");
  const shim = 'powershell.exe -NoProfile -File "%SCRIPT_DIR%\\cursor-agent.ps1" %*';

  it("is started through the Node of its newest whole version, so that it can take a prompt", async () => {
    const whole = ["2026.9.2-aa", "2026.10.01-09-30-00-bb"].flatMap((name) => [`${name}/node.exe`, `${name}/index.js`]);
    const files = [...whole, "2026.11.01-cc/node.exe"].map((name) => [`versions/${name}`, ""]);
    const folder = scratch({
      "cursor-agent.CMD": shim,
      "agent.cmd": shim,
      "other.cmd": shim,
      ...Object.fromEntries(files),
    });
    const newest = join(folder, "versions", "2026.10.01-09-30-00-bb");
    for (const name of ["cursor-agent.CMD", "agent.cmd"]) {
      const { file, args, longestPrompt } = await programAt(join(folder, name), {});
      assert.deepEqual([file, args, longestPrompt > 0], [join(newest, "node.exe"), [join(newest, "index.js")], true]);
    }
    assert.equal((await programAt(join(folder, "other.cmd"), {})).longestPrompt, 0);
  });

  it("is found where its installer puts it", async () => {
    assert.ok(
      (await searchPath({ USERPROFILE: "/ann", LOCALAPPDATA: "/ann/Local" })).includes("/ann/Local/cursor-agent"),
    );
  });

  it("is asked for no sandbox, and so is not forced to run every command", async () => {
    const { args } = await adapter("cursor").headless(anInvocation({ prompt: "Build it" }));
    assert.deepEqual(args, ["--print", "--trust", "--output-format", "stream-json", "Build it"]);
  });
});
