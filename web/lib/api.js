// Calls the public API. Addresses are relative, so the page also works under a proxy's path prefix.

import { askForKey, currentKey } from "./api-key.js";

/** A refusal from the server, or status 0 for no answer. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {{detail: string, code?: string, parameter?: string | null}} body
   */
  constructor(status, { detail, code, parameter }) {
    super(detail);
    this.status = status;
    this.code = code;
    this.parameter = parameter;
  }
}

/**
 * @param {string[]} path
 * @param {Query} query
 */
export function address(path, query = {}) {
  const url = new URL(["v1", ...path].map(encodeURIComponent).join("/"), document.baseURI);
  for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, String(value));
  return url.href;
}

/**
 * Fetches with the key, and asks for one when the server wants it.
 * @param {string} url
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
export async function request(url, options = {}) {
  const key = currentKey();
  const headers = new Headers(options.headers);
  if (key) headers.set("Authorization", `Bearer ${key}`);
  const response = await fetch(url, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new Problem(0, { detail: "The server does not answer. Check that it is running." });
  });
  if (response.ok) return response;
  if (response.status === 401) {
    const complaint = key ? "The server does not know that key." : undefined;
    if (key !== currentKey() || (await askForKey(complaint))) return request(url, options);
  }
  // A proxy in front of the server may answer with a page of its own.
  const body = await response.json().catch(() => ({}));
  throw new Problem(response.status, { detail: `The server answered ${response.status}.`, ...body });
}

/**
 * @param {string[]} path
 * @param {Query} query
 * @param {AbortSignal} [signal]
 */
export async function get(path, query = {}, signal = undefined) {
  const body = await (await request(address(path, query), { signal })).json();
  signal?.throwIfAborted();
  return body;
}

/**
 * @param {string[]} path
 * @param {FormData} [body]
 * @param {AbortSignal} [signal]
 */
export async function post(path, body, signal) {
  const answer = await (await request(address(path), { method: "POST", body, signal })).json();
  signal?.throwIfAborted();
  return answer;
}

/**
 * @param {string[]} path
 * @param {Query} query
 */
export async function remove(path, query = {}) {
  await request(address(path, query), { method: "DELETE" });
}
