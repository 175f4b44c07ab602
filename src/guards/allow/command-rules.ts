import { withinTime } from "../backtracking";

/** Whether a command, with one space between its words, fits a pattern such as `npm test *` or `npm test:*`. */
export function fitsCommand(pattern: string, command: string): boolean {
  const source = pattern.replace(/\\([\\*()])|([ :]\*$)|(\*+)|\W/g, (char, escaped, anyArguments, anything) => {
    if (anyArguments) return "(?: .*)?";
    return anything ? ".*" : `\\${escaped ?? char}`;
  });
  return withinTime(pattern, command, (text) => new RegExp(`^${source}$`, "s").test(text));
}

/** Whether the pattern is this very text, with no wildcard. */
export function isExactly(pattern: string, command: string): boolean {
  return !/\*/.test(pattern.replace(/\\./gs, "")) && fitsCommand(pattern, command);
}

export function exactPattern(command: string): string {
  return command.replace(/[\\*]/g, "\\$&");
}

/**
 * The starts of commands that do one kind of job, whatever follows. Any other command may be a shell, an interpreter or
 * `rm`, whose arguments are the job.
 */
const jobs = [
  /git (add|blame|commit|diff|log|ls-files|merge-base|mv|rev-parse|show|status)/,
  /gh (issue|pr|run) (checks|diff|list|status|view)/,
  /(npm|pnpm|yarn|bun)( (-r|-s|--silent|(--filter|-F|-w|workspace) [\w@/.-]+))* (run \w[\w:.-]*|build|lint|test|typecheck)/,
  /(cargo|deno|dotnet|go|mix|swift) (bench|build|check|clippy|fmt|format|lint|test|vet)/,
  /(make|just|mvn|gradle|\.\/mvnw|\.\/gradlew) \w[\w:.-]*/,
  new RegExp(
    `((npx|bunx|yarn|pnpm|(pnpm|bundle) exec|(uv|poetry) run|python3? -m) )?(${[
      "biome (check|format|lint)|black|eslint|flake8|jest|mocha|mypy|playwright test|prettier|pyright|pytest",
      "rspec|rubocop|ruff (check|format)|tsc|unittest|vitest",
    ].join("|")})`,
  ),
].map(({ source }) => new RegExp(`^(\\w+=[\\w./:,-]* )*(${source})(?= |$)`));

/** The pattern that Always Allow offers for a command. */
export function patternFor(command: string): string {
  const start = jobs.map((job) => job.exec(command)?.[0]).find(Boolean);
  return start ? `${start} *` : exactPattern(command);
}
