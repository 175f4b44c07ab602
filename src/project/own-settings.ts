import { shellOf } from "../gates/commands";
import { readStrideFile } from "../gates/stride";
import { isTransparent } from "../model/hook";
import { messageOf } from "../model/refusal";
import type { Settings } from "../model/settings";
import type { Findings } from "./manifests";
import { hasCommands } from "./shell";
import { inTurn } from "./tools/lists";

/** The scripts that the user has given Jidoka itself. One that holds only comments is kept: it means "none". */
export async function readOwnScripts(folder: string, settings: Settings, problems: Set<string>): Promise<Findings> {
  const findings: Findings = {};
  for (const name of ["setup", "run", "teardown"] as const) {
    const text = settings.worktree[`${name}Command`];
    if (text.trim()) findings[name] = { text, source: "settings" };
  }
  const gates = (settings.gates.after_doing ?? []).flatMap((ref) => {
    const hook = typeof ref === "string" ? settings.hooks[ref] : ref;
    return hook?.type === "script" && !isTransparent(hook) ? hook.command : [];
  });
  const stride = await strideTests(folder).catch((error: unknown) => void problems.add(messageOf(error)));
  if (gates.length > 0) findings.test = { text: inTurn(gates), source: "settings" };
  else if (stride) findings.test = { text: stride, source: ".stride.md" };
  return findings;
}

/** The `after_doing` section as it is written, without the checks that are added when it runs. */
async function strideTests(folder: string): Promise<string | undefined> {
  const file = await readStrideFile(folder);
  if (!file) return undefined;
  const { parseStride, hooksOf } = await import("../gates/document");
  const document = parseStride(file.text);
  const hooks = hooksOf(document, "after_doing", "bash");
  if (typeof hooks === "string") throw new Error(hooks);
  const fences = document.sections
    .flatMap(({ gate, blocks }) => (gate === "after_doing" ? blocks : []))
    .filter((block) => block.kind === "fence")
    .filter((fence) => shellOf(fence) && hasCommands(fence.text));
  const bash = fences.filter((fence) => shellOf(fence) === "bash");
  return (bash.length > 0 ? bash : fences).map(({ text }) => text.trim()).join("\n");
}
