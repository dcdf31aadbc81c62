// The values of a form before they are sent. Controls write here, and follow its `change` event.

import { get, post } from "../lib/api.js";
import { JOB_FIELDS } from "./parameters.js";

/** Parameters that a job's record holds with their default filled in, which another method might not share. */
const DEFAULTED = [
  ...["family", "transform", "dispersion", "noise_variance", "common_level", "hidden_factors", "fdr", "seed"],
  ...["extend_design", "graph_step", "beta", "alpha", "lambda", "gamma", "step", "max_iterations", "tolerance"],
];

/** A table that an earlier job used: its id on the server, or its content. */
export class Stored {
  /** @param {unknown} value */
  constructor(value) {
    this.value = value;
  }
}

/** @typedef {string | string[] | File | Stored} Value */

export class Draft extends EventTarget {
  /** A parameter that is absent takes the server's default. @type {Map<string, Value>} */
  values = new Map();

  /** @param {string} name */
  text(name) {
    const value = this.values.get(name);
    return typeof value === "string" ? value : "";
  }

  /** @param {string} name */
  list(name) {
    const value = this.values.get(name);
    return Array.isArray(value) ? value : [];
  }

  /** @param {Record<string, Value | undefined>} changes */
  set(changes) {
    for (const [name, value] of Object.entries(changes)) {
      if (!value || (Array.isArray(value) && !value.length)) this.values.delete(name);
      else this.values.set(name, value);
    }
    this.dispatchEvent(new Event("change"));
  }

  /** Whether the server would use this parameter. The others are neither shown nor sent. */
  applies = (/** @type {string} */ name) => Boolean(name);

  toForm() {
    const form = new FormData();
    for (const [name, held] of this.values) {
      const value = held instanceof Stored ? held.value : held;
      if (this.applies(name))
        form.set(name, typeof value === "string" || value instanceof File ? value : JSON.stringify(value));
    }
    return form;
  }
}

export class JobDraft extends Draft {
  /** @type {Dataset | undefined} */
  dataset;
  /** @type {Map<string, Value>} */
  values = new Map([["method", "glen-ep"]]);

  applies = (/** @type {string} */ name) => {
    const isTransformed = !["", "none"].includes(this.text("transform"));
    const ranksSigned = this.text("method") === "glen-signed" && this.text("transform") === "rank";
    const isOrdinal = this.text("family") === "ordinal" && (ranksSigned || !isTransformed);
    const predictsValues = !isOrdinal && (!isTransformed || (ranksSigned && this.values.has("time")));
    const model = {
      method: this.text("method"),
      family: isTransformed && !isOrdinal ? "gaussian" : this.text("family") || (this.dataset?.suggested_family ?? ""),
      isTransformed,
      predictsValues,
      hasTrials: (this.dataset?.trials ?? 1) > 1,
      hasGroups: this.values.has("group"),
      hasHoldout: this.values.has("holdout") && predictsValues,
    };
    return JOB_FIELDS.find((field) => field.name === name)?.when?.(model) ?? true;
  };

  toForm() {
    const form = super.toForm();
    form.set("dataset", this.dataset?.id ?? "");
    return form;
  }

  /**
   * Asks the server what it would make of the job, without running it.
   * @param {AbortSignal} [signal]
   * @returns {Promise<Check>}
   */
  check(signal) {
    return post(["jobs", "check"], this.toForm(), signal);
  }

  /** @returns {Promise<Job>} */
  submit() {
    return post(["jobs"], this.toForm());
  }

  /**
   * Takes on the data of a job and all its settings. Returns the data set.
   * @param {Job} job
   * @param {AbortSignal} signal
   * @returns {Promise<Dataset>}
   */
  async load(job, signal) {
    const dataset = await get(["datasets", job.dataset], {}, signal);
    const given = Object.entries({ ...job.params, name: job.name }).filter(([, value]) => value !== null);
    this.dataset = dataset;
    this.values = new Map(given.map(([name, value]) => [name, toValue(name, value)]));
    return dataset;
  }

  /**
   * The same, but what the job left to the server is left to it again, so that it follows a change of method.
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  async copy(job, signal) {
    const dataset = await this.load(job, signal);
    const all = this.values;
    // Of the settings that have a default, keep only those without which the job would come out otherwise.
    this.values = new Map([...all].filter(([name, value]) => value && !DEFAULTED.includes(name)));
    for (;;) {
      const params = (await this.check(signal).catch(() => undefined))?.params;
      signal.throwIfAborted();
      const absent = DEFAULTED.filter((name) => all.has(name) && !this.values.has(name));
      const differing = absent.filter((name) => params?.[name] !== job.params[name]);
      if (!differing.length) break;
      // The other defaults follow the transform and the family, so those are settled first.
      const leading = ["transform", "family"].find((name) => differing.includes(name) && all.get(name) !== "none");
      for (const name of leading ? [leading] : differing) this.values.set(name, all.get(name) ?? "");
    }
    return dataset;
  }
}

/**
 * A value of a job's `params`, as a form holds it.
 * @param {string} name
 * @param {unknown} value
 * @returns {Value}
 */
function toValue(name, value) {
  const kinds = JOB_FIELDS.filter((field) => field.name === name).map(({ kind }) => kind);
  const isTyped = typeof value === "number" || (name === "exposure" && /^(total$|total:|samples:)/.test(String(value)));
  if (kinds.includes("file") && !isTyped) return new Stored(value);
  if (kinds.includes("tick")) return value ? "true" : "";
  if (Array.isArray(value)) return value.map(String);
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
