import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, renameSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { custom } from "../../../src/agents/custom";
import { adapters } from "../../../src/agents/registry";
import { scratch, writeFiles } from "../../support/scratch";
import { adapter, anInvocation } from "./support";

const inTerminal = (id, changes?) => adapter(id).interactive(anInvocation(changes));
const headless = (id, changes?) => adapter(id).headless(anInvocation({ prompt: "Review", ...changes }));
const line = ({ args }) => args.join(" ");

describe("every adapter", () => {
  it("is found by its other names, in any letter case", () => {
    const ids = ["claude_code", "gemini_cli", "cursor_agent", "cursor-agent", "Codex"].map((name) => adapter(name).id);
    assert.deepEqual(ids, ["claude", "gemini", "cursor", "cursor", "codex"]);
  });

  for (const { id, abilities } of adapters) {
    it(`${id} passes on the profile's arguments and the model, and keeps the board's token out of them`, async () => {
      const changes = { args: ["--mine"], model: "big", mcp: { url: "http://127.0.0.1/mcp", token: "s3cret" } };
      for (const command of [await inTerminal(id, changes), await headless(id, changes)]) {
        assert.ok(command.args.includes("--mine"));
        assert.equal(/--model[= ]big/.test(line(command)), abilities.model);
        assert.doesNotMatch(line(command), /s3cret/);
      }
    });

    it(`${id} never answers a question of trust`, async () => {
      // Cursor CLI has no other way to run headless in a new worktree.
      for (const command of [await inTerminal(id), id !== "cursor" && (await headless(id))]) {
        assert.doesNotMatch(JSON.stringify(command), /-trust|TRUST_WORKSPACE/);
      }
    });
  }
});

describe("Gemini CLI's home", () => {
  const start = async () => {
    const home = scratch({ ".gemini/settings.json": "{}", ".gemini/extensions/mine/GEMINI.md": "Mine" });
    const command = await inTerminal("gemini", { env: { HOME: home } });
    return { command, real: join(home, ".gemini"), seen: join(command.env.GEMINI_CLI_HOME, ".gemini") };
  };

  it("has the user's settings and extensions beside Jidoka's, and leaves none of Jidoka's behind", async () => {
    const { command, real, seen } = await start();
    assert.deepEqual(readdirSync(join(seen, "extensions")), ["jidoka", "mine"]);
    assert.equal(readFileSync(join(seen, "settings.json"), "utf8"), "{}");
    await command.cleanUp();
    assert.deepEqual(readdirSync(real), ["extensions", "settings.json", "tmp"]);
    assert.deepEqual(readdirSync(join(real, "extensions")), ["mine"]);
  });

  it("keeps what the person saved in the session, such as a sign-in", async () => {
    const { command, real, seen } = await start();
    utimesSync(join(real, "settings.json"), 0, 0);
    writeFiles(seen, { "oauth_creds.json": "new", "settings.tmp": '{"ui":{}}' });
    renameSync(join(seen, "settings.tmp"), join(seen, "settings.json"));
    await command.cleanUp();
    const saved = ["oauth_creds.json", "settings.json"].map((name) => readFileSync(join(real, name), "utf8"));
    assert.deepEqual(saved, ["new", '{"ui":{}}']);
  });
});

describe("OpenCode's inline configuration", () => {
  it("keeps what the user has put there", async () => {
    const OPENCODE_CONFIG_CONTENT = '{ /* mine */ "model": "a/b", "plugin": ["mine"], }';
    const { env } = await inTerminal("opencode", { env: { OPENCODE_CONFIG_CONTENT } });
    const { model, plugin } = JSON.parse(env.OPENCODE_CONFIG_CONTENT);
    assert.deepEqual([model, plugin[0], plugin.length], ["a/b", "mine", 2]);
  });
});

