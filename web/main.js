// Shows the view that the address names: #/, #/datasets, #/datasets/ID, #/again/JOB or #/jobs/ID, whose query says how it
// is seen.

import { showDatasets } from "./lib/dataset-list.js";
import { find } from "./lib/dom.js";
import { showJob } from "./result/job.js";
import { refreshJobs } from "./lib/job-list.js";
import { showSetup } from "./setup/setup.js";

const view = find("#view");
let current = new AbortController();

function route() {
  current.abort();
  current = new AbortController();
  const [path = "", query] = location.hash.slice(2).split("?");
  const [kind, id] = path.split("/");
  if (kind === "jobs" && id) showJob(view, id, new URLSearchParams(query), current.signal);
  else if (kind === "datasets" && !id) showDatasets(view, current.signal);
  else showSetup(view, kind === "datasets" ? { dataset: id } : kind === "again" ? { job: id } : {}, current.signal);
  refreshJobs();
}

addEventListener("hashchange", () => {
  route();
  view.focus({ preventScroll: true });
  scrollTo(0, 0);
});
// A link to the view that is already open fires no hashchange.
for (const link of document.querySelectorAll('a[href="#/"]')) {
  link.addEventListener("click", () => location.hash === "#/" && route());
}
route();
