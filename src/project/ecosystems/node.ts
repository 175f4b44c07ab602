import { stringsOf, tableAt } from "../formats";
import { hideFromGit, inFolder } from "../shell";
import type { Ecosystem, Project, Scripts } from "./ecosystem";
import {
  appCommand,
  lintCommand,
  type Manager,
  type PackageScripts,
  packageScripts,
  runScript,
  testCommand,
} from "./node-scripts";
import { byLikelihoodOfApp, isMember, type Place } from "./place";

interface NodeTool extends Manager {
  lockFiles: string[];
  /** Files that only this tool reads. */
  ownFiles: string[];
  installCommand(project: Project): string | Promise<string>;
  /** Runs a script in each package that has it. Without this, each package gets a line. */
  inAllPackages?(script: string): string;
}

export const npm = nodeEcosystem({
  name: "npm",
  exec: "npx --no-install",
  lockFiles: ["package-lock.json", "npm-shrinkwrap.json"],
  ownFiles: [],
  // In a package's folder, npm would leave out what the root and the other packages need.
  installCommand: ({ place, home, isLocked }) =>
    inFolder(place.path, home.path, isLocked ? "npm ci" : "npm install --no-package-lock"),
  inAllPackages: (script) => `npm ${script === "test" ? script : `run ${script}`} --workspaces --if-present`,
});

export const pnpm = nodeEcosystem({
  name: "pnpm",
  exec: "pnpm exec",
  lockFiles: ["pnpm-lock.yaml"],
  ownFiles: ["pnpm-workspace.yaml"],
  installCommand: ({ isLocked }) => `pnpm install ${isLocked ? "--frozen-lockfile" : "--no-lockfile"}`,
  inAllPackages: (script) => `pnpm -r ${script === "test" ? script : `run ${script}`}`,
});

export const yarn = nodeEcosystem({
  name: "yarn",
  exec: "yarn run",
  lockFiles: ["yarn.lock"],
  ownFiles: [".yarnrc.yml", ".yarnrc"],
  async installCommand({ home, isLocked }) {
    const major = /^yarn@(\d+)/.exec(String((await home.table("package.json")).packageManager))?.[1];
    const isBerry = major
      ? major !== "1"
      : home.has(".yarnrc.yml") || /^__metadata:/m.test(await home.text("yarn.lock"));
    if (isBerry) return isLocked ? "yarn install --immutable" : "yarn install";
    return `yarn install ${isLocked ? "--frozen-lockfile" : "--no-lockfile"}`;
  },
});

export const bun = nodeEcosystem({
  name: "bun",
  exec: "bun run",
  lockFiles: ["bun.lock", "bun.lockb"],
  ownFiles: ["bunfig.toml"],
  installCommand: ({ isLocked }) => `bun install ${isLocked ? "--frozen-lockfile" : "--no-save"}`,
});

function nodeEcosystem(tool: NodeTool): Ecosystem {
  const { name, lockFiles, ownFiles } = tool;
  const valued = "-F|-w|--(filter|workspace|omit|include|loglevel|reporter|registry|mode|network-\\w+)";
  // `yarn run` and `bun run` also run programs, such as `node`.
  const checkScript = "[\\w:-]*(test|lint|check|spec|e2e|verify)[\\w:-]*";
  const scope = "( -r| --recursive| (--filter|-F|-w|--workspace|workspace) \\S+)*";
  return {
    language: "node",
    manifests: ["package.json"],
    lockFiles,
    dependencyFolders: ["node_modules"],
    async isNamed(home) {
      const manifest = await home.table("package.json");
      const named = manifest.packageManager ?? tableAt(manifest, "devEngines", "packageManager").name;
      if (String(named).split("@")[0] === name) return "firmly";
      return home.has(...ownFiles) ? "loosely" : undefined;
    },
    members,
    scripts: (project) => nodeScripts(tool, project),
    install: new RegExp(`^${name}( (ci|i|install))${name === "yarn" ? "?" : ""}( (${valued}) \\S+| -\\S+)*$`),
    installsInPlace: true,
    check: new RegExp(`^${name}${scope} (test|lint|run ${checkScript})(?= |$)`),
    missing: [
      /(Cannot find (module|package)|Failed to resolve import) ['"](?![./\\#~]|@\/|[A-Za-z]:|node:|file:)/,
      /Cannot find module ['"][^'"\n]*node_modules[\\/]/,
      /node_modules missing|Couldn't find the node_modules state file|doesn't seem to have been installed/,
      /doesn't seem to be present in your lockfile|Required package missing from disk/,
      /ERR_PNPM_RECURSIVE_EXEC_FIRST_FAIL.*not found|error Command "[^"]+" not found|npx canceled due to missing packages/,
    ],
  };
}

async function members(place: Place): Promise<string[]> {
  if (place.has("pnpm-workspace.yaml")) return stringsOf((await place.table("pnpm-workspace.yaml")).packages);
  const { workspaces } = await place.table("package.json");
  return stringsOf(tableAt(workspaces).packages ?? workspaces);
}

async function nodeScripts(tool: NodeTool, project: Project): Promise<Scripts> {
  const { place, home } = project;
  const globs = await members(place);
  const folders = globs.length > 0 ? place.below.filter((folder) => folder.has("package.json")) : [];
  const packages = await Promise.all(
    folders
      .filter((folder) => isMember(globs, place.wayTo(folder)))
      .map(async (folder) => ({ folder, scripts: await packageScripts(folder) })),
  );
  const own = await packageScripts(place);

  function inPackages(
    script: string,
    commandOf: (tool: Manager, scripts: PackageScripts) => string | undefined,
  ): string {
    const found = packages.map((entry) => ({ ...entry, command: commandOf(tool, entry.scripts) }));
    const lines = found.flatMap(({ folder, command }) => (command ? inFolder(place.path, folder.path, command) : []));
    const isUniform = found.every(({ scripts, command }) =>
      command ? command === runScript(tool, script) : !scripts.has(script),
    );
    return (lines.length > 0 && isUniform && tool.inAllPackages?.(script)) || lines.join("\n");
  }

  // A library's `dev` script is a compiler that watches, so only a package that is named like an app is started.
  const apps = packages
    .filter(({ folder }) =>
      /(^|\/)apps\/|(^|\/)(web|app|site|frontend|client|server|api|backend)$/.test(place.wayTo(folder)),
    )
    .sort((one, other) => byLikelihoodOfApp(one.folder, other.folder))
    .flatMap(({ folder, scripts }) => {
      const command = appCommand(tool, scripts);
      return command ? inFolder(place.path, folder.path, command) : [];
    });
  const hasBunTests = tool.name === "bun" && [place, ...place.below].some((folder) => folder.has("*.{test,spec}.*"));
  const manifest = await home.table("package.json");
  const installsAny =
    packages.length > 0 || home !== place || Object.keys(manifest).some((key) => /ependencies$/.test(key));
  const hide = installsAny && (await home.wouldShow("node_modules/"));
  return {
    setup: [
      await tool.installCommand(project),
      ...(hide ? [inFolder(place.path, home.path, hideFromGit("node_modules"))] : []),
    ].join("\n"),
    test: testCommand(tool, own) || inPackages("test", testCommand) || (hasBunTests && "bun test"),
    lint: lintCommand(tool, own) || inPackages("lint", lintCommand),
    run: appCommand(tool, own) || apps[0] || (place.has("server.js") && "node server.js"),
  };
}
