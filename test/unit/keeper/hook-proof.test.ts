import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { HookProof } from "../../../src/keeper/hook-proof";
import { relayCommand, writeRelay } from "../../../src/keeper/relay";
import { removeTree, removeTreeSync } from "../../../src/store/remove-tree";
import { scratch } from "../../support";

describe("the proof that an agent's hooks arrive", () => {
  it("has had a gap exactly when more calls of some tool have run than were asked about", () => {
    const event = fc.record({
      hook_event_name: fc.constantFrom("PreToolUse", "PreToolUse", "PostToolUse", "Stop"),
      tool_name: fc.constantFrom("Bash", "Write"),
    });
    const check = fc.property(fc.array(event), (events) => {
      const proof = new HookProof();
      for (const each of events) proof.sawEvent(each);
      const ranUnasked = events.some(({ tool_name }, index) => {
        const calls = events.slice(0, index + 1).filter((earlier) => earlier.tool_name === tool_name);
        const count = (name) => calls.filter(({ hook_event_name }) => hook_event_name === name).length;
        return count("PostToolUse") > count("PreToolUse");
      });
      assert.equal(proof.hadGap, ranUnasked);
    });
    fc.assert(check, { seed: 13 });
  });

  it("lets any call end a silence, and only a question about a tool show that tools are asked about again", () => {
    const proof = new HookProof();
    proof.sawSilence();
    proof.sawCall();
    assert.deepEqual([proof.hasGap, proof.hadGap], [false, true]);
    proof.sawEvent({ hook_event_name: "PostToolUse", tool_name: "Bash" });
    proof.sawCall();
    assert.equal(proof.hasGap, true);
    proof.sawEvent({ hook_event_name: "PreToolUse", tool_name: "Bash" });
    assert.equal(proof.hasGap, false);
  });

  it("takes a prompt over HTTP before its witness or after it", async () => {
    const proof = new HookProof();
    const prompt = () => proof.sawEvent({ hook_event_name: "UserPromptSubmit" });
    prompt();
    assert.equal(await proof.witness(), true);
    const early = proof.witness();
    prompt();
    assert.deepEqual([await early, proof.hasHttpFailed], [true, false]);
  });
});

describe("a relay that cannot do its job", () => {
  const run = (event: string, env: Record<string, string>) =>
    spawnSync("bash", ["-c", relayCommand("", event)], { env: { PATH: "/bin:/usr/bin", ...env }, input: "{}" });
  const relays = {
    "is missing": () => ({ JIDOKA_HOOK: join(scratch(), "hook") }),
    "has lost its Node": () => ({ JIDOKA_HOOK: writeRelay(scratch(), "linux", "/no/node") }),
    "is killed": () => ({ JIDOKA_HOOK: join(scratch({ hook: "kill -9 $$" }), "hook") }),
    "is not told where the keeper is": () => ({ JIDOKA_HOOK: writeRelay(scratch()) }),
  };
  for (const [fault, env] of Object.entries(relays)) {
    it(`refuses a tool call with a reason, and lets the agent stop, when it ${fault}`, () => {
      for (const gate of ["PreToolUse", "preToolUse", "BeforeTool"]) {
        const { status, stderr } = run(gate, env());
        assert.deepEqual([status, /Jidoka could not check this/.test(String(stderr))], [2, true]);
      }
      assert.equal(run("Stop", env()).status, 1);
    });
  }

  it("is put back at the next start", () => {
    const folder = scratch();
    writeFileSync(writeRelay(folder), "");
    assert.equal(run("PreToolUse", { JIDOKA_HOOK: writeRelay(folder) }).status, 2);
  });
});

describe("removing a tree", () => {
  for (const remove of [removeTree, removeTreeSync]) {
    it(`leaves what its links lead to: ${remove.name}`, async () => {
      const kept = scratch({ "settings.json": "{}" });
      const tree = scratch({ "a/b/file": "" });
      for (const name of ["a/b/link", "top"]) symlinkSync(kept, join(tree, name), "junction");
      symlinkSync(join(kept, "gone"), join(tree, "dangling"), "junction");
      for (const path of [join(tree, "top"), tree, tree]) await remove(path);
      assert.deepEqual([existsSync(tree), readdirSync(kept)], [false, ["settings.json"]]);
    });
  }
});
