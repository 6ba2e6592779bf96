"""What each picture shows. A scene takes a browser's context and the server's own URL, and gives its frames."""

import asyncio
import io
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from PIL import Image, ImageOps

from benchmarks.class_client import ClassClient
from explorer.page.component import view_of
from explorer.serving.server import PAGES
from tests.browser.visitor import PROJECTOR, Visitor
from tests.classroom.people import Lecturer, Student

PUBLIC = "ogive.example.org"
"""The name by which the browser knows the server, so that no picture shows this computer's address."""
SITE = f"http://{PUBLIC}"
STUDENTS = 40

QUERIES = {
    "explore": "dist=noncentral_t&df=10&nc=2&x=4&samples=10000",
    "map": "dist=binomial&relation=binomial-poisson-limit&knob=50",
    "multivariate": "rho=0.8&given=1",
    "dice": "dice=5&sides=6&rolls=1000",
    "birthday": "people=23&days=365&rooms=1000",
    "sums": "dist=exponential&size=5",
    "monte_carlo": "dist=gamma&tab=reject&tries=500",
    "limits": "observed=5&background=3&level=0.9",
    "fit": "data=federalist&dist=negative_binomial",
    "tables": "table=normal_cdf&digits=4",
}
"""A page that is not named here is shown as it opens."""


def shot(visitor):
    visitor.settle()
    # For transitions, and for the plots to be painted.
    visitor.page.wait_for_timeout(600)
    assert visitor.complaints == []
    return Image.open(io.BytesIO(visitor.page.screenshot(animations="disabled"))).convert("RGB")


def page(view, context, url):
    return [shot(Visitor(context.new_page(), f"{SITE}{view.route}?{QUERIES.get(view.name, '')}"))]


def sliding(context, url):
    visitor = Visitor(context.new_page(), f"{SITE}/?dist=gamma&shape=2&x=8&view=0:20&present=1")
    frames = []
    for shape in (2, 2.5, 3, 4, 5, 6, 7, 8):
        visitor.type("shape", str(shape))
        visitor.page.evaluate("document.activeElement.blur()")
        frames.append(shot(visitor).resize((820, 461), Image.Resampling.LANCZOS))
    return frames + frames[-2:0:-1]


def class_start(context, url):
    return [shot(Lecturer(context, f"{SITE}/sums?dist=normal&size=10"))]


async def draw_samples(url, code):
    for number in range(STUDENTS - 1):
        student = await ClassClient.join(url, code, token=f"{number:032x}")
        await student.until(lambda state=student.state: state.get("round"))
        await student.answer(press="1")
        student.close()


def class_samples(context, url):
    lecturer = Lecturer(context, f"{SITE}/sums?dist=normal&size=10&present=1")
    lecturer.in_panel("One sample each")
    lecturer.counts("0 of 0")
    # Playwright holds an event loop on this thread.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, draw_samples(url, lecturer.code)).result()
    with context.browser.new_context() as phone:
        phone.add_init_script("crypto.getRandomValues = (bytes) => bytes.fill(1)")
        student = Student(phone, f"{SITE}/join?code={lecturer.code}")
        student.page.set_viewport_size({"width": 390, "height": PROJECTOR["height"]})
        student.page.get_by_role("button", name="Draw my sample").click()
        student.reads("Your answer counts")
        lecturer.counts(f"{STUDENTS} of {STUDENTS}")
        return [side_by_side(shot(lecturer), shot(student))]


def side_by_side(*screens, gap=24):
    left, right = (ImageOps.expand(screen, 4, "#39424e") for screen in screens)
    both = Image.new("RGB", (left.width + gap + right.width, left.height), "white")
    both.paste(left)
    both.paste(right, (left.width + gap, 0))
    return both


SCENES = {
    **{view.name.replace("_", "-"): partial(page, view) for view in map(view_of, PAGES.values())},
    "sliding": sliding,
    "class-start": class_start,
    "class-samples": class_samples,
}
