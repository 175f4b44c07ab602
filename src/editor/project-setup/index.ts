import * as vscode from "vscode";
import type { Area } from "../area";
import { addressOf, operate, taskOperation } from "../operate";
import type { projectCommands } from "./commands";
import { Offer } from "./offer";

export const projectArea: Area<typeof projectCommands> = (shell) => {
  shell.eachProject((project) => {
    project.offer = new Offer(project, shell.context.workspaceState);
    return project.offer;
  });

  return {
    detectProject: async (call) => operate(await call.project(), "detectProject", {}),
    setUpWorktree: taskOperation("setUpWorktree"),

    async setUpProject(call) {
      const project = await call.project();
      if (!call.interactive) return operate(project, "setUpProject", call.argument);
      await project.offer?.show();
      return vscode.commands.executeCommand("jidoka.openBoard", addressOf(project));
    },
  };
};
