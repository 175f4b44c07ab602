import type { Repo } from "../repo";

export interface HostedRequest {
  /** The project that has the branch. */
  from: string;
  into: string;
  branch: string;
  base: string;
  title: string;
  body: string;
  draft: boolean;
  state: "open" | "merged" | "closed";
  /** In the API's own words: GitHub's check runs and statuses, or GitLab's one pipeline. */
  checks: object[];
}

/** What a scripted forge knows. A request's number is its place in the list, from 1. */
export class Hosted {
  readonly projects: { path: string; bare: Repo; parent?: string; formerPath?: string }[] = [];
  readonly requests: HostedRequest[] = [];
  /** The permissions that the token lacks, in the forge's words. */
  denied: string[] = [];
  /** What GitHub's REST API lists for any commit. */
  workflowRuns: object[] = [];
  statuses: object[] = [];

  project(path: string) {
    return this.projects.find((project) => [project.path, project.formerPath].includes(path.toLowerCase()));
  }

  add(request: Partial<HostedRequest> & Pick<HostedRequest, "from" | "into" | "branch">): number {
    const defaults = { base: "main", title: "Title", body: "", draft: false, checks: [] };
    return this.requests.push({ ...defaults, state: "open", ...request });
  }

  /** Empty if the branch was never pushed to that project. */
  headOf({ from, branch }: Pick<HostedRequest, "from" | "branch">): string {
    return this.project(from)?.bare.git("for-each-ref", "--format=%(objectname)", `refs/heads/${branch}`) ?? "";
  }

  open(into: string, branch: string, base: string): HostedRequest[] {
    return this.requests.filter((r) => r.state === "open" && r.into === into && r.branch === branch && r.base === base);
  }

  numberOf(request: HostedRequest): number {
    return this.requests.indexOf(request) + 1;
  }
}
