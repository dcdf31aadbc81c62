// The live list of jobs, and cancelling or deleting one.

import { get, post, remove } from "./api.js";
import { confirmDeletion, find, fromTemplate, showError } from "./dom.js";
import { count, jobTitle } from "./format.js";

const PAGE = 25;
const POLL_MS = { busy: 1000, idle: 5000 };
const list = find("#jobs");
/** Rows are kept between polls, so that one with the focus keeps it. @type {Map<string, HTMLElement>} */
const rows = new Map();
/** Fires `deleted` when a job is gone, and perhaps its tables with it. */
export const jobDeletions = new EventTarget();
let pages = 1;
let poll = new AbortController();
let timer = 0;

/** @param {Job} job */
export function isActive(job) {
  return job.status === "queued" || job.status === "running";
}

export async function refreshJobs() {
  poll.abort();
  clearTimeout(timer);
  const { signal } = (poll = new AbortController());
  /** @type {Job[]} */
  const jobs = [];
  try {
    let cursor;
    for (let page = 0; page < pages && (page === 0 || cursor); page++) {
      /** @type {{jobs: Job[], next: string | null}} */
      const answer = await get(["jobs"], { limit: PAGE, brief: true, cursor }, signal);
      jobs.push(...answer.jobs);
      cursor = answer.next ?? undefined;
    }
    showJobs(jobs);
    find("#older-jobs").hidden = !cursor;
    showError(find("#jobs-error"));
  } catch (error) {
    if (signal.aborted) return;
    showError(find("#jobs-error"), error);
  }
  if (!document.hidden) timer = setTimeout(refreshJobs, jobs.some(isActive) ? POLL_MS.busy : POLL_MS.idle);
}

/** @param {Job[]} jobs */
function showJobs(jobs) {
  const ids = new Set(jobs.map(({ id }) => id));
  for (const [id, row] of rows) if (!ids.has(id) && rows.delete(id)) row.remove();
  jobs.forEach((job, index) => {
    const row = rows.get(job.id) ?? find("li", HTMLElement, fromTemplate("job-row"));
    rows.set(job.id, row);
    showRow(row, job);
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });
  find("#jobs-empty").hidden = jobs.length > 0;
}

/**
 * @param {HTMLElement} row
 * @param {Job} job
 */
function showRow(row, job) {
  const title = jobTitle(job);
  const link = find("a", HTMLAnchorElement, row);
  link.href = `#/jobs/${job.id}`;
  link.title = `${title}, ${new Date(job.created_at).toLocaleString()}`;
  link.ariaCurrent = location.hash.startsWith(link.hash) ? "page" : null;
  row.className = job.status;
  find(".title", HTMLElement, row).textContent = title;
  const state = job.summary ? count(job.summary.edges, "edge") : job.status;
  find(".state", HTMLElement, row).textContent = `${job.params.method} · ${state}`;
  const bar = find("progress", HTMLProgressElement, row);
  bar.hidden = !isActive(job);
  bar.value = job.progress?.fraction ?? 0;
  bar.ariaLabel = `Progress of ${title}`;
  const button = find("button", HTMLButtonElement, row);
  button.textContent = isActive(job) ? "Cancel" : "Delete";
  button.ariaLabel = `${button.textContent} ${title}`;
  button.onclick = () => endJob(job).catch((error) => showError(find("#jobs-error"), error));
}

/**
 * Cancels a job that is under way, or deletes one that has ended.
 * @param {Job} job
 */
export async function endJob(job) {
  if (isActive(job)) {
    await post(["jobs", job.id, "cancel"]);
    return refreshJobs();
  }
  const dialog = find("#delete-dialog", HTMLDialogElement);
  const withData = find("input", HTMLInputElement, dialog);
  // The data set may be gone already. Any other fault shows when the job is deleted.
  const dataset = await get(["datasets", job.dataset], { brief: true }).catch(() => undefined);
  // A temporary data set goes with its last job in any case, and the table of its samples should not outlive it.
  withData.checked = Boolean(dataset?.temporary);
  find("#delete-temporary").hidden = !dataset?.temporary;
  if (!(await confirmDeletion(dialog, jobTitle(job)))) return;
  await remove(["jobs", job.id], { data: withData.checked });
  jobDeletions.dispatchEvent(new Event("deleted"));
  if (location.hash.startsWith(`#/jobs/${job.id}`)) location.hash = "#/";
  return refreshJobs();
}

find("#older-jobs").addEventListener("click", () => {
  pages += 1;
  refreshJobs();
});
document.addEventListener("visibilitychange", () => document.hidden || refreshJobs());
