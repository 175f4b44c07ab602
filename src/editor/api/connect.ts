import * as vscode from "vscode";
import * as z from "zod";
import { prepareAuthFile, removeAuthFile, writeAuthFile } from "../../api/auth-file";
import { strideCapabilities } from "../../api/capabilities";
import type { ApiServer } from "../../api/server";
import { holderSchema } from "../../api/tokens";
import { nameSchema } from "../../model/input";
import { parseOrRefuse, Refusal } from "../../model/refusal";
import { firstWithRole } from "../../model/workflow";
import type { Call } from "../area";
import { notify } from "../notify";
import { askText, pick } from "../pick";
import { withoutIcons } from "../plain-text";
import type { Project } from "../project";
import { requireTrust } from "../trust";

export async function connect(
  call: Call,
  project: Project,
  server: ApiServer,
): Promise<{ url: string; token: string }> {
  requireTrust("Connecting an agent");
  const holder = parseOrRefuse(holderSchema, {
    name: await call.field("name", () => askText("Connect an External Agent", "A name for its token, such as laptop")),
    capabilities: await call.field("capabilities", () => askForCapabilities(project)),
  });
  const folder = project.folder.uri.fsPath;
  await prepareAuthFile(folder);
  const url = await server.start();
  const token = await server.tokens.issue(holder);
  await writeAuthFile(folder, { url, token, name: holder.name });
  if (call.interactive) {
    const advice = firstWithRole(project.runtime.config.workflow, "ready")
      ? `It leads to ${url}.`
      : "Agents claim from a ready column, and this board has none: add one, or use the claim preset.";
    notify("info", `Tell your agent to read .stride_auth.md. ${advice}`);
  }
  return { url, token };
}

async function askForCapabilities({ runtime }: Project): Promise<string[] | undefined> {
  const asked = runtime.board.tasks.flatMap(({ requiredCapabilities }) => requiredCapabilities);
  const items = [...new Set([...asked, ...strideCapabilities])].map((value) => ({ label: withoutIcons(value), value }));
  const placeHolder = "What can the agent do? With none chosen it may claim any task.";
  return (await vscode.window.showQuickPick(items, { canPickMany: true, ignoreFocusOut: true, placeHolder }))?.map(
    ({ value }) => value,
  );
}

export async function revoke(call: Call, project: Project, { tokens }: ApiServer): Promise<void> {
  const ask = async (): Promise<string | undefined> => {
    const holders = await tokens.holders();
    if (holders.length === 0) throw new Refusal("This board has no tokens.", "missing");
    const choices = holders.map(({ name, capabilities }) => ({
      label: name,
      description: capabilities.join(", "),
      value: name,
    }));
    return pick("Revoke which token?", choices);
  };
  const { name } = parseOrRefuse(z.object({ name: nameSchema }), { name: await call.field("name", ask) });
  const token = await tokens.revoke(name);
  if (!token) throw new Refusal(`There is no token named "${name}".`, "missing");
  await removeAuthFile(project.folder.uri.fsPath, token);
  if (call.interactive) notify("info", `The token "${name}" no longer works.`);
}
