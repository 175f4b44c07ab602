import { isWithin, kindOf, statsOf } from "../places";
import type { SimpleCommand } from "../shell/commands";
import { contentOf, entryOf } from "../target";
import { type Effect, effectsOf } from "./effects";
import { filledIn, folderOf, isSweep, removalsOf, unplaced } from "./paths";
import type { Survey } from "./survey";
import { describeWork, type Removal, workIn } from "./work";

const disk = /^\/dev\/(sd|hd|vd|xvd|nvme|mmcblk|r?disk)/;
const device = /^(\/dev\/(?!shm)|\/proc\/|nul$|\$null$)/i;

/** What a command's removals, moves and redirections would cost, as the words after "would". */
export async function lostFiles(command: SimpleCommand, survey: Survey): Promise<string | undefined> {
  for (const effect of effectsOf(command)) {
    const target = effect.names.find((name) => disk.test(name));
    if (target) return `overwrite the disk ${target}`;
    const names = effect.names.filter((name) => name && !device.test(name)).map((name) => filledIn(name, survey));
    const loss = names.length > 0 && (await lostBy({ ...effect, names }, command, survey));
    if (loss) return loss;
  }
  return undefined;
}

/** What taking these paths away would cost. With `keepsContent`, only whose they are matters. */
export async function lostWith(
  verb: string,
  removals: Removal[],
  survey: Survey,
  keepsContent = false,
): Promise<string | undefined> {
  const { areas, moves } = survey;
  const work: string[] = [];
  for (const removal of removals) {
    const { path, only } = removal;
    const area = areas.of(path);
    const held = only && area.kind === "tree" ? undefined : areas.heldBy(path);
    if (held) return `${verb} ${held}`;
    if (area.kind === "beyond") return `${verb} ${area.name}`;
    if (keepsContent) continue;
    if (area.kind === "tree") work.push(...(await workIn(area.root, withoutMoved(removal, survey), survey)));
    for (const [to, from] of moves) {
      if (isWithin(path, to)) work.push(...(await workIn(areas.root, { path: from }, survey)));
    }
  }
  return work.length > 0 ? `${verb} ${describeWork(work, survey)}` : undefined;
}

/** What the script has moved out of a folder is no longer there when that is removed. */
function withoutMoved(removal: Removal, { moves }: Survey): Removal {
  const { path, only = () => true } = removal;
  const gone = [...moves.values()].filter((from) => isWithin(path, from));
  return gone.length > 0
    ? { ...removal, only: (file) => only(file) && !gone.some((from) => isWithin(from, file)) }
    : removal;
}

async function lostBy(effect: Effect, command: SimpleCommand, survey: Survey): Promise<string | undefined> {
  const { verb, names, isRecursive } = effect;
  const { footprint } = survey.scene;
  const cwd = folderOf(command, survey);
  if (verb !== "remove" && verb !== "move" && verb !== "change") {
    const paths = names.map((name) => contentOf(cwd, name).real);
    for (const path of paths) {
      footprint.makes(path);
      if (command.input) footprint.putsWorkAt(path);
    }
    // Copying into a folder leaves what else is in it.
    const files = verb === "make" ? [] : paths.filter((path) => kindOf(path) === "file");
    const removals = files.map((path) => ({ path, isNamed: !effect.isByMistake && !isSweep(command) }));
    return files.length > 0 ? lostWith(verb, removals, survey, verb === "overwrite") : undefined;
  }

  const unsure =
    verb === "remove" && names.map((name) => unplaced(name, { ...command, cwd }, isRecursive)).find(Boolean);
  if (unsure) return `remove ${unsure}`;
  const removals = removalsOf(effect, { ...command, cwd }, survey).filter(
    ({ path, only }) => verb !== "remove" || isRecursive || only || !statsOf(path)?.isDirectory(),
  );
  if (verb === "move") noteMoves(effect, cwd, survey);
  if (verb !== "change") return lostWith(verb, removals, survey, verb === "move");
  const outside = removals.filter(({ path }) => !isWithin(survey.areas.root, path));
  return lostWith("change the permissions of", outside, survey, true);
}

function noteMoves({ names, targets = [] }: Effect, cwd: string, { moves, scene, areas }: Survey): void {
  for (const [index, name] of names.entries()) {
    const [from, to] = [entryOf(cwd, name).real, entryOf(cwd, targets[index] ?? targets[0] ?? ".").real];
    const first = moves.get(from) ?? from;
    moves.delete(from);
    if (first !== to && isWithin(areas.root, first)) moves.set(to, first);
    scene.footprint.putsWorkAt(to);
  }
}
