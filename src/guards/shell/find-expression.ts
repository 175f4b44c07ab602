import type { Stats } from "node:fs";
import { basename } from "node:path";
import { searchWithinTime } from "../backtracking";
import { entriesOf } from "../places";

export interface Visit {
  /** As `find` would print it. */
  path: string;
  absolute: string;
  stats: Stats;
  /** The actions that may run on it. */
  reached: Set<Action>;
  isPruned: boolean;
}

export interface Action {
  /** With `{}` for the file. Unset for one that prints its name. */
  command?: string[];
  /** `-execdir` runs in the file's own folder. */
  isInFolder?: boolean;
}

/** `undefined` is "perhaps", for the tests that are not worked out, such as a file's age. */
type Test = (visit: Visit, isSure: boolean) => boolean | undefined;

const takesValue =
  /^-([acmB](min|time|newer)|newer\w*|fprint0?|fls|fstype|[gu]id|group|user|inum|links|i?lname|(max|min)depth|perm|printf|regextype|samefile|size|used|xtype)$/;
const alwaysHolds = /^-(depth|(max|min)depth|mount|regextype|true|xdev)$/;

/** Reads the expression of a `find` command: its tests, operators and actions. */
export function readExpression(words: readonly string[]): { test: Test; actions: Action[] } {
  const rest = [...words];
  const actions: Action[] = [];
  const take = (...names: string[]): boolean => names.includes(rest[0] ?? "") && rest.shift() !== undefined;

  function alternatives(): Test {
    let test = conditions();
    while (take("-o", "-or")) test = not(both(not(test), not(conditions())));
    return test;
  }

  function conditions(): Test {
    let test: Test = () => true;
    while (rest.length > 0 && !/^(-o|-or|\))$/.test(rest[0] ?? "")) {
      if (!take("-a", "-and")) test = both(test, primary());
    }
    return test;
  }

  function primary(): Test {
    const word = rest.shift() ?? "";
    if (word === "!" || word === "-not") return not(primary());
    if (word === "(") {
      const inner = alternatives();
      take(")");
      return inner;
    }
    if (word === "-delete") return act({ command: ["rm", "--", "{}"] }, true);
    if (/^-print0?$/.test(word)) return act({}, true);
    if (!/^-(exec|ok)(dir)?$/.test(word)) return testOf(word, rest);
    const end = rest.findIndex((next, at) => next === ";" || (next === "+" && rest[at - 1] === "{}"));
    const command = rest.splice(0, end < 0 ? rest.length : end);
    rest.shift();
    return act({ command, isInFolder: word.endsWith("dir") }, undefined);
  }

  function act(action: Action, result: true | undefined): Test {
    actions.push(action);
    return (visit) => {
      visit.reached.add(action);
      return result;
    };
  }

  const test = alternatives();
  return { test: actions.length > 0 ? test : both(test, act({}, true)), actions };
}

function not(test: Test): Test {
  return (visit, isSure) => {
    const result = test(visit, isSure);
    return result === undefined ? undefined : !result;
  };
}

function both(left: Test, right: Test): Test {
  return (visit, isSure) => {
    const first = left(visit, isSure);
    if (first === false) return false;
    const second = right(visit, isSure && first === true);
    return second === false ? false : first && second;
  };
}

/** Takes the test's value off `rest`. */
function testOf(word: string, rest: string[]): Test {
  if (/^-i?(name|path|wholename)$/.test(word)) {
    const fits = wildcardTest(rest.shift() ?? "", word.startsWith("-i"));
    return ({ path }) => fits(/^-i?name$/.test(word) ? basename(path) : path);
  }
  if (/^-i?regex$/.test(word)) {
    const fits = regexTest(rest.shift() ?? "", word === "-iregex");
    return ({ path }) => fits(path);
  }
  if (word === "-type") {
    const letters = rest.shift() ?? "";
    return ({ stats }) => letters.includes(stats.isDirectory() ? "d" : stats.isSymbolicLink() ? "l" : "f");
  }
  if (word === "-empty") {
    return ({ stats, absolute }) => (stats.isDirectory() ? entriesOf(absolute).length : stats.size) === 0;
  }
  if (word === "-prune") {
    return (visit, isSure) => {
      visit.isPruned ||= isSure;
      return true;
    };
  }
  if (takesValue.test(word)) rest.shift();
  return () => alwaysHolds.test(word) || undefined;
}

/** Dialects differ in whether groups and alternatives take a backslash, so both ways count. */
function regexTest(pattern: string, ignoresCase: boolean): (text: string) => boolean | undefined {
  try {
    const expression = new RegExp(`^(?:${pattern.replace(/\\([(|)])/g, "$1")})$`, ignoresCase ? "is" : "s");
    return (text) => (pattern.includes("[:") ? undefined : searchWithinTime(pattern, () => expression.test(text)));
  } catch {
    return () => undefined;
  }
}

/** Unlike a glob's, this `*` also matches a slash. Each piece takes its first place, so nothing backtracks. */
function wildcardTest(pattern: string, ignoresCase: boolean): (text: string) => boolean | undefined {
  const pieces = pattern.split("*").map((piece) => piece.replace(/[.+^$(){}|]/g, "\\$&").replaceAll("?", "."));
  const source = pieces.map((piece, at) => {
    if (at === 0) return piece;
    return at === pieces.length - 1 ? `.*${piece}` : `(?=(.*?${piece}))\\${at}(?:)`;
  });
  try {
    const expression = new RegExp(`^${source.join("").replaceAll("[!", "[^")}$`, ignoresCase ? "is" : "s");
    return (text) => (pattern.includes("[:") ? undefined : expression.test(text));
  } catch {
    return () => undefined;
  }
}
