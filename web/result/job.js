// One job: its progress until it ends, its warnings, and then its result.

import { Problem, get } from "../lib/api.js";
import { copyOnClick, find, fromTemplate, showError, showWarnings } from "../lib/dom.js";
import { count, duration, jobTitle, modelWords, shape, short, whole } from "../lib/format.js";
import { endJob, isActive, refreshJobs } from "../lib/job-list.js";
import { JobDraft } from "../setup/draft.js";
import { jobRemedies } from "../setup/remedies.js";
import { showResult } from "./result.js";
import { View } from "./view.js";

const RETRY_MS = 2000;
const STATES = { queued: "Waiting for a worker", running: "Learning the graph", cancelled: "This job was cancelled" };

/**
 * @param {HTMLElement} main
 * @param {string} id
 * @param {URLSearchParams} query How the result is to be seen.
 * @param {AbortSignal} signal
 */
export async function showJob(main, id, query, signal) {
  main.replaceChildren(fromTemplate("job-view"));
  copyOnClick(find("#copy-link"), () => location.href);
  const place = find("#job-error");
  /** @type {Job | undefined} */
  let job;
  while (!job || isActive(job)) {
    try {
      // `wait` holds the answer for a second, or until the job ends.
      /** @type {Job | undefined} */
      const polled = job && (await get(["jobs", id], { wait: 1, brief: true }, signal));
      // To be run again, a job needs the long lists that `brief` leaves out.
      job = polled && isActive(polled) ? polled : /** @type {Job} */ (await get(["jobs", id], {}, signal));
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
  offerRemedies(job, signal);
  if (job.status !== "succeeded" || !job.summary) return;
  showResult({ job: { ...job, summary: job.summary }, view: new View(job.id, query, signal) });
}

/** @param {Job} job */
function showRecord(job) {
  document.title = `${jobTitle(job)} · glen`;
  find("#job-name").textContent = jobTitle(job);
  find("#job-facts").textContent = facts(job).join(" · ");
  find("#job-actions").hidden = false;
  find("#run-again", HTMLAnchorElement).href = `#/again/${job.id}`;
  const button = find("#end-job");
  button.textContent = isActive(job) ? "Cancel" : "Delete";
  button.onclick = () => endJob(job).catch((error) => showError(find("#job-error"), error));
  find("#job-decided").hidden = !job.decided;
  find("#job-decided span").textContent = job.decided?.join(" ") ?? "";
  showWarnings(find("#job-warnings"), job.warnings);

  const state = job.status === "succeeded" || job.status === "failed" ? "" : STATES[job.status];
  find("#job-progress").hidden = !state;
  if (find("#job-state").textContent !== state) find("#job-state").textContent = state;
  const { fraction = 0, iteration = 0, change = null } = job.progress ?? {};
  find("#job-progress progress", HTMLProgressElement).value = fraction;
  const step = `${Math.floor(100 * fraction)}% · iteration ${iteration}${change ? ` · change ${short(change, 2)}` : ""}`;
  const left = job.seconds_left ? ` · about ${duration(job.seconds_left)} left` : "";
  find("#job-step").textContent = iteration ? step + left : "";
}

/**
 * Puts a button under each warning that names a way out, which runs the job again that way.
 * @param {Job} job
 * @param {AbortSignal} signal
 */
async function offerRemedies(job, signal) {
  if (!job.warnings.length) return;
  const list = find("#job-warnings");
  const current = new JobDraft();
  // Without its data set, the job cannot be run again.
  if (!(await current.load(job, signal).catch(() => undefined))) return;
  const run = async (/** @type {import("../setup/remedies.js").Remedy} */ { changes }) => {
    const place = find("#job-error");
    list.inert = true;
    try {
      const draft = new JobDraft();
      await draft.copy(job, signal);
      draft.set(changes);
      const { id } = await draft.submit();
      if (!signal.aborted) location.hash = `#/jobs/${id}`;
    } catch (error) {
      showError(place, error);
    }
    list.inert = false;
  };
  showWarnings(list, job.warnings, (warning) =>
    jobRemedies(warning, current).map((remedy) => ({
      label: `Run again ${remedy.words}`,
      act: () => run(remedy),
    })),
  );
}

/** @param {Job} job */
function facts({ summary, params, warnings }) {
  if (!summary) return modelWords(params, warnings);
  const { holdout, edges, negative_edges: negative, seconds } = summary;
  const found = `${count(edges, "edge")}${negative ? ` (${whole(negative)} negative)` : ""} in ${short(seconds, 2)} s`;
  const score =
    holdout && `held-out score ${short(holdout.graph)}, against ${short(holdout.independent)} with no graph`;
  return [shape(summary), ...modelWords(params, warnings), found, score].filter(Boolean);
}
