/** The API key, and the dialog that asks for it. */

import { find } from "../dom.js";
import { recall, remember } from "../remembered.js";

let key = recall("key");
/**
 * Calls that were refused at the same time share one prompt.
 * @type {Promise<boolean> | null}
 */
let asking = null;

export function currentKey() {
  return key;
}

/**
 * Resolves to whether a key was entered.
 * @param {string} refusal what the server said of the last one
 */
export function askForKey(refusal) {
  asking ??= new Promise((resolve) => {
    const [dialog, field] = [find("key-dialog", HTMLDialogElement), find("key", HTMLInputElement)];
    find("key-refusal").textContent = refusal;
    field.value = dialog.returnValue = "";
    dialog.showModal();
    const settle = () => {
      asking = null;
      if (dialog.returnValue) {
        key = dialog.returnValue === "use" ? field.value.trim() : null;
        remember("key", key, find("key-lasting", HTMLInputElement).checked);
      }
      resolve(Boolean(dialog.returnValue));
    };
    dialog.addEventListener("close", settle, { once: true });
  });
  return asking;
}

/** @param {() => void} restart loads what the new key may see */
export function mountKeyDialog(restart) {
  find("open-key").addEventListener("click", async () => (await askForKey("")) && restart());
}
