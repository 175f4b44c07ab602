import { type Command, forEachChild, parse, type Redirection, type SyntaxNode, type While, type Word } from "unbash";
import { afterCommand, folderFrom } from "./folders";
import { namesFrom, unknownNames } from "./names";
import { expandWord, patternsIn, type Scope, valueOfWord } from "./words";
import { programName, wrappedCommands, wrappedScript } from "./wrappers";

export interface SimpleCommand {
  /** Without its folder. It is empty where there are only redirections. */
  program: string;
  /** The program as it was written. */
  name: string;
  args: string[];
  /** The whole command as it was written, with its wrappers. */
  text: string;
  /** The globs that some of `args` came from. */
  patterns: string[];
  cwd: string;
  /** Where it runs if the `cd` before it fails, as the script then goes on all the same. */
  cwdIfMissing?: string;
  isCwdUnknown?: boolean;
  variables: Scope["variables"];
  /** The text that it is given by a here-document, or by the commands before it in a pipe. */
  input: string;
  /** `replaces` are those of `writes` that are emptied first. */
  redirects: { writes: string[]; replaces: string[]; reads: string[] };
  /** The command before it in a pipe. */
  feeder?: SimpleCommand;
  /** Whether `find` supplies its files, from a whole tree. */
  isFromFind: boolean;
  /** The command that runs it, such as `npx`. */
  wrapper?: SimpleCommand;
}

type Streams = SimpleCommand["redirects"] & { input?: string };
type Origin = Pick<SimpleCommand, "text" | "patterns" | "isFromFind" | "wrapper">;

/** Bounds scripts within scripts, and the rounds of loops. */
const mostSteps = 20_000;

/**
 * Every command that a script could run, in order: through lists, pipes, substitutions, `sudo` and `bash -c`, and with
 * `cd` and plain variables followed. Text that is only an argument, such as a commit message, is never a command.
 */
