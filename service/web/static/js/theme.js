/** The light or dark theme: the system's, until the user picks one with the button. */

import { find } from "./dom.js";
import { readPalette } from "./palette.js";
import { recall, remember } from "./remembered.js";
import { update } from "./state.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export function mountTheme() {
  let chosen = recall("theme");
  const apply = () => {
    document.documentElement.style.colorScheme = chosen ?? "";
    update({ palette: readPalette() });
  };
  find("theme").addEventListener("click", () => {
    chosen = chosen ? null : systemIsDark.matches ? "light" : "dark";
    remember("theme", chosen, true);
    apply();
  });
  systemIsDark.addEventListener("change", () => {
    chosen = null;
    apply();
  });
  apply();
}
