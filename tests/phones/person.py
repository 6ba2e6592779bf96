"""What a person does in Firefox or WebKit, by real presses and keys, and what they see."""

import time

from tests.serving import PATIENCE

ENTER = "\ue007"
"""WebDriver's code for that key."""
FIND = """
const [selector, words] = arguments;
const shown = [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
const found = shown.find((each) => each.textContent.includes(words));
found?.scrollIntoView({ block: "nearest" });
return found?.getBoundingClientRect().toJSON();
"""
PLACE = """
const [name, x, y] = arguments;
const view = globalThis.Ogive?.plots?.viewOf(name);
const box = view?.el.getBoundingClientRect();
return view && [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)];
"""


def eventually(look, is_right=bool):
    """What look() gives, once it is right."""
    deadline = time.monotonic() + PATIENCE / 4
    while not is_right(seen := look()):
        assert time.monotonic() < deadline, f"still {seen!r}"
        time.sleep(0.1)
    return seen


class Person:
    def __init__(self, browser, folder):
        self.browser, self.folder, self.run = browser, folder, browser.run

    def resize(self, width, height):
        """Of the page, without the window's bars."""
        bars = self.run("return outerHeight - innerHeight")
        self.browser.driver.set_window_rect(width=width, height=height + bars)
        eventually(lambda: self.run("return innerWidth"), lambda seen: seen == width)

    def open(self, url):
        self.browser.open(url)
        self.settle()

    def reload(self):
        self.browser.driver.refresh()
        self.settle()

    def settle(self):
        eventually(lambda: self.run("return document.body?.dataset.state"), lambda state: state == "idle")

    def find(self, selector, words=""):
        return eventually(lambda: self.run(FIND, selector, words))

    def stroke(self, places):
        """Down at the first place, and up at the last."""
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y), "duration": 40} for x, y in places)
        actions = [first, {"type": "pointerDown", "button": 0}, *rest, {"type": "pointerUp", "button": 0}]
        kind = self.browser.pointer
        self.browser.perform({"type": "pointer", "id": kind, "parameters": {"pointerType": kind}, "actions": actions})

    def press(self, selector, words=""):
        box = self.find(selector, words)
        self.stroke([(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)])

    def type(self, selector, text):
        self.press(selector)
        eventually(lambda: self.run("return document.activeElement.matches(arguments[0])", selector))
        actions = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        self.browser.perform({"type": "key", "id": "keys", "actions": actions})

    def drag(self, key, to):
        """A slider's knob, to that share of its length. Gives the number of values that it passed."""
        box = self.find(f"#slider-{key}")
        start = self.run(
            """const slider = document.getElementById(arguments[0]);
            window.passed = 0;
            slider.addEventListener("input", () => window.passed++);
            return (slider.value - slider.min) / (slider.max - slider.min);""",
            f"slider-{key}",
        )
        shares = [start + (to - start) * step / 8 for step in range(9)]
        self.stroke([(box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2) for share in shares])
        self.settle()
        return self.run("return window.passed")

    def box(self, key):
        return self.run("return document.getElementById(arguments[0])?.value", f"box-{key}")

    def sees(self, key, text):
        eventually(lambda: self.box(key), lambda seen: seen == text)

    def reads(self, text):
        eventually(lambda: self.run("return document.body?.innerText ?? ''"), lambda seen: text in seen)

    def sees_curve(self, plot, x, y):
        """The screen itself has a strong colour at that point of the plot, as neither the paper nor the grid has."""

        def strongest():
            across, down = map(round, eventually(lambda: self.run(PLACE, plot, x, y)))
            screen = self.browser.screenshot().convert("RGB")
            near = [screen.getpixel((across + i, down + j)) for i in range(-2, 3) for j in range(-2, 3)]
            return max(max(colour) - min(colour) for colour in near)

        self.run("scrollTo(0, 0)")
        self.settle()
        eventually(strongest, lambda strength: strength > 100)

    def fits(self, name):
        """The page is no wider than the window. Leaves a screenshot."""
        self.browser.screenshot().save(self.folder / f"{name}.png")
        assert self.run("const page = document.documentElement; return page.scrollWidth - page.clientWidth") == 0

    def errors(self):
        """Since the last call."""
        return self.run(
            "const text = sessionStorage.errors; delete sessionStorage.errors; return text ?? ''"
        ).splitlines()
