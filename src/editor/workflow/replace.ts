import { basename, resolve } from "node:path";
import * as vscode from "vscode";
import * as z from "zod";
import { pathSchema } from "../../model/input";
import { presetNameSchema, presets } from "../../model/presets";
import { excerpt, parseOrRefuse, Refusal } from "../../model/refusal";
import type { ColumnSetting } from "../../model/workflow";
import { decodeText, isGarbled, parseJson } from "../../store/text";
import type { Call } from "../area";
import { readBytes } from "../files";
import { notify } from "../notify";
import { pick } from "../pick";
import { counted } from "../plain-text";
import type { Project } from "../project";
import { fromKangentic } from "./kangentic/convert";
import { workflowOf, writePreset, writeWorkflow } from "./write";

const largestFile = 5 * 1024 * 1024;

export async function chooseWorkflow(call: Call, project: Project): Promise<void> {
  const { preset: current, columns } = project.settings.config.settings;
  const choices = presetNameSchema.options.map((name) => ({
    label: name === current && columns.length === 0 ? `${name} (current)` : name,
    description: presets[name].columns.map((column) => column.name).join(" → "),
    detail: presets[name].summary,
    value: name,
  }));
  const answer = await call.field("preset", () => pick("Which workflow?", choices));
  const { preset } = parseOrRefuse(z.object({ preset: presetNameSchema }), { preset: answer });
  await confirmReplacing(call, project, presets[preset].columns, `the ${preset} workflow`);
  await writePreset(project, preset);
}

export async function importWorkflow(call: Call, project: Project): Promise<{ leftOut: string[] }> {
  const answer = await call.field("file", () => askForFile(project));
  const { file = "kangentic.json" } = parseOrRefuse(z.object({ file: pathSchema.optional() }), { file: answer });
  const uri = vscode.Uri.file(resolve(project.folder.uri.fsPath, file));
  if (!(await exists(uri))) throw new Refusal(`file: there is no ${excerpt(uri.fsPath)}.`, "missing");

  const name = basename(file);
  const bytes = await readBytes(uri, largestFile);
  if (isGarbled(bytes)) throw new Refusal(`${name} is in an encoding that cannot be told. Save it as UTF-8.`);
  const json = parseJson(decodeText(bytes), name);
  const { workflow, leftOut } = fromKangentic(json, name, workflowOf(project));
  await confirmReplacing(call, project, workflow.columns, `the workflow of ${name}`);
  await writeWorkflow(project, workflow);

  if (call.interactive && leftOut.length === 0) {
    notify("info", `Imported all of ${name}: ${counted(workflow.columns.length, "column")}.`);
  } else if (call.interactive) {
    const content = [`Imported ${name}. These could not be carried over:`, "", ...leftOut.map((line) => `- ${line}`)];
    const report = await vscode.workspace.openTextDocument({ content: content.join("\n") });
    await vscode.window.showTextDocument(report, vscode.ViewColumn.Beside);
  }
  return { leftOut };
}

async function askForFile({ folder }: Project): Promise<string | undefined> {
  const usual = vscode.Uri.joinPath(folder.uri, "kangentic.json");
  if (await exists(usual)) {
    const isUsual = await pick("Which file?", [
      { label: "kangentic.json", description: folder.name, icon: "json", value: true },
      { label: "Another file…", icon: "folder-opened", value: false },
    ]);
    if (isUsual !== false) return isUsual && usual.fsPath;
  }
  const options = { title: "Import kangentic.json", defaultUri: folder.uri, filters: { JSON: ["json"] } };
  return (await vscode.window.showOpenDialog(options))?.[0]?.fsPath;
}

async function exists(file: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(file).then(Boolean, () => false);
}

/** Asks only when there is something to lose or to tidy up. */
async function confirmReplacing(call: Call, project: Project, next: ColumnSetting[], what: string): Promise<void> {
  const { columns, transitions } = project.settings.config.settings;
  const stranded = project.runtime.board.tasks.filter(({ column }) => !next.some(({ id }) => id === column));
  const consequences = [
    columns.length + transitions.length > 0 && "It replaces the columns and transitions in this folder's settings.",
    stranded.length > 0 && `It has no column for ${counted(stranded.length, "card")}, which will stay on the board.`,
  ].filter(Boolean);
  if (consequences.length > 0) await call.confirm(`Switch to ${what}?`, "Switch", consequences.join(" "));
}
