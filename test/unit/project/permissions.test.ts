import assert from "node:assert/strict";
import type { Scene } from "../../../src/guards/guard";
import { commandsIn } from "../../../src/guards/shell/commands";
import { rulesCover } from "../../../src/guards/tool-rule";
import type { ProjectNeeds } from "../../../src/model/project";
import { rulesFor } from "../../../src/project/permissions";
import { scratch } from "../../support/scratch";

function check(project: Partial<ProjectNeeds>, allowed: string[], refused: string[]): void {
  const rules = rulesFor({ copyFiles: [], ...project });
  const cwd = scratch();
  const covers = (script: string): boolean => {
    const call = { script, commands: commandsIn(script, { cwd, variables: {} }), writes: [], reads: [] };
    return rulesCover(rules, { event: { tool_name: "Bash" }, call } as unknown as Scene, "every");
  };
  assert.deepEqual([...allowed, ...refused].filter(covers), allowed);
}

describe("the permissions for a project", () => {
  it("allow its tests, lint and install, and nothing else of its package manager", () => {
    check(
      { setup: "npm ci\ncp a b", test: "(cd web && CI=true npm test)", lint: "npm run lint", run: "npm run dev" },
      ["npm test", "npm run test -- a.js", "cd web && npm test && npm run lint", "npm ci", "npm install"],
      ["npm install left-pad", "npm run deploy", "npm run dev", "npm testing", "npx a", "cp a b", "npm test; rm a"],
    );
  });

  it("allow a runner any arguments, but not the interpreter that starts it", () => {
    check(
      { setup: ".venv/bin/python -m pip install -r a.txt", test: ".venv/bin/python -m pytest\nuv run pytest -q" },
      [
        ".venv/bin/python -m pytest -k a",
        ".venv/bin/pytest",
        "uv run pytest b.py",
        ".venv/bin/python -m pip install -r a.txt",
      ],
      [".venv/bin/python a.py", "uv run python", ".venv/bin/python -m pip install -r a.txt more"],
    );
  });

  it("allow other commands only as they are written", () => {
    check(
      {
        test: "make test\nyarn run node check.js\nrm -f *.log\nbash -c 'ruff check'\necho a | sh\npython3 - <<END\n1\nEND",
      },
      ["make test", "yarn run node check.js", "bash -c 'ruff check'"],
      ["make test deploy", "yarn run node other.js", "rm -f notes b.log", "sh", "python3 -", "bash -c other"],
    );
  });

  it("allow git on the card's own branch", () => {
    check(
      {},
      ["git status", "git diff main", "git add -A && git commit -m 'Do it'", "git branch --show-current"],
      [
        "git push",
        "git switch a",
        "git checkout a",
        "git reset --hard",
        "git stash",
        "git branch -D a",
        "git config a b",
      ],
    );
  });
});
