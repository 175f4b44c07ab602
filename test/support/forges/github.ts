import type { Hosted, HostedRequest } from "./hosted";
import { type Reply, type Request, token } from "./server";

const emptyZip = Buffer.from("PK\x05\x06".padEnd(22, "\0"), "latin1");
const denial = "Resource not accessible by personal access token";
const ownerOf = (path: string) => path.split("/")[0];

/** As much of GitHub's API as `gh` asks for. Every project has run 1, whose job 22 has failed. */
export function githubApi(hosted: Hosted, site: string, { url, headers, body }: Request): Reply {
  if (headers.authorization !== `token ${token}`) return [401, { message: "Bad credentials" }];
  if (url.pathname.endsWith("/graphql")) return [200, graphql(hosted, site, JSON.parse(body))];

  if (url.pathname.endsWith("/actions/runs")) {
    return hosted.denied.includes("Actions")
      ? [403, { message: denial }]
      : [200, { workflow_runs: hosted.workflowRuns }];
  }
  if (/\/commits\/\w+\/status$/.test(url.pathname)) return [200, { statuses: hosted.statuses }];

  const [, project = "", resource = ""] = /\/repos\/([^/]+\/[^/]+)\/actions\/(.*)/.exec(url.pathname) ?? [];
  const failed = { status: "completed", conclusion: "failure" };
  const job = { id: 22, run_id: 1, name: "unit", ...failed, steps: [{ name: "npm test", number: 1, ...failed }] };
  const actions: Record<string, unknown> = {
    "jobs/22": job,
    "runs/1/jobs": { total_count: 1, jobs: [job] },
    "jobs/22/logs": `${project}: expected 2, got 3\n`,
    "runs/1": {
      id: 1,
      workflow_id: 5,
      jobs_url: `http://api.github.localhost/repos/${project}/actions/runs/1/jobs`,
      ...failed,
    },
    "runs/1/logs": emptyZip,
    "workflows/5": { id: 5, name: "CI" },
  };
  return resource in actions ? [200, actions[resource]] : [404, { message: "Not Found" }];
}

interface Operation {
  query: string;
  variables: Record<string, string> & {
    input: Record<"repositoryId" | "headRefName" | "baseRefName" | "title" | "body", string> & { draft?: boolean };
  };
}

function graphql(hosted: Hosted, site: string, { query, variables }: Operation): object {
  const refusal = (message: string) => ({ errors: [{ message }] });
  const urlOf = (request: HostedRequest) => `${site}/${request.into}/pull/${hosted.numberOf(request)}`;
  const nodeOf = (request: HostedRequest) => {
    const contexts = { nodes: request.checks, pageInfo: { hasNextPage: false } };
    const fields = {
      id: `PR${hosted.numberOf(request)}`,
      number: hosted.numberOf(request),
      url: urlOf(request),
      state: request.state.toUpperCase(),
      isDraft: request.draft,
      baseRefName: request.base,
      headRefName: request.branch,
      headRefOid: hosted.headOf(request),
      isCrossRepository: request.from !== request.into,
      headRepositoryOwner: { login: ownerOf(request.from) },
      statusCheckRollup: { nodes: [{ commit: { statusCheckRollup: request.checks.length ? { contexts } : null } }] },
    };
    return Object.fromEntries(Object.entries(fields).filter(([name]) => query.includes(name)));
  };

  const operation = /^\s*(?:query|mutation) (\w+)/m.exec(query)?.[1];
  if (hosted.denied.includes("Checks") && query.includes("statusCheckRollup")) return refusal(denial);
  if (operation === "PullRequestCreate") {
    if (hosted.denied.includes("Pull requests")) return refusal(denial);
    const { repositoryId: into, headRefName, baseRefName: base, title, body, draft = false } = variables.input;
    const [branch = "", owner] = headRefName.split(":").reverse();
    const from = owner ? (hosted.projects.find(({ path }) => ownerOf(path) === owner)?.path ?? "") : into;
    if (!hosted.headOf({ from, branch })) return refusal("Head sha can't be blank, Head ref must be a branch");
    const number = hosted.add({ from, into, branch, base, title, body, draft });
    return {
      data: { createPullRequest: { pullRequest: { id: `PR${number}`, url: `${site}/${into}/pull/${number}` } } },
    };
  }

  const path = hosted.project(`${variables.owner}/${variables.repo ?? variables.name}`)?.path;
  if (!path) return refusal(`Could not resolve to a Repository for ${query}`);
  const found = (repository: object) => ({ data: { repository } });
  switch (operation) {
    case "RepositoryInfo": {
      const [login, name] = path.split("/");
      return found({ id: path, name, owner: { login }, url: `${site}/${path}`, defaultBranchRef: { name: "main" } });
    }
    case "PullRequestList":
    case "PullRequestForBranch": {
      const open = hosted.open(
        path,
        variables.headBranch ?? variables.headRefName ?? "",
        variables.baseBranch ?? "main",
      );
      return found({ pullRequests: { totalCount: open.length, nodes: open.map(nodeOf) } });
    }
    case "PullRequestByNumber": {
      const request = hosted.requests[Number(variables.pr_number) - 1];
      return request?.into === path
        ? found({ pullRequest: nodeOf(request) })
        : refusal("Could not resolve to a PullRequest");
    }
    default:
      return refusal(`Not scripted: ${query}`);
  }
}
