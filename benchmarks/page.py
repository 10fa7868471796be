"""Frame times of the web page while its map is zoomed, panned and painted: `python -m benchmarks.page`."""

import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from manyways.maps import generate_map
from manyways.maps.catalogue.town import generate_town
from tests.service.calls import solved
from tests.service.servers import Server
from tests.service.web.chromium import MISSING, chromium_path, running_chromium
from tests.service.web.visitor import Visitor

_MAPS: dict[str, Callable[[], dict[str, Any]]] = {
    "40 x 40": lambda: generate_map("congestion", 40, seed=1).to_dict(),
    "1024 x 1024": lambda: generate_map("congestion", 1024, seed=1).to_dict(),
    "400 nodes": lambda: generate_town(400, seed=1).replace(objectives=["time", "distance"]).to_dict(),
    "20,000 nodes": lambda: generate_town(20_000, seed=1).replace(objectives=["time", "distance"]).to_dict(),
}
_TOOLS = {"zoom": "Close", "pan": "Close", "paint": "Erase"}

# One event a frame, from inside the page, so that the driver's own delays are not measured.
_FRAMES = """async gesture => {
    const canvas = document.querySelector("#map");
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const at = step => ({ clientX: left + width / 3 + 2 * step, clientY: top + height / 2, pointerId: 1 });
    const times = [await new Promise(requestAnimationFrame)];
    if (gesture !== "zoom") canvas.dispatchEvent(new PointerEvent("pointerdown", at(0)));
    for (let step = 1; step <= 120; step++) {
        canvas.dispatchEvent(
            gesture === "zoom"
                ? new WheelEvent("wheel", { ...at(60), deltaY: step <= 60 ? -30 : 30 })
                : new PointerEvent("pointermove", at(step)),
        );
        times.push(await new Promise(requestAnimationFrame));
    }
    canvas.dispatchEvent(new PointerEvent("pointercancel", at(0)));
    return times.slice(1).map((time, i) => time - times[i]);
}"""


def _frame_times(visitor: Visitor, server: Server, map: dict[str, Any]) -> dict[str, list[float]]:
    job = solved(server.client, map=map, max_routes=200)
    visitor.open(f"#job={job['id']}")
    visitor.page.wait_for_selector("#shown .note")
    times = {}
    for gesture, tool in _TOOLS.items():
        if gesture == "paint" and "grid" not in map:
            continue
        visitor.press("Show the whole map")
        visitor.press(tool)
        visitor.page.wait_for_timeout(1000)
        times[gesture] = visitor.page.evaluate(_FRAMES, gesture)
    if visitor.errors:
        sys.exit("\n".join(visitor.errors))
    return times


def main() -> None:
    if not chromium_path():
        sys.exit(MISSING)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), workers=1) as server,
        running_chromium() as browser,
    ):
        server.ready()
        print(f"{'mean ms a frame':<16}", *(f"{gesture:>6}" for gesture in _TOOLS))
        for name, generate in _MAPS.items():
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                times = _frame_times(Visitor(page, f"{server.url}/"), server, generate())
            print(f"{name:<16}", *(f"{statistics.mean(frames):6.1f}" for frames in times.values()))


if __name__ == "__main__":
    main()
