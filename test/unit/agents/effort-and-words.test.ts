import assert from "node:assert/strict";
import { caveatsOf } from "../../../src/agents/caveats";
import { adapter, anInvocation } from "./support";

describe("a column's effort", () => {
  const flags = { codex: 'model_reasoning_effort="xhigh"', copilot: "--reasoning-effort=xhigh" };
  for (const [id, flag] of Object.entries(flags)) {
    it(`is given to ${id}, in a terminal and without`, async () => {
      for (const start of [adapter(id).interactive, adapter(id).headless]) {
        assert.ok((await start(anInvocation({ effort: "xhigh" }))).args.includes(flag));
        assert.doesNotMatch((await start(anInvocation())).args.join(" "), /effort/);
      }
    });
  }

  it("is a caveat for a CLI that cannot take it", () => {
    const spec = { name: "Gemini CLI", mode: "default", effort: "high", rules: { layers: [] } };
    assert.deepEqual(caveatsOf(adapter("gemini").abilities, spec), ["Gemini CLI chooses its own effort."]);
    assert.deepEqual(caveatsOf(adapter("opencode").abilities, spec), []);
  });
});

describe("Copilot CLI's input box", () => {
  const typed = (text, kind = "text") => adapter("copilot").keys({ text, kind }).join("").slice(6, -6).trim();

  it("gets no message that it would take for a command", () => {
    for (const word of ["Help", "exit print", "?", "$"]) assert.equal(typed(word), `Message: ${word}`);
    assert.deepEqual([typed("Help me"), typed("help", "command")], ["Help me", "help"]);
  });
});

describe("a sign-in that Google refuses", () => {
  const { explain, signedOut } = adapter("gemini");
  const reason = "This client is no longer supported. Please migrate.";

  it("ends the session with Google's own words", () => {
    const dialog = `  3. Vertex AI\n  Failed to sign in. Message: ${reason.replace(" Please", "\n  Please")}\n  (Use Enter to select)\n  Terms`;
    assert.match(dialog, signedOut);
    assert.equal(explain(dialog), `Gemini CLI could not sign in: ${reason}`);
  });

  it("is found above a stack trace", () => {
    const errors = `Error authenticating: IneligibleTierError: ${reason}\n    at setupUser (file:///chunk.js:1:1)`;
    assert.equal(explain(errors), `Gemini CLI could not sign in: ${reason}`);
  });
});
