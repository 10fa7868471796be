"""Frame times of the web page while its map is zoomed, panned and painted: `python -m benchmarks.page`."""

import statistics
import sys
import tempfile
from pathlib import Path

from manyways.maps import generate_map
from tests.service.calls import solved
from tests.service.servers import Server
from tests.service.web.chromium import MISSING, chromium_path, running_chromium
from tests.service.web.visitor import Visitor

_SIDES = (40, 1024)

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


def _frame_times(visitor: Visitor, server: Server, side: int) -> dict[str, list[float]]:
    job = solved(server.client, map=generate_map("congestion", side, seed=1).to_dict(), max_routes=200)
    visitor.open(f"#job={job['id']}")
    visitor.page.wait_for_selector("#shown .note")
    times = {}
    for gesture, tool in (("zoom", "Close"), ("pan", "Close"), ("paint", "Erase")):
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
        pages = [browser.new_page(viewport={"width": 1440, "height": 900}) for _ in _SIDES]
        small, large = (
            _frame_times(Visitor(page, f"{server.url}/"), server, side)
            for page, side in zip(pages, _SIDES, strict=True)
        )
    print(f"mean ms a frame  {_SIDES[0]:>6} {_SIDES[1]:>6}  ratio")
    for gesture in small:
        one, other = statistics.mean(small[gesture]), statistics.mean(large[gesture])
        print(f"{gesture:<16} {one:6.1f} {other:6.1f} {other / one:6.2f}")


if __name__ == "__main__":
    main()
