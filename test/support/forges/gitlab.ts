import type { Hosted, HostedRequest } from "./hosted";
import { type Reply, type Request, token } from "./server";

/** As much of GitLab's API as `glab` asks for. A project's id is its place in the list, from 1. */
export function gitlabApi(hosted: Hosted, site: string, { method, url, headers, body }: Request): Reply {
  if (headers["private-token"] !== token) return [401, { message: "401 Unauthorized" }];
  if (method !== "GET" && hosted.denied.includes("api")) return [403, { error: "insufficient_scope", scope: "api" }];
  const [, name = "", resource = ""] = /^\/api\/v4\/projects\/([^/]+)\/?(.*)/.exec(url.pathname) ?? [];
  const project = hosted.projects[Number(name) - 1] ?? hosted.project(decodeURIComponent(name));
  if (!project) return [404, { message: "404 Project Not Found" }];

  const idOf = (path: string) => hosted.projects.findIndex((other) => other.path === path) + 1;
  const projectOf = (path: string) => ({
    id: idOf(path),
    path_with_namespace: path,
    web_url: `${site}/${path}`,
    http_url_to_repo: `${site}/${path}.git`,
    merge_requests_enabled: true,
  });
  const requestOf = (request: HostedRequest) => ({
    id: hosted.numberOf(request),
    iid: hosted.numberOf(request),
    web_url: `${site}/${request.into}/-/merge_requests/${hosted.numberOf(request)}`,
    title: request.title,
    state: request.state === "open" ? "opened" : request.state,
    draft: request.draft,
    sha: hosted.headOf(request),
    source_branch: request.branch,
    source_project_id: idOf(request.from),
    target_project_id: idOf(request.into),
    head_pipeline: request.checks[0] ?? null,
  });

  if (resource === "") {
    return [200, { ...projectOf(project.path), forked_from_project: project.parent && projectOf(project.parent) }];
  }
  if (resource === "merge_requests" && method === "GET") {
    const { source_branch = "", target_branch = "" } = Object.fromEntries(url.searchParams);
    return [200, hosted.open(project.path, source_branch, target_branch).map(requestOf)];
  }
  if (resource === "merge_requests") {
    const sent = JSON.parse(body);
    const source = { from: project.path, branch: sent.source_branch };
    if (!hosted.headOf(source)) return [400, { message: { source_branch: ["does not exist"] } }];
    const into = hosted.projects[sent.target_project_id - 1]?.path ?? project.path;
    const text = { title: sent.title.replace(/^Draft: /, ""), body: sent.description };
    hosted.add({ ...source, into, base: sent.target_branch, ...text, draft: text.title !== sent.title });
    return [201, hosted.requests.slice(-1).map(requestOf)[0]];
  }
  const request = hosted.requests[Number(/^merge_requests\/(\d+)$/.exec(resource)?.[1]) - 1];
  return request?.into === project.path ? [200, requestOf(request)] : [404, { message: "404 Not Found" }];
}
