"""Someone at the page: what they can do with the map, and what they can see."""

import re

from playwright.sync_api import expect

from tests.service.calls import solved

# The light theme's.
OPEN, MUTED, DANGER = (255, 255, 255), (88, 99, 115), (192, 39, 29)
TIES = [(0, 114, 178), (230, 159, 0)]

# Two short ways through congestion, and a long one around it.
TOWN = {
    "grid": [
        "..R..",
        "S###G",
        "..R..",
        ".###.",
        ".....",
    ]
}

_COLOURS = """async ([left, top, side]) => {
    await new Promise(requestAnimationFrame);
    const canvas = document.querySelector("#map");
    const copy = new OffscreenCanvas(side, side).getContext("2d");
    copy.drawImage(canvas, -left, -top);
    return [...new Set(new Uint32Array(copy.getImageData(0, 0, side, side).data.buffer))];
}"""

_DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""

_ON_ROADS = """async position => {
    const [{ state }, { centreOf, fitted }] = await Promise.all(
        ["state", "map/camera"].map(name => import(`./static/js/${name}.js`)),
    );
    const { left, top, width, height } = document.querySelector("#map").getBoundingClientRect();
    const [x, y] = centreOf(fitted(state.draft.map, width, height), state.draft.map.project(position));
    return [left + x, top + y];
}"""


class Visitor:
    def __init__(self, page, url):
        self.page, self.url, self.errors = page, url, []
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))

    def open(self, path=""):
        self.page.goto(self.url + path)
        return self.page

    def open_job(self, api, **request):
        job = solved(api, **request)
        self.open(f"#job={job['id']}")
        expect(self.page.locator(".verdict")).to_be_visible()
        self.wait()
        return job

    def wait(self):
        expect(self.page.locator("[aria-busy=true]")).to_have_count(0)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text)

    def sees_answer(self, headline, spread=""):
        expect(self.page.locator(".headline")).to_have_text(headline)
        self.sees(".spread", spread)
        expect(self.page.locator("#answer")).not_to_have_class("stale")
        self.wait()

    def was_refused(self, status):
        """Browsers log each refused request as an error, so a test that provokes one owns up to it."""
        refusals = [error for error in self.errors if f"status of {status}" in error]
        assert refusals
        self.errors = [error for error in self.errors if error not in refusals]

    def rows(self, selector="#points tr"):
        return [row.split() for row in self.page.locator(selector).all_inner_texts()]

    def copied(self, button):
        self.press(button)
        self.sees("#notice", "is copied")
        self.press("Dismiss")
        return self.page.evaluate("navigator.clipboard.readText()")

    def place(self, cell):
        """Where a cell's middle is in the window, while the whole map is shown."""
        box, scale, left, top = self._camera()
        return box["x"] + left + (cell[0] + 0.5) * scale, box["y"] + top + (cell[1] + 0.5) * scale

    def on_roads(self, position):
        """Where a position on a road map is in the window, while the whole map is shown."""
        return self.page.evaluate(_ON_ROADS, position)

    def drop(self, name, text):
        self.page.evaluate(_DROP, [name, text])

    def click(self, cell):
        self.page.mouse.click(*self.place(cell))

    def hover(self, cell):
        self.page.mouse.move(*self.place(cell))

    def drag(self, first, last):
        self.hover(first)
        self.page.mouse.down()
        self.hover(last)
        self.page.mouse.up()

    def colours(self, cell):
        """The colours drawn on a cell, its edges apart."""
        _, scale, left, top = self._camera()
        square = [round(left + cell[0] * scale) + 3, round(top + cell[1] * scale) + 3, round(scale) - 6]
        return self._colours(square)

    def colours_around(self, place):
        """The colours drawn within a few pixels of a place in the window."""
        box = self.page.locator("#map").bounding_box()
        return self._colours([round(place[0] - box["x"]) - 5, round(place[1] - box["y"]) - 5, 11])

    def _colours(self, square):
        return {tuple(pixel.to_bytes(4, "little")[:3]) for pixel in self.page.evaluate(_COLOURS, square)}

    def _camera(self):
        width, height = map(int, re.findall(r"\d+", self.page.inner_text("#map-size"))[:2])
        box = self.page.locator("#map").bounding_box()
        scale = min((box["width"] - 32) / width, (box["height"] - 32) / height, 96)
        return box, scale, (box["width"] - width * scale) / 2, (box["height"] - height * scale) / 2
