import { devNull } from "node:os";
import { firstCovered, shown } from "../files";
import { type Check, deny } from "../guard";
import { isTemporary } from "../loss/temporary";
import { kindOf } from "../places";
import { readArguments } from "../shell/arguments";
import type { SimpleCommand } from "../shell/commands";
import { contentOf } from "../target";

export const protectedFiles: Check = {
  name: "Protected files",
  run(scene) {
    const { call, guards } = scene;
    const kept = call.writes.filter(({ named, real }) => !isTemporary(named, scene) || !isTemporary(real, scene));
    // Only the copy is let through, not another write to the same file.
    for (const made of madeFromTemplates(call.commands)) {
      const index = kept.findIndex(({ named }) => named === made);
      if (index >= 0) kept.splice(index, 1);
    }
    const written = firstCovered(kept, guards.protectedFiles, scene);
    if (written) {
      return deny(
        `${shown(written, scene)} is protected (jidoka.guards.protectedFiles), so it was not changed. Leave it as it is ` +
          "and say what it needs. A lock file can be updated through its package manager.",
      );
    }
    const read = guards.unreadableFiles.length > 0 && firstCovered(call.reads, guards.unreadableFiles, scene);
    if (!read) return undefined;
    return deny(`${shown(read, scene)} may not be read (jidoka.guards.unreadableFiles). Go on without it.`);
  },
};

const template = /[._-](example|sample|template|dist|defaults)(\.\w+)?$/i;

/** The files that are made from a template where there is none yet, as by `cp .env.example .env`. */
function madeFromTemplates(commands: SimpleCommand[]): string[] {
  return commands.flatMap(({ program, args, cwd, redirects }, index) => {
    if (program !== "cp" && program !== "cat") return [];
    const { operands, has } = readArguments(args);
    const [source = "", target, ...more] = [...operands, ...redirects.replaces.filter((name) => name !== devNull)];
    if (!template.test(source) || !target || more.length > 0) return [];
    const test = commands[index - 1];
    const isTested = /^(\[|test)$/.test(test?.program ?? "") && test?.args.includes(target);
    const { named, real } = contentOf(cwd, target);
    const keepsExisting = isTested || (program === "cp" && has("-n", "--no-clobber"));
    return keepsExisting || !kindOf(real) ? [named] : [];
  });
}
