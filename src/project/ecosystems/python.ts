import { stringsOf, type Table, tableAt } from "../formats";
import { hideFromGit, quote, removeUntracked } from "../shell";
import type { Ecosystem, Project, Scripts } from "./ecosystem";
import type { Place } from "./place";
import { namesIn, pythonScripts, testRunner } from "./python-scripts";

export const hideEnvironment = "echo '*' > .venv/.gitignore";

const checkers = "(python3? -m )?(pytest|unittest|ruff check|flake8|mypy|pylint)|python3? manage\\.py test";
const forDevelopment = /^(dev|develop|development|tests?|testing|lint)$/;

const python = {
  language: "python",
  manifests: ["pyproject.toml"],
  dependencyFolders: [".venv", "venv"],
  async members(place) {
    const { members, exclude } = tableAt(await place.table("pyproject.toml"), "tool", "uv", "workspace");
    return [...stringsOf(members), ...stringsOf(exclude).map((glob) => `!${glob}`)];
  },
  // A dotted name means that its package was found, and lacks that module.
  missing: [/No module named (?!'?\w+\.\w)|Failed to spawn: `/],
} satisfies Partial<Ecosystem>;

export const uv: Ecosystem = {
  ...python,
  lockFiles: ["uv.lock"],
  isNamed: async (home) => (tableAt(await home.table("pyproject.toml"), "tool").uv ? "loosely" : undefined),
  async scripts(project) {
    const { place, home, isLocked } = project;
    const manifest = await place.table("pyproject.toml");
    // `uv run` writes a lock file too, so a project that neither commits nor ignores one is treated as pip's.
    if (!isLocked && (await home.wouldShow("uv.lock"))) return pipScripts(project, true);
    const isWorkspace = (await python.members(home)).length > 0;
    const flags = [
      ...(isWorkspace ? ["--all-packages"] : []),
      ...extrasOf(manifest).map((extra) => `--extra ${extra}`),
      ...groupsOf(manifest["dependency-groups"]).flatMap((group) => (group === "dev" ? [] : `--group ${group}`)),
    ];
    const names = namesIn(`${await place.text("pyproject.toml")}\n${await home.text("pyproject.toml")}`);
    const run = (program: string): string =>
      `uv run ${program === "pytest" && !names("pytest") ? "--with pytest " : ""}${program}`;
    const hide = manifest["build-system"] ? await hideEggInfo(place, manifest) : [];
    const setup = [["uv sync", ...flags].join(" "), ...hide].join("\n");
    const onlyListsMembers = isWorkspace && !manifest.project && !place.has("tests/*.py");
    return onlyListsMembers ? { setup } : { setup, ...(await pythonScripts(place, { run, names })) };
  },
  install: /^uv (sync|venv|pip (install|sync))( |$)/,
  installsInPlace: true,
  check: new RegExp(`^uv run( --with pytest| --frozen| --locked)* (${checkers})(?= |$)`),
};

export const poetry: Ecosystem = {
  ...python,
  lockFiles: ["poetry.lock"],
  isNamed: async (home) => (tableAt(await home.table("pyproject.toml"), "tool").poetry ? "loosely" : undefined),
  async scripts({ place, isLocked }) {
    const manifest = await place.table("pyproject.toml");
    const own = tableAt(manifest, "tool", "poetry");
    const module = String(tableAt(manifest, "project").name ?? own.name)
      .toLowerCase()
      .replace(/[-.]/g, "_");
    // Poetry fails on an app that has no package of its own name, unless it is told to install none.
    const hasRoot =
      own.packages || place.has(...["", "src/"].flatMap((top) => [`${top}${module}/*`, `${top}${module}.py`]));
    const optional = groupsOf(own.group).filter((group) => tableAt(own, "group", group).optional);
    const flags = [
      ...(hasRoot || own["package-mode"] === false || !(own.name ?? manifest.project) ? [] : ["--no-root"]),
      ...extrasOf(manifest).map((extra) => `--extras ${extra}`),
      ...optional.map((group) => `--with ${group}`),
    ];
    const tidy = !isLocked && (await place.wouldShow("poetry.lock")) ? [removeUntracked("poetry.lock")] : [];
    const names = namesIn(await place.text("pyproject.toml"));
    return {
      setup: [["poetry install", ...flags].join(" "), ...tidy].join("\n"),
      ...(await pythonScripts(place, { run: (program) => `poetry run ${program}`, names })),
    };
  },
  install: /^poetry (install|sync)( |$)/,
  check: new RegExp(`^poetry run (${checkers})(?= |$)`),
};

export const pip: Ecosystem = {
  ...python,
  manifests: ["requirements*.txt", "pyproject.toml", "setup.py"],
  lockFiles: [],
  dependencyLists: ["*requirements*.txt", "requirements/*.txt", "constraints*.txt", "setup.cfg"],
  scripts: (project) => pipScripts(project, false),
  install: /^(python[\d.]* -m venv|[\w./-]+\/(bin|Scripts)\/(python[\d.]* -m )?pip3? install) /,
  installsInPlace: true,
  check: new RegExp(`^([\\w./-]+/)?(${checkers})(?= |$)`),
};

async function pipScripts({ place }: Project, withUv: boolean): Promise<Scripts> {
  const manifest = await place.table("pyproject.toml");
  const lists = requirementLists(place);
  const isPackage = place.has("setup.py") || !!manifest.project || !!manifest["build-system"];
  // A pyproject.toml that only configures tools makes no project.
  if (lists.length === 0 && !isPackage) return {};

  const isWindows = process.platform === "win32";
  const own = isWindows ? ".venv/Scripts/python" : ".venv/bin/python";
  const run = (program: string): string => program.replace(/^(python )?/, (start) => `${own} ${start ? "" : "-m "}`);
  const names = namesIn(await place.text(...lists, "pyproject.toml", "setup.py", "setup.cfg"));

  const extras = extrasOf(manifest);
  const groups = tableAt(manifest, "dependency-groups");
  // An app's flat folders cannot be built as a package, so only what it depends on is installed.
  const isBuilt =
    place.has("setup.py") || !!manifest["build-system"] || place.below.some((f) => place.wayTo(f).startsWith("src/"));
  const declared = tableAt(manifest, "project");
  const optional = extras.flatMap((extra) => stringsOf(tableAt(declared, "optional-dependencies")[extra]));
  const listed = [
    ...(isBuilt ? [] : [...stringsOf(declared.dependencies), ...optional]),
    ...groupsOf(groups).flatMap((group) => stringsOf(groups[group])),
  ];
  const installs = namesIn(
    [await place.text(...lists), ...optional, ...listed, ...stringsOf(declared.dependencies)].join("\n"),
  );
  const needed = [
    (await testRunner(place, names)) === "pytest" && "pytest",
    names("ruff") ? "ruff" : names("flake8") && "flake8",
  ];
  const wanted = [
    ...lists.map((list) => `-r ${quote(list)}`),
    ...(isPackage && isBuilt ? [`-e ${quote(extras.length > 0 ? `.[${extras}]` : ".")}`] : []),
    ...new Set(listed.map(quote)),
    ...needed.filter((name) => name && !installs(name)),
  ];

  const create = withUv ? "uv venv --allow-existing" : `${isWindows ? "python" : "python3"} -m venv .venv`;
  const setup = [
    create,
    ...(!withUv && (await place.wouldShow(".venv/")) ? [hideEnvironment] : []),
    ...(wanted.length > 0 ? [`${withUv ? "uv" : `${own} -m`} pip install ${wanted.join(" ")}`] : []),
    ...(isPackage && isBuilt ? await hideEggInfo(place, manifest) : []),
  ];
  return { setup: setup.join("\n"), ...(await pythonScripts(place, { run, names })) };
}

/** The main list, and those for development and tests. Lists for other purposes often conflict with these. */
function requirementLists(place: Place): string[] {
  const all = place.matching("*requirements*.txt", "requirements/*.txt");
  const purposeOf = (list: string): string => list.replace(/\.txt$/, "").replace(/[-_.]?requirements[-_./]?/, "");
  const main = all.filter((list) => /^(|base|common)$/.test(purposeOf(list)));
  const chosen = [
    ...main,
    ...all.filter((list) => forDevelopment.test(purposeOf(list)) || purposeOf(list) === "local"),
  ];
  return chosen.length > 0 ? chosen : all.slice(0, 1);
}

function groupsOf(groups: unknown): string[] {
  return Object.keys(tableAt(groups)).filter((name) => forDevelopment.test(name));
}

function extrasOf(manifest: Table): string[] {
  return groupsOf(tableAt(manifest, "project", "optional-dependencies"));
}

/** setuptools leaves a folder of metadata beside the package. */
async function hideEggInfo(place: Place, manifest: Table): Promise<string[]> {
  const backend = String(tableAt(manifest, "build-system")["build-backend"] ?? "setuptools");
  return backend.startsWith("setuptools") && (await place.wouldShow("name.egg-info/"))
    ? [hideFromGit("*.egg-info")]
    : [];
}
