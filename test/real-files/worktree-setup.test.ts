import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Tool } from "../../src/model/project";
import { settingsSchema } from "../../src/model/settings";
import { detectProject } from "../../src/project/detect";
import { scriptInForce } from "../../src/project/scripts";
import { toolVariables } from "../../src/project/variables";
import { scratch } from "../support/scratch";

const folder = join(__dirname, "../../../shared/real-files/worktree-setup");

type Written = Record<"setup" | "run" | "teardown", string | string[] | undefined>;

/** Where each tool keeps its file, and where in it the scripts are. */
const formats: Record<Tool, { path: string; written(text: string): Partial<Written> }> = {
  conductor: {
    path: "conductor.json",
    written(text) {
      const { setup, run, archive } = JSON.parse(text).scripts;
      return { setup, run, teardown: archive };
    },
  },
  cursor: {
    path: ".cursor/worktrees.json",
    written(text) {
      const file = JSON.parse(text);
      const setup = file["setup-worktree-unix"] ?? file["setup-worktree"];
      return { setup: typeof setup === "string" ? [`.cursor/${setup}`] : setup };
    },
  },
  superset: { path: ".superset/config.json", written: (text) => JSON.parse(text) },
  emdash: { path: ".emdash.json", written: (text) => JSON.parse(text).scripts },
  paseo: {
    path: "paseo.json",
    written(text) {
      const { worktree, scripts } = JSON.parse(text);
      return { ...worktree, run: (scripts.web ?? scripts.dev)?.command };
    },
  },
};

const unknownKeys: Record<string, string> = {
  "alltuner+vibetuner+emdash.json": "tmux",
  "gvps-cloud+skypanelv2+emdash.json": "defaultBranch",
};

const facts = { checkout: "/a", worktree: "/b", name: "c", branch: "d", base: "main", taskId: "e", port: 4000 };

(existsSync(folder) ? describe : describe.skip)("other people's worktree scripts", () => {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    it(`reads every command of ${name}, in order, and sets the variables that they use`, async () => {
      const tool = /\+(\w+)\.json$/.exec(name)?.[1] as Tool;
      const { path, written } = formats[tool];
      const text = readFileSync(join(folder, name), "utf8");
      const project = scratch({ [path]: text });
      const proposal = await detectProject(project, settingsSchema.parse({}));

      assert.deepEqual(proposal.tool, { name: tool, file: path });
      assert.deepEqual(proposal.copyFiles, JSON.parse(text).preservePatterns ?? []);
      const unknown = unknownKeys[name];
      assert.deepEqual(proposal.problems, unknown ? [`${path} has a key that Jidoka does not know: ${unknown}.`] : []);

      for (const script of ["setup", "run", "teardown"] as const) {
        const expected = written(text)[script];
        const found = proposal[script] ?? "";
        const inForce = await scriptInForce(project, settingsSchema.parse({ worktree: { scriptsFrom: tool } }), script);
        if (!expected?.length) {
          assert.deepEqual([proposal[script], inForce], [undefined, undefined]);
          continue;
        }
        if (typeof expected === "string") assert.equal(found, expected);
        let position = 0;
        for (const entry of [expected].flat()) {
          position = found.indexOf(entry, position);
          assert.ok(position >= 0, entry);
        }
        assert.ok(inForce?.command.endsWith(found));
        // -n only checks the syntax. These commands are never run.
        execFileSync("bash", ["-n"], { input: inForce?.command });
        for (const [, variable = ""] of found.matchAll(/\$((?:CONDUCTOR|ROOT|SUPERSET|EMDASH|PASEO)_\w+)/g)) {
          assert.ok(toolVariables(tool, facts)[variable], variable);
        }
      }
    });
  }
});
