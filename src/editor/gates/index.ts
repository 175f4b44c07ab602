import { writeFile } from "node:fs/promises";
import * as vscode from "vscode";
import { readStrideFile } from "../../gates/stride";
import { strideTemplate } from "../../gates/template";
import type { Area } from "../area";
import type { gatesCommands } from "./commands";
import { watchStrideFiles } from "./diagnostics";
import { provideQuickFixes } from "./quick-fixes";

export const gatesArea: Area<typeof gatesCommands> = (shell) => {
  shell.context.subscriptions.push(watchStrideFiles(), provideQuickFixes());
  return {
    async editGates(call) {
      const { uri } = (await call.project()).folder;
      const existing = await readStrideFile(uri.fsPath);
      const path = existing?.path ?? vscode.Uri.joinPath(uri, ".stride.md").fsPath;
      if (!existing) await writeFile(path, strideTemplate, { flag: "wx" });
      await vscode.window.showTextDocument(vscode.Uri.file(path));
    },

    async runGatesInCheckout(call) {
      const project = await call.project();
      const stopped = call.argument.task || call.argument.focused ? (await call.task()).task : undefined;
      const detail = "They then see your checkout's files and not a task's, and a switch of branch switches yours.";
      await call.confirm("Run all lifecycle gates in your checkout?", "Run in Checkout", detail);
      await project.settings.update("gateDirectory", "checkout");
      if (stopped?.error) await project.runtime.operations.retryTask({ task: stopped.identifier });
    },
  };
};
