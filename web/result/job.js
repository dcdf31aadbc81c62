// One job: its progress until it ends, and then its result.

import { Problem, get } from "../lib/api.js";
import { copyOnClick, find, fromTemplate, showError, showWarnings } from "../lib/dom.js";
import { FAMILIES, count, jobTitle, shape, short } from "../lib/format.js";
import { endJob, isActive, refreshJobs } from "../lib/job-list.js";
import { showResult } from "./result.js";

const RETRY_MS = 2000;
const STATES = { queued: "Waiting for a worker", running: "Learning the graph", cancelled: "This job was cancelled" };

/**
 * @param {HTMLElement} view
 * @param {string} id
 * @param {string | undefined} trial
 * @param {AbortSignal} signal
 */
export async function showJob(view, id, trial, signal) {
  view.replaceChildren(fromTemplate("job-view"));
  copyOnClick(find("#copy-link"), () => location.href);
  const place = find("#job-error");
  /** @type {Job | undefined} */
  let job;
  while (!job || isActive(job)) {
    try {
      // `wait` holds the answer for a second, or until the job ends.
      job = /** @type {Job} */ (await get(["jobs", id], { wait: job && 1 }, signal));
      showError(place, job.error?.message);
      showRecord(job);
    } catch (error) {
      if (signal.aborted) return;
      showError(place, error);
      if (error instanceof Problem && error.status >= 400 && error.status < 500) {
        find("#job-name").textContent = "This job cannot be shown";
        find("#job-progress").hidden = find("#job-actions").hidden = true;
        return;
      }
      // The server may be restarting, and the job goes on when it is back.
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  refreshJobs();
  if (job.status === "succeeded" && job.summary) showResult({ job: { ...job, summary: job.summary }, trial, signal });
}

/** @param {Job} job */
function showRecord(job) {
  document.title = `${jobTitle(job)} · glen`;
  find("#job-name").textContent = jobTitle(job);
  find("#job-facts").textContent = facts(job).join(" · ");
  find("#job-actions").hidden = false;
  find("#run-again", HTMLAnchorElement).href = `#/datasets/${job.dataset}`;
  const button = find("#end-job");
  button.textContent = isActive(job) ? "Cancel" : "Delete";
  button.onclick = () => endJob(job).catch((error) => showError(find("#job-error"), error));
  showWarnings(find("#job-warnings"), job.warnings);

  const state = job.status === "succeeded" || job.status === "failed" ? "" : STATES[job.status];
  find("#job-progress").hidden = !state;
  if (find("#job-state").textContent !== state) find("#job-state").textContent = state;
  const { fraction = 0, iteration = 0, change = null } = job.progress ?? {};
  find("#job-progress progress", HTMLProgressElement).value = fraction;
  const step = `${Math.floor(100 * fraction)}% · iteration ${iteration}${change ? ` · change ${short(change, 2)}` : ""}`;
  find("#job-step").textContent = iteration ? step : "";
}

/** @param {Job} job */
function facts({ summary, params }) {
  const model = [FAMILIES[String(params.family)], params.method];
  if (!summary) return model;
  const { holdout } = summary;
  const score =
    holdout && `held-out score ${short(holdout.graph)}, against ${short(holdout.independent)} with no graph`;
  return [shape(summary), ...model, `${count(summary.edges, "edge")} in ${short(summary.seconds, 2)} s`, score].filter(
    Boolean,
  );
}
