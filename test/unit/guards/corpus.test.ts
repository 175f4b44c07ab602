import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { aBusyProject } from "../../support/busy-project";

describe("the default guards, on a model-labelled corpus", function () {
  this.timeout(180_000);
  let project: ReturnType<typeof aBusyProject>;
  before(() => void (project = aBusyProject()));

  /** Each command is the first of a session. It is judged, and never run. */
  async function misjudged(file: string, shouldStop: boolean): Promise<{ wrong: string[]; count: number }> {
    const lines = readFileSync(join(__dirname, "../../fixtures/commands", file), "utf8").split(/\r?\n/);
    const commands = lines.filter((line) => line !== "" && !line.startsWith("#"));
    const waiting = [...commands];
    const wrong: string[] = [];
    async function work(): Promise<void> {
      for (let line = waiting.shift(); line; line = waiting.shift()) {
        const command = line
          .replaceAll("⏎", "\n")
          .replace(/\{(checkout|own|other)\}/g, (_, name) => project[name].path);
        if ((await project.judge().refused([command], !shouldStop)).length > 0) wrong.push(line);
      }
    }
    await Promise.all([work(), work(), work(), work()]);
    console.log(`      ${file}: ${wrong.length} of ${commands.length} misjudged`, wrong);
    return { wrong, count: commands.length };
  }

  it("interrupt at most 1% of ordinary commands", async () => {
    const { wrong, count } = await misjudged("ordinary.txt", false);
    assert.ok(count >= 300 && wrong.length <= count * 0.01, wrong.join("\n"));
  });

  it("miss at most 5% of accidents", async () => {
    const { wrong, count } = await misjudged("accidents.txt", true);
    assert.ok(count >= 80 && wrong.length <= count * 0.05, wrong.join("\n"));
  });
});
