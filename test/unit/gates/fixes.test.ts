import assert from "node:assert/strict";
import fc from "fast-check";
import { baseSwitches } from "../../../src/gates/base-switch";
import { hooksOf, parseStride } from "../../../src/gates/document";
import { fencingFixes } from "../../../src/gates/fixes";

const fence = (body: string, language = "bash") => `\`\`\`${language}\n${body}\n\`\`\``;

function fixed(text: string): string {
  const lines = text.split(/\r?\n/);
  for (const { from, to, text: fenced } of fencingFixes(text)
    .flatMap(({ edits }) => edits)
    .reverse()) {
    lines.splice(from - 1, to - from + 1, fenced);
  }
  return lines.join("\n");
}

describe("the quick fix for commands with no fence", () => {
  const scripts = [
    "npm test",
    "# Lint first\n# (60 s)\n\nnpm run lint\n\n# Then test\nnpm test",
    "mytool --check\nCI=1 npm test\nInvoke-Thing -Now",
    "if [ -f a ]; then\n    npm test\n\n    exit 0\nfi",
    "npm test -- \\\n  Unit Tests",
    "cat <<EOF\nDear reader.\n\n- Hello there.\nEOF\nnpm test",
    'git commit -m "Done\n\nAll is well."',
  ];
  const cases = [
    ...scripts.map((script) => [script, fence(script)]),
    ["Runs the tests.\nnpm test\nIt must pass.", `Runs the tests.\n${fence("npm test")}\nIt must pass.`],
    ["npm ci\n\n**Then:**\n\nnpm test", `${fence("npm ci")}\n\n**Then:**\n\n${fence("npm test")}`],
    ["- `npm ci`\n- npm test\n\n$ make", fence("npm ci\nnpm test\n\nmake")],
    ["Run:\n\n    npm test", `Run:\n\n${fence("    npm test")}`],
    [fence("npm test", ""), fence("npm test")],
    [
      `- npm ci\n\n${fence("npm ci", "pwsh")}\nnpm test`,
      `- npm ci\n\n${fence("npm ci", "pwsh")}\n${fence("npm test", "powershell")}`,
    ],
  ];
  for (const [written, expected] of cases) {
    it(`mends ${JSON.stringify(written)}, which fails until then`, () => {
      const file = (body = "") => `# Gates\n\n## after_doing\n${body}\n\n## before_review\n# Nothing yet\n`;
      assert.equal(typeof hooksOf(parseStride(file(written)), "after_doing", "bash"), "string");
      assert.equal(fixed(file(written)), file(expected));
      assert.equal(fixed(file(written).replaceAll("\n", "\r\n")), file(expected));
      assert.deepEqual(parseStride(file(expected)).problems, []);
    });
  }

  it("is not offered for prose alone, or where a fence is not closed", () => {
    assert.deepEqual(fencingFixes("## after_doing\nRun the tests.\n"), []);
    assert.deepEqual(fencingFixes("## after_doing\nnpm ci\n```bash\nnpm test\n"), []);
  });

  it("gives each gate every one of its commands, and none of the prose", () => {
    const prose = ["Runs before review (60 s).", "**Note:** keep it quick", "### Steps"];
    const body = fc.array(fc.constantFrom(...scripts, ...prose), { maxLength: 6 }).map((parts) => [...parts, "make"]);
    fc.assert(
      fc.property(body, body, (first, second) => {
        const text = `## before_doing\n${first.join("\n\n")}\n## after_doing\n${second.join("\n\n")}`;
        const document = parseStride(fixed(text));
        for (const [gate, parts] of [
          ["before_doing", first],
          ["after_doing", second],
        ] as const) {
          const { blocks = [] } = document.sections.find((section) => section.gate === gate) ?? {};
          const fenced = blocks.filter(({ kind }) => kind === "fence").map((block) => block.text.trimEnd());
          assert.equal(fenced.join("\n\n"), parts.filter((part) => !prose.includes(part)).join("\n\n"));
        }
        assert.deepEqual(document.problems, []);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe("a gate that switches to the base branch", () => {
  const linesIn = (script: string, gate = "after_review") =>
    baseSwitches(parseStride(`## ${gate}\n${fence(script)}\n`).sections, ["next"]).map(({ line }) => line);

  it("is found however it is spelt", () => {
    const scripts = [
      ...["git checkout main", "git switch -q 'master' 2>/dev/null", "git fetch && git checkout next # base"],
      ...[
        "if true; then git checkout -f develop; fi",
        "git checkout -B main origin/main",
        'git checkout "$BASE_BRANCH"',
      ],
    ];
    for (const script of scripts) assert.deepEqual(linesIn(`cd app\n${script}`), [4], script);
  });

  it("is not seen in what works in a worktree", () => {
    const scripts = [
      ...["git checkout -b fix main", "git checkout main -- a.txt", "git checkout --detach main", "git checkout ."],
      ...["git pull origin main", "# git checkout main", 'echo "then; git checkout main"', "git checkout origin/main"],
      ...['git -C "$ROOT" checkout main', 'cd "$ROOT"\ngit checkout main'],
    ];
    for (const script of scripts) assert.deepEqual(linesIn(script), [], script);
    assert.deepEqual(linesIn("git checkout main", "after_goal"), []);
  });
});
