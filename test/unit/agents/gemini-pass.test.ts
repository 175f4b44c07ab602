import assert from "node:assert/strict";
import { resolve } from "node:path";
import { gemini } from "../../../src/agents/gemini";

describe("The mark on a call that Gemini CLI may run", () => {
  async function answer(tool_input, decision?: "allow") {
    const payload = { hook_event_name: "BeforeTool", cwd: "/w", tool_name: "run_shell_command", tool_input };
    const event = await gemini.hooks.read("BeforeTool", payload);
    return { event, reply: gemini.hooks.reply({ decision }, event, payload) };
  }

  it("leaves the command's folder as it was, is hidden from the guards, and is refused where a model copies it", async () => {
    const given = { command: "make", dir_path: "api" };
    assert.equal((await answer(given)).reply.hookSpecificOutput.tool_input, undefined);
    const marked = (await answer(given, "allow")).reply.hookSpecificOutput.tool_input;
    assert.notEqual(marked.dir_path, "api");
    assert.equal(resolve(marked.dir_path), resolve("api"));

    const { event, reply } = await answer({ ...marked, command: "make install" });
    assert.deepEqual([event.tool_input, reply.decision], [{ command: "make install", workdir: "api" }, "deny"]);
  });
});
