// What an extension host does for a board, as a process that a test can kill. It takes operations over IPC.

import { gitWorktrees } from "../../src/git/worktrees";
import { createAgents } from "../../src/keeper/client/agents";
import { parseConfig } from "../../src/model/config";
import { messageOf } from "../../src/model/refusal";
import { projectIn } from "../../src/project/setup";
import { openRuntime } from "../../src/runtime/runtime";
import { createBoardStore } from "../../src/store/board-store";
import { createSlots } from "../../src/store/slots";

const { folder, storage, keeperScript, settings } = JSON.parse(process.argv[2]);
const { config, problems } = parseConfig(settings);
if (!config) throw new Error(problems.join("\n"));

const log = console.log;
const ports = {
  store: createBoardStore({ folder, storage }),
  slots: createSlots({ folder, storage }),
  worktrees: gitWorktrees(folder, log),
  project: projectIn(folder, log),
  agents: createAgents({ folder, keeperScript, stateFolder: storage, env: process.env, log }),
  host: {
    folder,
    name: "repo",
    isTrusted: () => true,
    playSound: async () => {},
    mcpAccess: async () => undefined,
    log,
  },
};
const opened = openRuntime(ports, config);

process.on("disconnect", () => process.exit());
process.on("message", async ({ id, name, argument }) => {
  const runtime = await opened;
  try {
    process.send({ id, value: name === "status" ? runtime.status : await runtime.operations[name](argument) });
  } catch (error) {
    process.send({ id, error: messageOf(error) });
  }
});
