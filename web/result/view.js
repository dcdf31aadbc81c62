// How a result is being looked at. It lives in the address, under the API's own names, so that a link shows the
// same picture and a download can be asked for it.

export class View extends EventTarget {
  /**
   * @param {string} job
   * @param {URLSearchParams} query
   * @param {AbortSignal} signal Fires when the result leaves the page.
   */
  constructor(job, query, signal) {
    super();
    this.job = job;
    this.query = query;
    this.signal = signal;
  }

  /** @param {string} name */
  get(name) {
    return this.query.get(name) ?? undefined;
  }

  /**
   * @param {string[]} names
   * @returns {Query}
   */
  pick(names) {
    return Object.fromEntries(names.map((name) => [name, this.get(name)]));
  }

  /** @param {Query} changes */
  set(changes) {
    if (this.signal.aborted) return;
    for (const [name, value] of Object.entries(changes)) {
      if (value === undefined || value === "") this.query.delete(name);
      else this.query.set(name, String(value));
    }
    this.dispatchEvent(new Event("change"));
    history.replaceState(null, "", `#/jobs/${this.job}${this.query.size ? "?" : ""}${this.query}`);
  }

  /**
   * Calls `show` now and whenever one of these changes, with a signal that fires when the call is out of date.
   * @param {string[]} names
   * @param {(signal: AbortSignal) => void} show
   */
  watch(names, show) {
    let current = new AbortController();
    let last = "";
    const update = () => {
      const now = JSON.stringify(this.pick(names));
      if (now === last) return;
      last = now;
      current.abort();
      current = new AbortController();
      show(AbortSignal.any([this.signal, current.signal]));
    };
    this.addEventListener("change", update);
    update();
  }
}
