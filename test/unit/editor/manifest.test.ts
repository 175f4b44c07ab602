import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { generated } from "../../../scripts/manifest/generate";
import { restrictedSettings, settingsGroups } from "../../../scripts/manifest/settings";
import { root } from "../../../scripts/tools/project";
import { commands } from "../../../src/editor/commands";
import { changeOperationSchemas } from "../../../src/model/change-operations";
import { defaultConfig, parseConfig } from "../../../src/model/config";
import { operationSchemas } from "../../../src/model/operations";

const read = (name: string) => readFileSync(join(root, name), "utf8").replaceAll("\r\n", "\n");
const settings = Object.assign({}, ...settingsGroups().map(({ properties }) => properties));

describe("the manifest", () => {
  for (const [name, generate] of Object.entries(generated)) {
    it(`keeps ${name} equal to the code`, () => {
      assert.ok(generate(read(name)) === read(name), "Run `npm run manifest`.");
    });
  }

  it("has a command for every operation on tasks, and a key and a menu entry unless it only reads", () => {
    for (const name of Object.keys(operationSchemas).filter((name) => !(name in changeOperationSchemas))) {
      const { hidden, key, card, board } = commands[name] ?? assert.fail(`${name} has no command`);
      assert.ok(/^(get|detect)/.test(name) ? hidden : key && (card || board), name);
    }
  });

  it("gives no key and no title to two commands", () => {
    for (const field of ["key", "title"] as const) {
      const values = Object.values(commands).flatMap((command) => command[field] ?? []);
      assert.deepEqual(
        values.filter((value, index) => values.indexOf(value) < index),
        [],
      );
    }
  });

  it("writes a section's fields as dotted settings, and other objects whole", () => {
    assert.equal(settings["jidoka.agent.maxConcurrentSessions"].default, 8);
    assert.equal(settings["jidoka.gateTimeouts"].default.after_doing, 120);
    assert.equal(settings["jidoka.agent"], undefined);
  });

  it("describes every setting, with no reference that the editor could not follow", () => {
    for (const [key, schema] of Object.entries<{ markdownDescription?: string }>(settings)) {
      assert.ok(schema.markdownDescription, key);
      assert.doesNotMatch(JSON.stringify(schema), /"\$ref"/, key);
    }
  });

  it("has defaults that mean the same as no settings at all", () => {
    const written = { jidoka: {} };
    for (const [key, schema] of Object.entries<{ default?: unknown }>(settings)) {
      const path = key.split(".");
      const name = path.pop() as string;
      let parent = written;
      for (const step of path) parent = parent[step] ??= {};
      parent[name] = schema.default;
    }
    const { config, problems } = parseConfig(written.jidoka);
    assert.equal(problems, undefined);
    assert.deepEqual(config?.workflow, defaultConfig().workflow);
  });

  it("withholds the agents' programs and the guards from an untrusted workspace", () => {
    for (const key of ["jidoka.agent.profiles", "jidoka.agentHooks", "jidoka.guards.protectedFiles", "jidoka.gates"]) {
      assert.ok(restrictedSettings().includes(key), key);
    }
  });

  it("links the walkthrough only to commands and pages that exist", () => {
    const [{ steps }] = JSON.parse(read("package.json")).contributes.walkthroughs;
    for (const { media } of steps) assert.ok(existsSync(join(root, media.markdown)), media.markdown);
    const linked = [...JSON.stringify(steps).matchAll(/[cC]ommand:jidoka\.(\w+)/g)].map(([, name]) => name);
    assert.ok(linked.length >= steps.length);
    for (const name of linked) assert.ok(commands[name], name);
  });
});
