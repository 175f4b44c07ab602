import type { HookRef } from "../model/hook";
import type { ProjectNeeds, Proposal } from "../model/project";
import type { Settings } from "../model/settings";

const commandSettings = { setup: "setupCommand", run: "runCommand", teardown: "teardownCommand" } as const;

/** An empty setting would let the other tool's script through. */
const noScript = "# none";

/** How many times as long as in the trial the tests may take: several cards run theirs at once, and tests are added. */
const headroom = 4;

/**
 * The settings that put a proposal in force, as the person has edited it. A script that another tool's file gives is
 * not copied, so that the file stays its one source. The same goes for `toolFiles`, that tool's files to copy.
 */
export function settingsFor(
  settings: Settings,
  proposal: Proposal,
  needs: ProjectNeeds,
  toolFiles: string[],
): Settings {
  const { tool, sources } = proposal;
  const worktree = {
    ...settings.worktree,
    scriptsFrom: tool?.name ?? settings.worktree.scriptsFrom,
    copyFiles: needs.copyFiles.filter(
      (file) => !toolFiles.includes(file) || settings.worktree.copyFiles.includes(file),
    ),
  };
  for (const name of ["setup", "run", "teardown"] as const) {
    const isEdited = textOf(needs[name]) !== textOf(proposal[name]);
    if (!isEdited && (isToolFile(proposal, sources[name]) || sources[name] === "settings" || !proposal[name])) continue;
    worktree[commandSettings[name]] = textOf(needs[name]) || (tool ? noScript : "");
  }
  return { ...settings, worktree, gates: { ...settings.gates, after_doing: gatesFor(settings, proposal, needs) } };
}

function gatesFor({ gates, hooks }: Settings, proposal: Proposal, needs: ProjectNeeds): HookRef[] | undefined {
  const command = textOf(needs.test);
  if (command === textOf(proposal.test) && (!command || isGateAlready(proposal))) return gates.after_doing;
  const isScript = (ref: HookRef): boolean => (typeof ref === "string" ? hooks[ref] : ref)?.type === "script";
  const kept = (gates.after_doing ?? []).filter((ref) => proposal.sources.test !== "settings" || !isScript(ref));
  return command ? [...kept, { type: "script", command }] : gates.after_doing && kept;
}

/** A tool that has a folder of its own, such as `.superset/`, may keep a script in any file there. */
function isToolFile({ tool }: Proposal, source = ""): boolean {
  return tool !== undefined && source.startsWith(/^.*\.\w+\//.exec(tool.file)?.[0] ?? tool.file);
}

function isGateAlready({ sources }: Proposal): boolean {
  return sources.test === "settings" || /(^|\/)\.stride\.md$/i.test(sources.test ?? "");
}

/** Whether accepting would put anything in force that is not yet. */
export function hasNews(settings: Settings, proposal: Proposal): boolean {
  const { tool, sources, test, copyFiles } = proposal;
  if (tool && tool.name !== settings.worktree.scriptsFrom) return true;
  const isNew = (source: string | undefined): boolean =>
    source !== undefined && source !== "settings" && !isToolFile(proposal, source);
  const hasNewFiles = !tool && copyFiles.some((file) => !settings.worktree.copyFiles.includes(file));
  return (
    [sources.setup, sources.run, sources.teardown].some(isNew) || hasNewFiles || (!!test && !isGateAlready(proposal))
  );
}

/** In seconds, as whole minutes. It is never lowered. */
export function timeLimitFor({ gateTimeouts }: Settings, measuredMs: number): number {
  return Math.max(gateTimeouts.after_doing, Math.ceil((measuredMs * headroom) / 60_000) * 60);
}

function textOf(script: string | undefined): string {
  return script?.replaceAll("\r\n", "\n").trim() ?? "";
}
