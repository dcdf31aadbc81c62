// The API key: where it is kept, and the dialog that asks for it.

import { find, showError } from "./dom.js";

const SLOT = "glen-key";
const dialog = find("#key-dialog", HTMLDialogElement);
const button = find("#change-key");
/** @type {Promise<boolean> | undefined} */
let question;
let isDeclined = false;

export function currentKey() {
  return sessionStorage.getItem(SLOT) ?? localStorage.getItem(SLOT);
}

/**
 * Asks for a key, and tells whether one was given. Requests that fail together share one question.
 * @param {string} [complaint] Why the last key would not do.
 */
export function askForKey(complaint) {
  button.hidden = false;
  if (isDeclined) return Promise.resolve(false);
  question ??= new Promise((resolve) => {
    const form = find("form", HTMLFormElement, dialog);
    form.reset();
    showError(find("#key-error"), complaint);
    dialog.returnValue = "";
    dialog.showModal();
    dialog.onclose = () => {
      const fields = new FormData(form);
      const isGiven = dialog.returnValue === "use";
      if (dialog.returnValue) [sessionStorage, localStorage].forEach((storage) => storage.removeItem(SLOT));
      if (isGiven)
        (fields.has("remember") ? localStorage : sessionStorage).setItem(SLOT, String(fields.get("key")).trim());
      isDeclined = !isGiven;
      question = undefined;
      resolve(isGiven);
    };
  });
  return question;
}

button.hidden = !currentKey();
button.addEventListener("click", async () => {
  isDeclined = false;
  await askForKey();
  // Each key sees its own jobs, so nothing on the page holds any longer.
  if (dialog.returnValue) location.reload();
});
