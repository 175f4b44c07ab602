import { oneLine } from "../../agents/text";
import { searchWithinTime } from "../backtracking";
import { type Check, deny, type Scene } from "../guard";
import { lostFiles } from "../loss/files";
import { lostByGit } from "../loss/git";
import { lostElsewhere, statementsOf } from "../loss/services";
import { Survey } from "../loss/survey";
import { type SimpleCommand, spellingsOf } from "../shell/commands";
import { asGit } from "../shell/git";

/** One command of a script, as it is written, and the rest of a sentence that starts with it. */
type Danger = [command: string, effect: string];

const mostShown = 5;

export const destructiveCommands: Check = {
  name: "Destructive commands",
  async run(scene) {
    const { call, guards, footprint } = scene;
    if (guards.destructiveCommands === "off") return undefined;
    if (call.script === undefined) for (const { real } of call.writes) footprint.putsWorkAt(real);
    const dangers = await dangersIn(scene);
    const [first] = dangers;
    if (!first) return undefined;
    const sentences = dangers.slice(0, mostShown).map(([command, effect]) => `\`${oneLine(command, 200)}\` ${effect}.`);
    const reason = `${sentences.join("\n")} This is a destructive command (jidoka.guards.destructiveCommands).`;
    if (guards.destructiveCommands === "deny") return deny(`${reason} It was not run.`);
    const more = dangers.length > 1 ? ` (1 of ${dangers.length})` : "";
    return { decision: "ask", reason, summary: oneLine(`${oneLine(first[0], 50)}${more} ${first[1]}`, 200) };
  },
};

/** In the script's order, except that the card's own work comes after what reaches further. */
async function dangersIn(scene: Scene): Promise<Danger[]> {
  const { commands } = scene.call;
  const survey = new Survey(scene);
  const found = new Map<string, string>();
  for (const command of commands) {
    // A `find` or a loop runs one written command many times.
    if (found.has(command.text)) continue;
    const git = asGit(command);
    const loss = (git ? await lostByGit(git, survey) : lostElsewhere(command)) ?? (await lostFiles(command, survey));
    if (loss) found.set(command.text, `would ${loss}`);
  }
  for (const pattern of scene.guards.destructivePatterns) {
    const command = firstMatch(commands, pattern);
    if (command && !found.has(command.text)) found.set(command.text, `matches your pattern ${pattern}`);
  }
  const isOwnWork = ([, effect]: Danger): number => Number(/^would \w+ uncommitted work/.test(effect));
  return [...found].sort((a, b) => isOwnWork(a) - isOwnWork(b));
}

function firstMatch(commands: SimpleCommand[], pattern: string): SimpleCommand | undefined {
  if (commands.length === 0) return undefined;
  const expression = new RegExp(`^(?:${pattern})`);
  const fits = (command: SimpleCommand): boolean =>
    [...spellingsOf(command), ...statementsOf(command)].some((line) => expression.exec(line)?.[0]);
  return searchWithinTime(pattern, () => commands.find(fits));
}
