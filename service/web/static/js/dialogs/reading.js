/** The dialog that shows a file as the server reads it, and lets the visitor say what each of its values means. */

/** @import { MapPreview, Meaning, PreviewValue } from "../contract.js" */
/** @import { Source } from "../jobs/uploading.js" */

import { fill, find, html, swatch } from "../dom.js";
import { nameOf, preview, upload } from "../jobs/uploading.js";
import { dismiss, report } from "../notice.js";
import { css } from "../palette.js";
import { state, watch } from "../state.js";
import { coloursOf, drawPreview, valueAt } from "./reading-picture.js";

const MEANINGS = ["wall", "open", "start", "goal", "waypoint", "congested"];

/** @type {Source} */
let source;
/** @type {MapPreview | null} */
let shown = null;
/** Counts the previews asked for, so that a slow one never replaces a later one. */
let turn = 0;

export function mountReadingDialog() {
  const button = find("check-reading");
  watch(["upload"], () => {
    const count = state.upload?.remarks.length ?? 0;
    button.hidden = !state.upload;
    button.classList.toggle("doubtful", count > 0);
    button.textContent = count
      ? `Check ${count === 1 ? "a guess" : `${count} guesses`} about the file`
      : "How the file is read";
  });
  button.addEventListener("click", () => state.upload && showReading(state.upload.source));
  const picture = find("reading-picture", HTMLCanvasElement);
  picture.addEventListener("click", (event) => {
    const value = shown && valueAt(picture, shown, event);
    if (value) choose(value, value.meaning === "wall" ? "open" : "wall");
  });
  find("use-reading").addEventListener("click", async () => {
    const dialog = find("reading-dialog", HTMLDialogElement);
    try {
      if (source !== state.upload?.source) await upload(source);
      dialog.close();
    } catch (error) {
      report(Object.assign(/** @type {Error} */ (error), { cell: undefined }));
    }
  });
}

/** @param {Source} given */
export async function showReading(given) {
  source = given;
  shown = null;
  dismiss();
  find("reading-title").textContent = `How ${nameOf(source)} is read`;
  for (const id of ["reading-remarks", "reading-values", "reading-caption"]) fill(find(id));
  find("reading-picture").hidden = true;
  const details = find("reading-options", HTMLDetailsElement);
  fill(details, details.firstElementChild, optionsForm());
  find("reading-dialog", HTMLDialogElement).showModal();
  const first = await refresh();
  if (first?.refusal && Object.keys(first.suggestion).length) {
    source = { ...source, legend: new Map([...Object.entries(first.suggestion), ...source.legend]) };
    await refresh("The meanings below are guessed: check them.");
  }
  details.open = !first?.values.length || /labels to|unknown to|set invert/.test(find("reading-remarks").textContent);
}

/** A copy of the maps dialog's form, set as `source` has it. */
function optionsForm() {
  const form = /** @type {HTMLFormElement} */ (find("upload-options").cloneNode(true));
  form.removeAttribute("id");
  for (const field of form.elements) {
    if (field instanceof HTMLInputElement && field.type === "checkbox") field.checked = source.options.has(field.name);
    else if ("name" in field) Object.assign(field, { value: source.options.get(String(field.name)) });
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", () => {
    source = { ...source, options: new FormData(form) };
    refresh();
  });
  return form;
}

/**
 * @param {PreviewValue} value
 * @param {Meaning} meaning
 */
function choose({ value }, meaning) {
  const legend = new Map(source.legend).set(value, meaning);
  const others = (shown?.values ?? []).filter((other) => other.meaning !== null && !legend.has(other.value));
  // The other values keep the meanings that are shown, whatever the server would guess from the new legend.
  const isTyped = Boolean(source.options.get("legend"));
  for (const other of isTyped ? [] : others) {
    const isExact =
      !/\.\.|^other$/.test(other.value) && (typeof meaning === "number" || typeof other.meaning === "string");
    if (isExact && other.meaning !== null) legend.set(other.value, other.meaning);
  }
  source = { ...source, legend };
  refresh();
}

/** @param {string} [note] */
async function refresh(note) {
  const [mine, use] = [++turn, find("use-reading", HTMLButtonElement)];
  find("reading-dialog").ariaBusy = "true";
  use.disabled = true;
  try {
    const answer = await preview(source);
    if (mine !== turn) return null;
    dismiss();
    shown = answer;
    use.disabled = answer.refusal !== null;
    draw(answer, note);
    return answer;
  } catch (error) {
    if (mine === turn) report(Object.assign(/** @type {Error} */ (error), { cell: undefined }));
    return null;
  } finally {
    if (mine === turn) find("reading-dialog").ariaBusy = "false";
  }
}

/**
 * @param {MapPreview} answer
 * @param {string} [note]
 */
function draw(answer, note) {
  const { refusal, remarks, values, width, height } = answer;
  const prefix = `${nameOf(source)}: `;
  const texts = [refusal ?? note, ...remarks].flatMap((text) => (text ? [text.replace(prefix, "")] : []));
  fill(find("reading-remarks"), ...texts.map((text) => html("p", {}, text[0].toUpperCase() + text.slice(1))));
  const colours = coloursOf(values, state.palette);
  drawPreview(find("reading-picture", HTMLCanvasElement), answer, colours);
  const hint = values.length ? " Click one to switch its value between wall and open." : "";
  find("reading-caption").textContent = width ? `${width} × ${height} cells.${hint}` : "";
  fill(find("reading-values"), ...values.map((value, i) => valueRow(value, i, css(colours[i]))));
}

/**
 * @param {PreviewValue} value
 * @param {number} place
 * @param {string} colour
 */
function valueRow(value, place, colour) {
  const choices = MEANINGS.map((meaning) =>
    html(
      "label",
      {},
      html("input", {
        type: "radio",
        name: `meaning-${place}`,
        "data-key": `${value.value} ${meaning}`,
        checked: value.meaning === meaning,
        change: () => choose(value, meaning),
      }),
      meaning,
    ),
  );
  return html(
    "li",
    {},
    swatch(value.colour ?? colour, "square"),
    html(
      "p",
      {},
      html("b", {}, value.value),
      html("small", {}, `${value.count.toLocaleString("en")} ${value.count === 1 ? "cell" : "cells"}`),
    ),
    html("div", { class: "segments", role: "radiogroup", "aria-label": `Meaning of ${value.value}` }, ...choices),
    html("input", {
      type: "number",
      min: 0,
      step: "any",
      placeholder: "cost",
      "aria-label": `Cost of ${value.value}`,
      "data-key": `${value.value} cost`,
      value: typeof value.meaning === "number" && value.meaning,
      change: (/** @type {{target: HTMLInputElement}} */ { target }) =>
        choose(value, target.valueAsNumber >= 0 ? target.valueAsNumber : "open"),
    }),
  );
}