export function commandsIn(script: string, start: Scope): SimpleCommand[] {
  const found: SimpleCommand[] = [];
  let scope = start;
  /** The command whose output is the input here. */
  let feeder: SimpleCommand | undefined;
  let steps = 0;
  /** The last command in each `$(…)`. */
  const substituted = new Map<SyntaxNode, SimpleCommand | undefined>();

  const assign = (name: string, value: string | undefined): void => {
    scope = { ...scope, variables: { ...scope.variables, [name]: value } };
  };

  function inSubshell(run: () => void): void {
    const outer = { scope, feeder };
    run();
    ({ scope, feeder } = outer);
  }

  function inFolder(folder: string, run: () => void): void {
    inSubshell(() => {
      scope = { ...scope, cwd: folderFrom(scope.cwd, folder, start.cwd) };
      run();
    });
  }

  function count(): void {
    if (++steps > mostSteps) throw new Error("the command is too long to check. Split it up");
  }

  function visit(node: SyntaxNode): void {
    count();
    const visitChildren = (): void => void forEachChild(node, visit);
    switch (node.type) {
      case "Subshell":
      case "CommandExpansion":
      case "ProcessSubstitution":
        inSubshell(visitChildren);
        substituted.set(node, found.at(-1));
        break;
      case "Statement": {
        const { cwd } = scope;
        visitChildren();
        if (node.command.type === "Command" && scope.cwd !== cwd) scope = { ...scope, cwdIfMissing: cwd };
        break;
      }
      case "Pipeline":
        if (node.commands.length > 1) inSubshell(() => node.commands.forEach(visitInPipe));
        else visitChildren();
        break;
      case "For":
        for (const word of node.wordlist ?? []) visit(word);
        repeat(node.body, node.name.value, node.wordlist?.flatMap(expand) ?? []);
        break;
      case "While":
        visitWhile(node);
        break;
      case "Assignment":
        visitChildren();
        assign(
          node.name,
          node.value.type === "Word" ? valueOfWord(node.value, scope) : node.value.elements.flatMap(expand).join(" "),
        );
        break;
      case "Redirected":
        add([], readRedirections(node.redirects, scope), {
          text: `… ${textOf(node)}`,
          patterns: [],
          isFromFind: false,
        });
        visitChildren();
        break;
      case "Command":
        visitCommand(node);
        break;
      default:
        visitChildren();
    }
  }

  function visitCommand(node: Command): void {
    const before = scope;
    forEachChild(node, visit);
    const all = node.name ? [node.name, ...node.args] : [];
    const words = all.flatMap((word) => (word.type === "Word" ? expand(word) : word.text));
    const patterns = all.flatMap((word) => (word.type === "Word" ? patternsIn(word, scope) : []));
    add(words, readRedirections(node.redirects, scope), { text: textOf(node), patterns, isFromFind: false });
    // In `A=1 make`, only `make` has the variable.
    for (const part of node.name ? node.prefix : []) {
      if (part.type === "Assignment") assign(part.name, before.variables[part.name]);
    }
  }

  /** `find … | while read file` is a loop over the names. */
  function visitWhile({ clause, body }: While): void {
    const names = namesFrom(feeder) ?? [unknownNames];
    visit(clause);
    const reader = found.at(-1);
    const variable = reader?.program === "read" ? reader.args.at(-1) : undefined;
    if (variable) repeat(body, variable, names);
    else visit(body);
  }

  function repeat(body: SyntaxNode, variable: string, values: string[]): void {
    for (const value of values.length > 0 ? values.slice(0, 50) : [undefined]) {
      assign(variable, value);
      visit(body);
    }
  }

  function expand(word: Word): string[] {
    const [part, ...more] = word.parts ?? [];
    const isSubstitution = part?.type === "CommandExpansion" && more.length === 0;
    return (isSubstitution && namesFrom(substituted.get(part))) || expandWord(word, scope);
  }

  function visitInPipe(node: SyntaxNode): void {
    const before = found.length;
    visit(node);
    feeder = found.length > before ? found.at(-1) : undefined;
  }

  function add([name = "", ...args]: string[], streams: Streams, origin: Origin): void {
    const program = programName(name);
    const { input = feeder ? outputOf(feeder) : "", ...redirects } = streams;
    const { cwd, cwdIfMissing, isCwdUnknown, variables } = scope;
    const command = {
      program,
      name,
      args,
      cwd,
      cwdIfMissing,
      isCwdUnknown,
      variables,
      input,
      redirects,
      feeder,
      ...origin,
    };
    found.push(command);

    for (const { words, folder, isFromFind = false } of wrappedCommands(command)) {
      count();
      // The shell has opened the redirections' files already, from its own folder.
      const inner = { ...origin, isFromFind: origin.isFromFind || isFromFind, wrapper: command };
      const run = (): void => add(words, { input, writes: [], replaces: [], reads: [] }, inner);
      if (folder === undefined) run();
      else inFolder(folder, run);
    }
    const inner = wrappedScript(program, args, input);
    if (inner) inSubshell(() => visitScript(inner));
    scope = afterCommand(program, args, scope, start.cwd);
  }

  function visitScript(source: string): void {
    feeder = undefined;
    visit(parse(source));
  }

  visitScript(script);
  return found;
}

/** The ways in which a rule may spell a command: `./gradlew test`, and `gradlew test`. */
export function spellingsOf({ name, program, args }: SimpleCommand): string[] {
  return [name, program].map((first) => [first, ...args].join(" "));
}

/** Only these pass on text that stands in the script. */
function outputOf({ program, args, input }: SimpleCommand): string {
  if (program === "cat") return input;
  return /^(echo|printf)$/.test(program) ? args.filter((arg) => !/^-[neE]+$/.test(arg)).join(" ") : "";
}

function textOf({
  name,
  args = [],
  redirects,
}: Partial<Pick<Command, "name" | "args">> & Pick<Command, "redirects">): string {
  const outputs = redirects.flatMap((to) =>
    to.type === "Redirect" && to.operator.includes(">") && !to.descriptor ? `${to.operator} ${to.target?.text}` : [],
  );
  return [...(name ? [name, ...args] : []).map(({ text }) => text), ...outputs].join(" ");
}

function readRedirections(all: readonly Redirection[], scope: Scope): Streams {
  const result: Streams = { writes: [], replaces: [], reads: [] };
  for (const redirection of all) {
    if (redirection.type === "HereDoc") {
      result.input = redirection.body.text;
      continue;
    }
    const targets = redirection.target ? expandWord(redirection.target, scope) : [];
    const isDescriptor = redirection.operator.endsWith("&") && /^(\d+|-)$/.test(targets[0] ?? "");
    if (redirection.type === "HereString") result.input = targets.join(" ");
    else if (!isDescriptor) (redirection.operator.includes(">") ? result.writes : result.reads).push(...targets);
    if (!isDescriptor && /^(&?>|>[|&])$/.test(redirection.operator)) result.replaces.push(...targets);
  }
  return result;
}