describe("Cursor CLI, from its documentation", () => {
  it("plans, resumes and bypasses by flag", async () => {
    assert.equal(line(await inTerminal("cursor", { mode: "plan", prompt: "Go" })), "--mode plan Go ");
    assert.equal(line(await inTerminal("cursor", { mode: "bypass", conversation: "c1" })), "--force --resume c1");
  });

  it("answers read-only in ask mode, and writes only in its sandbox", async () => {
    const print = "--print --trust --output-format stream-json";
    assert.equal(line(await headless("cursor", { mode: "plan" })), `${print} --mode ask Review `);
    assert.equal(line(await headless("cursor")), `${print} --force --sandbox enabled Review `);
  });

  it("gets a prompt that is too long for a command line on its standard input", async () => {
    const { args, sendPrompt } = await headless("cursor", { mode: "plan", prompt: "x".repeat(1001) });
    assert.deepEqual([args.at(-1), sendPrompt], ["ask", true]);
  });

  it("has lost a chat only if its chats can be found, and that one is not among them", async () => {
    const has = (env) => adapter("cursor").hasConversation("c1", anInvocation({ env }));
    const HOME = scratch({ ".cursor/chats/a/c0/store.db": "" });
    const CURSOR_CONFIG_DIR = scratch({ "chats/b/c1/store.db": "" });
    const answers = [await has({ HOME }), await has({ HOME, CURSOR_CONFIG_DIR }), await has({ HOME: scratch() })];
    assert.deepEqual(answers, [false, true, true]);
  });

  it("shows a run's events, and answers with its last message or its error", async () => {
    const { reader } = await headless("cursor");
    const says = (text) => ({ type: "assistant", message: { content: [{ type: "text", text }] } });
    const call = { type: "tool_call", subtype: "started", tool_call: { readToolCall: {} } };
    const ends = (result) => ({ type: "tool_call", subtype: "completed", tool_call: { shellToolCall: { result } } });
    const calls = [call, ends({ success: {} }), ends({ rejected: { command: "make" } })];
    const events = [{ type: "system" }, says("Looking."), ...calls, says("Fine."), { type: "result", is_error: false }];
    assert.deepEqual(
      events.flatMap((event) => reader.line(JSON.stringify(event)) ?? []),
      ["Looking.", "> read", "> shell was refused", "Fine."],
    );
    assert.equal(reader.result().text, "Fine.");
    reader.line(JSON.stringify({ type: "result", is_error: true, result: "Out of credit" }));
    assert.throws(reader.result, /Out of credit/);
  });
});

describe("Aider, from its source", () => {
  it("neither commits nor edits .gitignore, and its cache ignores itself", async () => {
    const invocation = anInvocation();
    assert.match(
      line(await adapter("aider").interactive(invocation)),
      /^--no-auto-commits --no-dirty-commits --no-gitignore .*--yes-always$/,
    );
    assert.ok(existsSync(join(invocation.cwd, ".aider.tags.cache.v4/.gitignore")));
  });

  it("fetches no address in a prompt, and is told an effort that providers know", async () => {
    assert.match(line(await headless("aider", { effort: "low" })), /--no-detect-urls .*--reasoning-effort=low/);
    assert.match(line(await inTerminal("aider", { effort: "max" })), /--no-detect-urls .*--reasoning-effort=high/);
  });

  it("restores the history that the conversation began with", async () => {
    const checkout = scratch();
    const first = await inTerminal("aider", { checkout });
    const second = await inTerminal("aider", { checkout, conversation: first.conversation });
    const history = ({ args }) => args[args.indexOf("--chat-history-file") + 1];
    assert.equal(history(second), history(first));
    assert.deepEqual(
      [first, second].map(({ args }) => args.includes("--restore-chat-history")),
      [false, true],
    );
  });

  it("only answers in a read-only run, and takes its prompt from a file", async () => {
    const command = await headless("aider", { mode: "plan" });
    assert.match(line(command), /--chat-mode ask --no-pretty/);
    assert.equal(readFileSync(command.args.at(-1), "utf8"), "Review");
  });
});

describe("a profile's own CLI", () => {
  it("gets no prompt that could be a subcommand, and any other as it is", async () => {
    const argsFor = async (prompt) =>
      (await custom.interactive(anInvocation({ prompt, args: ["login", "{{prompt}}", "--task={{prompt}}"] }))).args;
    assert.deepEqual(await argsFor("login"), ["login", "login ", "--task=login"]);
    assert.deepEqual(await argsFor("Add login"), ["login", "Add login", "--task=Add login"]);
  });

  it("gets even one word as it is, if it is a script in the profile", async () => {
    const argsFor = async (file) => {
      const program = { file, args: [], longestPrompt: 1000 };
      return (await custom.headless(anInvocation({ program, prompt: "login", args: ["-c", "a", "{{prompt}}"] }))).args;
    };
    assert.deepEqual([(await argsFor("/bin/sh"))[2], (await argsFor("/bin/mash"))[2]], ["login", "login "]);
  });
});

describe("Warp, from its documentation", () => {
  it("has its prompt typed into warp, and given to oz", async () => {
    assert.deepEqual(await inTerminal("warp", { mode: "bypass" }), { args: ["--auto-approve"], sendPrompt: true });
    const program = { file: "C:\\Warp\\oz.exe", args: [], longestPrompt: 1000 };
    assert.equal(line(await inTerminal("warp", { program, prompt: "Go" })), "agent run --prompt Go");
    assert.equal(line(await headless("warp")), "agent run --prompt Review");
  });
});
