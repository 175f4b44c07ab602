import { type Proposal, scriptNameSchema, toolSchema } from "../model/project";
import type { Settings } from "../model/settings";
import { Checkout } from "./checkout";
import { localConfiguration } from "./local-files";
import { type Findings, readManifests } from "./manifests";
import { readOwnScripts } from "./own-settings";
import { hasCommands } from "./shell";
import { missingFile, readTool, type ToolFile } from "./tools";

/**
 * What the project in a folder needs. Each script comes from the first source that has it: the settings, another tool's
 * file, or the manifests. Nothing of the project runs, and a bad file only adds to `problems`.
 */
export async function detectProject(folder: string, settings: Settings): Promise<Proposal> {
  const checkout = await Checkout.open(folder);
  const own = await readOwnScripts(folder, settings, checkout.problems);
  const tool = await chooseTool(checkout, settings);
  const listed = [...new Set([...settings.worktree.copyFiles, ...(tool?.config?.copyFiles ?? [])])];
  const [manifests, local] = await Promise.all([readManifests(checkout), localConfiguration(checkout, listed)]);

  const proposal: Proposal = {
    copyFiles: [...listed, ...local],
    source: "",
    sources: {},
    problems: [...checkout.problems],
  };
  if (tool) proposal.tool = { name: tool.name, file: checkout.nameOf(tool.file) };
  const layers = [
    { scripts: own, otherwise: settings.worktree.copyFiles.length > 0 ? "settings" : "" },
    { scripts: scriptsOf(tool, checkout), otherwise: tool?.config?.copyFiles.length ? proposal.tool?.file : "" },
    { scripts: manifests },
  ];
  for (const { scripts, otherwise } of layers) {
    for (const name of scriptNameSchema.options) {
      const script = scripts[name];
      if (!script || proposal.sources[name]) continue;
      if (hasCommands(script.text)) proposal[name] = script.text;
      proposal.sources[name] = script.source;
      proposal.source ||= script.source;
    }
    proposal.source ||= otherwise ?? "";
  }
  return proposal;
}

/** The tool that the settings name, or else the first whose file can be read. */
async function chooseTool(checkout: Checkout, { worktree: { scriptsFrom } }: Settings): Promise<ToolFile | undefined> {
  for (const name of scriptsFrom ? [scriptsFrom] : toolSchema.options) {
    const tool = await readTool(checkout, name);
    if (tool?.config) return tool;
    if (!tool && scriptsFrom) checkout.problems.add(missingFile(name));
  }
  return undefined;
}

function scriptsOf(tool: ToolFile | undefined, checkout: Checkout): Findings {
  const findings: Findings = {};
  for (const name of scriptNameSchema.options) {
    const script = tool?.config?.scripts[name];
    if (!script) continue;
    const text = script.shell === "pwsh" ? `#!/usr/bin/env pwsh\n${script.text}` : script.text;
    findings[name] = { text, source: checkout.nameOf(script.file) };
  }
  return findings;
}
