import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { condaPrograms } from "../../../scripts/tools/conda";
import { inPowerShell } from "../../../src/agents/common/hooks";
import { relayCommand } from "../../../src/keeper/relay";
import { cleanEnv, scratch } from "../../support";

describe("the relay's command in real PowerShell", () => {
  it("refuses a tool call when the relay is missing, and only then", async function () {
    this.timeout(120_000);
    const bin = (await condaPrograms.pwsh()) ?? this.skip();
    const env = { ...cleanEnv(scratch()), POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };
    const folder = scratch({ "Ann Lee/hook.cmd": "#!/bin/sh\necho {}" });
    chmodSync(join(folder, "Ann Lee/hook.cmd"), 0o755);
    const codes = ["Ann Lee/hook.cmd", "Ann Lee/gone.cmd"].map((name) => {
      const command = inPowerShell("BeforeTool", relayCommand(join(folder, name), "BeforeTool", "win32"));
      return spawnSync(join(bin, "pwsh"), ["-NoProfile", "-Command", command], { env }).status;
    });
    assert.deepEqual(codes, [0, 2]);
  });
});
