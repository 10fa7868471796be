/** The form for the query: objectives and their limits, moves, waypoint order, the algorithm and its options. */

/** @import { Option, Query } from "../contract.js" */

import { fill, find, html } from "../dom.js";
import { withEntry, withObjective } from "../draft/draft.js";
import { edit, editQuery } from "../draft/history.js";
import { state, watch } from "../state.js";

const NUMBER_FIELDS = /** @type {const} */ (["time_limit", "seed", "clearance", "snap", "max_slope", "alternatives"]);
/** Shares in the query, and percentages in the form. */
const SHARE_FIELDS = /** @type {const} */ (["tolerance", "slack"]);

export function mountQuery() {
  const form = find("query", HTMLFormElement);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement) || !target.name) return;
    if (target.reportValidity()) editQuery(changeOf(target.name, target.value));
  });

  // Fields are made anew only when the set of them changes, so that Tab and typing are never interrupted.
  let shape = "";
  watch(["draft", "algorithms"], () => {
    const { kind, map, query } = state.draft;
    const algorithm = state.algorithms.find(({ name }) => name === query.algorithm);
    const objectives = [...kind.objectives(map)];
    const now = JSON.stringify([objectives, state.algorithms.length, query.algorithm]);
    if (now !== shape) {
      shape = now;
      fill(find("objectives"), ...objectives.map(objectiveRow));
      fill(find("algorithm"), ...state.algorithms.map(({ name }) => html("option", {}, name)));
      fill(find("options"), ...(algorithm?.options ?? []).map(optionField));
      find("algorithm-summary").textContent = algorithm?.summary ?? "";
    }
    showValues(form, query);
    const hint = kind.objectivesHint(state.draft);
    Object.assign(find("objectives-hint"), { hidden: !hint, textContent: hint });
  });
}

/**
 * @param {string} name
 * @param {string} value
 * @returns {Partial<Query>}
 */
function changeOf(name, value) {
  if (name === "algorithm") return { algorithm: value, options: undefined };
  if (value && SHARE_FIELDS.some((field) => field === name)) return { [name]: scaled(Number(value), 0.01) };
  if (name === "moves") return withMoves(Number(value));
  return { [name]: value === "" ? undefined : NUMBER_FIELDS.some((field) => field === name) ? Number(value) : value };
}

/**
 * As in the API's defaults, diagonal moves are measured by distance and straight ones by length.
 * @param {number} moves
 */
function withMoves(moves) {
  const { objectives, limits } = state.draft.query;
  const [from, to] = moves === 8 ? ["length", "distance"] : ["distance", "length"];
  if (objectives.includes(to)) return { moves };
  return { moves, objectives: objectives.map((name) => (name === from ? to : name)), limits: withEntry(limits, from) };
}

/**
 * @param {HTMLFormElement} form
 * @param {Query} query
 */
function showValues(form, query) {
  for (const name of /** @type {const} */ ([...NUMBER_FIELDS, "moves", "waypoint_order", "algorithm", "label"])) {
    Reflect.set(form.elements.namedItem(name) ?? {}, "value", String(query[name] ?? ""));
  }
  for (const name of SHARE_FIELDS) {
    const share = query[name];
    Reflect.set(form.elements.namedItem(name) ?? {}, "value", share === undefined ? "" : String(scaled(share, 100)));
  }
  find("slack").hidden = !query.alternatives;
  find("waypoint-order").hidden = query.waypoints.length < 2;
  const limits = new Map(Object.entries(query.limits ?? {}));
  for (const input of form.querySelectorAll("input")) {
    const { objective, limit, option } = input.dataset;
    if (objective) {
      input.checked = query.objectives.includes(objective);
    } else if (limit) {
      input.value = String(limits.get(limit) ?? "");
      input.hidden = !query.objectives.includes(limit);
    } else if (option && input.type === "checkbox") {
      input.checked = Boolean(query.options?.[option] ?? input.defaultChecked);
    } else if (option) input.value = String(query.options?.[option] ?? "");
  }
}

/** @param {string[]} objective its name and meaning */
function objectiveRow([name, title]) {
  const box = html("input", { type: "checkbox", "data-objective": name });
  box.addEventListener("change", () => edit(withObjective(state.draft, name, box.checked)));
  const limit = html("input", {
    type: "number",
    min: 0,
    step: "any",
    placeholder: "no limit",
    "aria-label": `Limit on ${name}`,
    "data-limit": name,
  });
  limit.addEventListener("change", () => {
    if (limit.reportValidity()) editQuery({ limits: withEntry(state.draft.query.limits, name, numberIn(limit)) });
  });
  return html("li", {}, html("label", { class: "check", title }, box, html("span", {}, name)), limit);
}

/** @param {Option} option */
function optionField({ name, type, description, default: usual, minimum, maximum }) {
  const number = { type: "number", min: minimum, max: maximum, step: type === "integer" ? 1 : "any" };
  const attributes =
    type === "boolean" ? { type: "checkbox", checked: Boolean(usual) } : { ...number, placeholder: usual ?? "auto" };
  const input = html("input", { ...attributes, "data-option": name });
  input.addEventListener("change", () => {
    const value = type === "boolean" ? input.checked : numberIn(input);
    if (input.reportValidity()) editQuery({ options: withEntry(state.draft.query.options, name, value) });
  });
  return html("label", { class: "row", title: description }, html("span", {}, name.replaceAll("_", " ")), input);
}

/**
 * Without the noise of binary fractions: 0.07 is 7%.
 * @param {number} value
 * @param {number} factor
 */
function scaled(value, factor) {
  return Number((value * factor).toPrecision(12));
}

/** @param {HTMLInputElement} input */
function numberIn(input) {
  return input.value === "" ? undefined : Number(input.value);
}
