import { posix } from "node:path";
import { quote } from "../shell";
import type { Scripts } from "./ecosystem";
import type { Place } from "./place";

export interface Environment {
  /** The command that runs one of the environment's programs. */
  run(program: string): string;
  /** Whether the project's files name a package. */
  names(name: string): boolean;
}

const testFiles = ["test_*.py", "*_test.py", "tests.py"];

export function namesIn(text: string): Environment["names"] {
  const uncommented = text.replace(/^\s*#.*/gm, "");
  return (name) => new RegExp(`(?<![\\w-])${name}(?!\\w)`, "i").test(uncommented);
}

/** Which runner the tests are written for. Nothing if there are none. */
export async function testRunner(place: Place, names: Environment["names"]): Promise<string | undefined> {
  const folders = [place, ...place.below].filter((folder) => folder.has(...testFiles));
  const [first] = folders.sort((one, other) => Number(/^tests?$/.test(other.name)) - Number(/^tests?$/.test(one.name)));
  if (names("pytest") || place.has("pytest.ini", "conftest.py", "tests/conftest.py")) return "pytest";
  if (!first) return undefined;
  if (place.has("manage.py")) return "python manage.py test";
  const sample = await first.text(...first.matching(...testFiles).slice(0, 5));
  if (/^(import pytest|from pytest|(async )?def test)/m.test(sample) || !first.has("test*.py")) return "pytest";
  // unittest looks only into folders that are packages.
  const way = place.wayTo(first);
  const isFound = way === "" || (!way.startsWith("src/") && first.has("__init__.py"));
  return isFound ? "python -m unittest" : `python -m unittest discover -s ${quote(way)}`;
}

export async function pythonScripts(place: Place, { run, names }: Environment): Promise<Scripts> {
  const prefix = (await place.wouldShow("__pycache__/module.pyc")) ? "PYTHONDONTWRITEBYTECODE=1 " : "";
  const command = (program: string | false | undefined): string | false => !!program && prefix + run(program);
  return {
    test: command(await testRunner(place, names)),
    lint: names("ruff") ? run("ruff check .") : names("flake8") && run("flake8 --extend-exclude .venv"),
    run: command(await appOf(place, names)),
  };
}

async function appOf(place: Place, names: Environment["names"]): Promise<string | undefined> {
  if (place.has("manage.py") && /django/i.test(await place.text("manage.py"))) {
    return 'python manage.py runserver "$PORT"';
  }
  if (!["flask", "fastapi", "streamlit"].some(names)) return undefined;
  const folders = [place, ...place.below].filter((folder) =>
    /^(src\/)?(?!tests?$|examples?$|docs$)\w*$/.test(place.wayTo(folder)),
  );
  for (const folder of folders) {
    for (const name of folder.matching(
      "main.py",
      "app.py",
      "wsgi.py",
      "server.py",
      "streamlit_app.py",
      "__init__.py",
    )) {
      const command = serverOf(posix.join(place.wayTo(folder), name), await folder.text(name));
      if (command) return `${command} "$PORT"`;
    }
  }
  return undefined;
}

function serverOf(file: string, source: string): string | undefined {
  const path = file.replace(/(\/__init__)?\.py$/, "");
  const api = /^(\w+)(?:: *\w+)? *= *(?:fastapi\.)?FastAPI\(/m.exec(source)?.[1];
  const module = path.replace(/^src\//, "").replaceAll("/", ".");
  if (api) return `uvicorn ${module}:${api}${path.startsWith("src/") ? " --app-dir src" : ""} --port`;
  if (/^\w+ *= *(flask\.)?Flask\(|^def create_app\b[\s\S]*\bFlask\(/m.test(source)) {
    return `flask ${/^(app|wsgi)$/.test(path) ? "" : `--app ${path} `}run --port`;
  }
  return /^import streamlit/m.test(source) ? `streamlit run ${file} --server.headless true --server.port` : undefined;
}
