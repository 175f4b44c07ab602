import { existsSync, readdirSync, statSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { root } from "../tools/project";

/** One process of a test run. */
export interface Job {
  name: string;
  /** Node's arguments. */
  args: string[];
  needsEditor: boolean;
}

const DEFAULT_SUITES = ["unit", "faults", "integration", "host", "editor"];

/** Folders of short tests. Each runs as one process, since loading the source takes longer than many of their files. */
const SHARED = ["unit", "integration/git", "integration/api", "integration/store", "integration/runtime"].map(
  (folder) => join("test", folder),
);

/** The jobs for these suites, folders or files; with none given, for every suite that needs nothing from outside. */
export function jobsFor(targets: string[]): Job[] {
  const files = [...new Set((targets.length > 0 ? targets : DEFAULT_SUITES).flatMap(filesOf))];
  const suiteOf = (file: string): string | undefined => file.split(sep)[1];
  const host = files.filter((file) => suiteOf(file) === "host");
  const groups = SHARED.map((folder) => ({
    name: folder,
    members: files.filter((file) => file.startsWith(folder + sep)),
  }));
  const alone = files.filter((file) => !host.includes(file) && !groups.some(({ members }) => members.includes(file)));

  const jobs = [
    ...groups.flatMap(({ name, members }) =>
      members.length > 0 ? { name, args: mocha(...members), needsEditor: false } : [],
    ),
    ...alone.map((file) => ({ name: file, args: mocha(file), needsEditor: suiteOf(file) === "editor" })),
  ];
  if (host.length > 0) {
    const args = ["--require", "tsx/cjs", "test/support/host/launch.ts", ...host];
    jobs.unshift({ name: "test/host", args, needsEditor: true });
  }
  return jobs;
}

function mocha(...files: string[]): string[] {
  const reporter = join(__dirname, "reporter.cjs");
  return [require.resolve("mocha/bin/mocha.js"), "--forbid-only", "--reporter", reporter, ...files];
}

function filesOf(target: string): string[] {
  const path = [join(root, "test", target), resolve(target)].find((candidate) => existsSync(candidate));
  if (!path) throw new Error(`"${target}" is no suite and no file. The suites are: ${DEFAULT_SUITES.join(", ")}.`);
  if (statSync(path).isFile()) return [relative(root, path)];

  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".test.ts"));
  if (names.length === 0) throw new Error(`${path} has no .test.ts file.`);
  return names.sort().map((name) => relative(root, join(path, name)));
}
