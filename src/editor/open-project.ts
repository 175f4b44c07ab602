import { join } from "node:path";
import * as vscode from "vscode";
import { gitWorktrees } from "../git/worktrees";
import { playSound } from "../hooks/sound/player";
import { createAgents } from "../keeper/client/agents";
import { projectIn } from "../project/setup";
import type { Host } from "../runtime/ports";
import { openRuntime } from "../runtime/runtime";
import { createBoardStore } from "../store/board-store";
import { createSlots } from "../store/slots";
import type { Shell } from "./area";
import type { Project } from "./project";
import { reachWindow } from "./reach-window";
import { FolderSettings } from "./settings";

/** Connects a folder's runtime to the real world. It starts no process and writes no file until the board is used. */
export async function openProject(shell: Shell, folder: vscode.WorkspaceFolder): Promise<Project> {
  const { extensionPath, globalStorageUri, workspaceState } = shell.context;
  const place = { folder: folder.uri.fsPath, storage: globalStorageUri.fsPath };
  const log = (line: string): void => shell.log.info(`[${folder.name}] ${line}`);

  const settings = new FolderSettings(folder, workspaceState);
  const host: Host = {
    folder: place.folder,
    name: folder.name,
    isTrusted: () => vscode.workspace.isTrusted,
    updateSetting: (key, value) => settings.put(key, value),
    playSound: (sound) => playSound(sound, extensionPath),
    mcpAccess: async (task) => (await shell.open(folder)).mcpAccess?.(task),
    log,
  };
  const ports = {
    host,
    store: createBoardStore({ ...place, reachWindow }),
    slots: createSlots(place),
    worktrees: gitWorktrees(place.folder, log),
    project: projectIn(place.folder, log),
    agents: createAgents({
      folder: place.folder,
      keeperScript: join(extensionPath, "dist", "keeper.js"),
      stateFolder: place.storage,
      env: process.env,
      log,
    }),
  };

  try {
    const runtime = await openRuntime(ports, settings.config);
    // They may have changed while the board was read.
    if (settings.config !== runtime.config) runtime.configure(settings.config);
    settings.onDidChange(() => runtime.configure(settings.config));
    return { folder, runtime, ports, settings };
  } catch (error) {
    settings.dispose();
    throw error;
  }
}
