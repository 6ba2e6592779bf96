"""What a person does on a page, and what they see."""

import re
from urllib.parse import parse_qsl, urlsplit

from tests.engine.cases import close

PROJECTOR = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 800}

PLOT = """name => {
  const view = Ogive.plots.viewOf(name);
  return [view.model, view];
}"""


def shown(expected):
    """Equal to six significant digits."""
    return close(float(expected), 5.1e-6)


def as_copied(text):
    """The page shows a true minus, and a copy has the hyphen that `float` reads."""
    return re.sub("−(?=[0-9∞])", "-", text)


class Visitor:
    def __init__(self, page, url):
        self.page, self.complaints, self.requests = page, [], []
        page.set_default_timeout(20_000)
        page.on("console", lambda message: message.type == "error" and self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("request", lambda request: self.requests.append(request.url))
        page.goto(url)
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body[data-state=idle]")
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 10)))")

    def type(self, key, text):
        self.page.fill(f"#box-{key}", text)
        self.page.press(f"#box-{key}", "Enter")
        self.settle()

    def click(self, role, name):
        self.page.get_by_role(role, name=name, exact=True).click()
        self.settle()

    def pick(self, name):
        picker = self.page.get_by_role("combobox", name="Distribution")
        picker.fill(name)
        picker.press("Enter")
        self.settle()

    def box(self, key):
        return self.page.input_value(f"#box-{key}")

    def table(self, name):
        """Each row's cells, by its label."""
        rows = self.page.eval_on_selector_all(
            f"#{name} tr", "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
        )
        return {as_copied(label): [*map(as_copied, cells)] for label, *cells in rows}

    def url(self):
        """After many changes in a row it is written with a delay."""
        self.page.wait_for_function("Display.isWritten()")
        return self.page.evaluate("location.href")

    def link(self):
        return dict(parse_qsl(urlsplit(self.url()).query))

    def on_plot(self, name, expression):
        """Evaluate JavaScript in which `model` and `view` are that plot's."""
        return self.page.evaluate(f"name => {{ const [model, view] = ({PLOT})(name); return {expression}; }}", name)

    def ranges(self):
        return self.on_plot("density", "[model.x_range.start, model.x_range.end, model.y_range.end]")

    def point_at(self, plot):
        """That fetches its tooltip's numbers."""
        self.page.mouse.move(0, 0)
        self.page.hover(f"[data-plot={plot}]")
        self.settle()

    def curve(self):
        """The density's points, as the browser has them."""
        self.point_at("density")
        data = self.on_plot("density", "model.renderers.at(-1).data_source.data")
        return [list(data[key].values()) if isinstance(data[key], dict) else data[key] for key in ("x", "y")]

    def pixel(self, x, y=None, plot="density"):
        """Where a point of a plot lies on the screen. Without a y, half-way up."""
        offsets = f"view.frame.x_scale.compute({x}), view.frame.y_scale.compute({y or 0})"
        box, across, down = self.on_plot(plot, f"[view.el.getBoundingClientRect().toJSON(), {offsets}]")
        return box["x"] + across, box["y"] + (box["height"] / 2 if y is None else down)

    def text(self, name):
        return as_copied(self.page.inner_text(f"#{name}"))

    def slider_pixel(self, key, share):
        box = self.page.locator(f"#slider-{key}").bounding_box()
        return box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2
