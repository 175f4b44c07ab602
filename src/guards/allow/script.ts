import type { Word } from "unbash";
import { subagentsWorktree } from "../builtin/stay-in-worktree";
import type { Scene } from "../guard";
import { kindOf, pathFrom, pathWithin, realPath, rootOf, treesAround } from "../places";
import { expandWord, type Scope, valueOfWord } from "../shell/words";
import { exactPattern, fitsCommand, isExactly, patternFor } from "./command-rules";
import { fileNeed } from "./file-rules";
import type { Need } from "./need";
import { isKnown, type Part, partsOf } from "./parts";
import { onlyReads } from "./read-only";

/** These change how a program reports, and not which program runs or on what. */
const harmlessVariable =
  /^(CGO_ENABLED|CI|DEBUG|FORCE_COLOR|LANG|LC_ALL|NO_COLOR|NODE_ENV|PORT|PYTHONDONTWRITEBYTECODE|PYTHONUNBUFFERED|RUST_BACKTRACE|RUST_LOG|TERM|TZ)=[\w.:,*/-]*$/;
/** These run the rest of the line as it stands. */
const harmlessWrapper = /^(timeout \d+[smh]?|nice( -n \d+)?|nohup|time|env)(?= [\w.])/;
/** Where PowerShell would find other commands than bash does. */
const meansMoreToPowerShell = /\\[^\w.\\]|[`\r\u2018-\u201e]|@['"]|<#|--%|\{/;

/** What a shell command needs permission for. Outside the agent's own worktree, no rule holds. */
export function scriptNeeds(script: string, scene: Scene): Need[] | undefined {
  const start = { cwd: scene.call.cwd, variables: { HOME: scene.env.HOME } };
  if (!isOwn(start.cwd, scene)) return undefined;
  const tool = scene.event.tool_name === "PowerShell" ? "PowerShell" : "Bash";
  const mayBePowerShell = tool === "PowerShell" || process.platform === "win32";
  const parts = mayBePowerShell && meansMoreToPowerShell.test(script) ? undefined : partsOf(script, start);
  const commands = parts?.commands.map((part) => commandNeed(part, tool, start, scene));
  if (!parts || !commands?.every((need) => need !== undefined)) {
    const whole = script.trim();
    return [{ tools: [tool], fits: (pattern) => isExactly(pattern, whole), offer: exactPattern(whole) }];
  }
  const reads = parts.reads.filter((file) => !isOwn(file, scene));
  return [
    ...commands,
    ...parts.writes.map((file) => fileNeed(["Edit"], file, scene)),
    ...reads.map((file) => fileNeed(["Read"], file, scene)),
  ];
}

/** Nothing, if the command may run outside the worktree. */
function commandNeed(part: Part, tool: string, start: Scope, scene: Scene): Need | undefined {
  const { variables, words, folders } = inItsFolder(unwrapped(part), start);
  const [program, ...args] = words.map(({ value }) => value);
  const namesRepository = program === "git" && /(^| )(-C|--git-dir|--work-tree)\b/.test(optionsOfGit(args));
  if (namesRepository || !folders.every((folder) => isOwn(folder, scene))) return undefined;

  const plain = spelled({ variables, words });
  const unquoted = words.map(({ text, value }) => (/^[\w@:./=,+-]+$/.test(value) ? value : text));
  const spellings = [plain, [...variables, ...unquoted].join(" "), spelled(part)];
  // A rule for `find` is not meant for all that it can be made to run.
  const runsMore = program === "find" && args.some((arg) => /^-(exec|ok|delete|fprint|fls)/.test(arg));
  const isHarmless =
    variables.length === 0 &&
    words.every(isKnown) &&
    folders.every((cwd) => readsOnlyItsOwn(words, { ...start, cwd }, scene));
  return {
    tools: [tool],
    fits: (pattern) => spellings.some((command) => (runsMore ? isExactly : fitsCommand)(pattern, command)),
    offer: patternFor(plain),
    isHarmless,
  };
}

function spelled({ variables, words }: Omit<Part, "folders">): string {
  return [...variables, ...words.map(({ text }) => text)].join(" ");
}

function unwrapped(part: Part): Part {
  const variables = part.variables.filter((variable) => !harmlessVariable.test(variable));
  const wrapper = harmlessWrapper.exec(spelled({ variables: [], words: part.words }))?.[0];
  if (!wrapper) return { ...part, variables };
  const words = part.words.slice(wrapper.split(" ").length);
  const count = wrapper === "env" ? words.findIndex(({ text }) => !/^\w+=/.test(text)) : 0;
  const given = words.splice(0, count).map(({ text }) => text);
  return unwrapped({ ...part, variables: [...variables, ...given], words });
}

/** `git -C api commit` is `git commit` in `api`. */
function inItsFolder(part: Part, start: Scope): Part {
  const [git, option, folder, ...rest] = part.words;
  if (git?.text !== "git" || !folder) return part;
  if (option?.text === "--no-pager") return inItsFolder({ ...part, words: [git, folder, ...rest] }, start);
  if (option?.text !== "-C" || !isKnown(folder) || /[*?[{]/.test(folder.text)) return part;
  const folders = part.folders.map((cwd) => pathFrom(cwd, valueOfWord(folder, { ...start, cwd })));
  return inItsFolder({ ...part, words: [git, ...rest], folders }, start);
}

/** What stands before the subcommand. */
function optionsOfGit(args: string[]): string {
  const end = args.findIndex((arg, index) => !arg.startsWith("-") && !/^(-c|--namespace)$/.test(args[index - 1] ?? ""));
  return args.slice(0, end < 0 ? undefined : end).join(" ");
}

function readsOnlyItsOwn(words: Word[], scope: Scope, scene: Scene): boolean {
  const expanded = words.flatMap((word) => expandWord(word, scope));
  if (expanded.length === 0 || expanded[0] === "echo") return true;
  const names = expanded.slice(1).flatMap((arg) => [arg, arg.replace(/^(--[\w-]+=|-\w+)/, "")]);
  const files = names.map((name) => pathFrom(scope.cwd, name)).filter(kindOf);
  return onlyReads(expanded) && files.every((file) => isOwn(file, scene));
}

/** A submodule is part of the worktree. Another task's worktree is not, even where it lies inside this one. */
function isOwn(path: string, { cwd }: Scene): boolean {
  const [real, root] = [realPath(path), rootOf(cwd)];
  const own = treesAround(root)[0];
  const tree = treesAround(real).find(({ repository }) => repository === own?.repository);
  if (tree && subagentsWorktree.test(tree.root)) return true;
  return pathWithin(root, real) !== undefined && (tree?.root ?? root) === root;
}
