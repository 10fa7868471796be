/** The Solve button, and the progress of the job being waited for. */

import { get } from "../api.js";
import { find } from "../dom.js";
import { formatGap } from "../format.js";
import { cancel, solve } from "../jobs/solving.js";
import { state, update, watch } from "../state.js";

const COMPILING_POLL_MILLISECONDS = 1000;

export function mountProgress() {
  followCompiling();
  const live = find("live", HTMLInputElement);
  live.addEventListener("change", () => update({ live: live.checked }));
  watch(["live"], () => {
    live.checked = state.live;
  });
  find("solve").addEventListener("click", solve);
  find("cancel").addEventListener("click", cancel);

  const bar = find("progress-bar", HTMLProgressElement);
  watch(["pending", "compiling"], () => {
    const job = state.pending?.job;
    find("progress").hidden = !state.pending;
    find("answer").setAttribute("aria-busy", String(Boolean(state.pending)));
    const isRunning = job?.status === "running";
    const text = isRunning ? `Solving… ${Math.floor(job.progress * 100)}%` : job ? "Waiting in the queue…" : "Solving…";
    const firstStart = state.compiling ? ` The server is compiling ${state.compiling}, which happens once.` : "";
    const gap = isRunning && job.gap !== null ? ` · so far within ${formatGap(job.gap)} of optimal.` : "";
    find("progress-text").textContent = text + gap + firstStart;
    if (isRunning) bar.value = job.progress;
    else bar.removeAttribute("value");
  });
}

/** Ask the server what it is compiling, until it has finished. */
async function followCompiling() {
  const { compiling = null } = await get("healthz").catch(() => ({}));
  update({ compiling });
  if (compiling) setTimeout(followCompiling, COMPILING_POLL_MILLISECONDS);
}
