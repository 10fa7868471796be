/** Settings kept in the browser, separately for each mount prefix. A browser that forbids storage just forgets them. */

const PREFIX = `manyways:${location.pathname}:`;

/** @param {string} name */
export function recall(name) {
  try {
    return sessionStorage.getItem(PREFIX + name) ?? localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

/**
 * @param {string} name
 * @param {string | null} value null forgets it
 * @param {boolean} lasting whether it is kept after the tab is closed
 */
export function remember(name, value, lasting) {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(PREFIX + name);
    if (value !== null) (lasting ? localStorage : sessionStorage).setItem(PREFIX + name, value);
  } catch {
    // The value still holds until the page is left.
  }
}
