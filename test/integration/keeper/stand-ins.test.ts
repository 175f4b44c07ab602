import assert from "node:assert/strict";
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { conversationGone } from "../../../src/model/signal";
import { aRepo, cleanEnv, type Repo, scratch } from "../../support";
import { aKeeper, type KeeperRig } from "../../support/agents";

describe("CLIs that exit with 0 after a failure, played by stand-ins", () => {
  let repo: Repo;
  let keeper: KeeperRig;
  before(async () => {
    const refuses = join(scratch({ cli: '#!/bin/sh\necho "Workspace Trust Required"\n' }), "cli");
    chmodSync(refuses, 0o755);
    repo = aRepo();
    keeper = await aKeeper(repo.path, cleanEnv(scratch()), {
      aider: { command: join(__dirname, "../../fixtures/aider-stand-in.cjs") },
      cursor: { command: refuses },
      claude: { command: refuses },
    });
  });
  after(() => keeper.close());

  it("Cursor CLI's refusal fails a headless run and a session", async () => {
    await assert.rejects(keeper.headless({ agent: "cursor", prompt: "Review" }), /failed: .*does not trust/);
    const agent = await keeper.start({ agent: "cursor", prompt: "Build" });
    assert.match((await agent.next("exited")).reason, /does not trust/);
    assert.deepEqual(agent.all("turnEnded"), []);
  });

  it("a CLI with hooks that leaves before its prompt has not done its work", async () => {
    const agent = await keeper.start({ agent: "claude", prompt: "Build" });
    assert.match((await agent.next("exited")).reason, /exited before it took its prompt/);
  });

  it("Aider's headless answer is the model's alone, and its error is a failure", async () => {
    assert.equal((await keeper.headless({ agent: "aider", prompt: "Review" })).text, "It is fine.\n\nReally.");
    await assert.rejects(
      keeper.headless({ agent: "aider", prompt: "fail" }),
      /failed: litellm.RateLimitError: Slow down$/,
    );
  });

  it("so are its plan and a failed turn in a terminal, and a history that is gone is not resumed", async () => {
    const agent = await keeper.start({ agent: "aider", prompt: "Plan", mode: "plan" });
    const { id: conversation } = await agent.next("conversation");
    assert.equal((await agent.next("planned")).plan, "It is fine.\n\nReally.");
    await agent.stop();

    const resumed = await keeper.start({ agent: "aider", conversation });
    const { outcome, message } = await resumed.turn("fail");
    assert.equal(outcome, "failed");
    assert.match(message, /^litellm.RateLimitError: Slow down/);
    await resumed.stop();

    rmSync(join(repo.path, ".jidoka", "aider"), { recursive: true });
    await assert.rejects(keeper.start({ agent: "aider", conversation }), { message: conversationGone });
  });
});
