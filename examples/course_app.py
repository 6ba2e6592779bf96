"""A small course app with two of Ogive's pages. Run it with: panel serve examples/course_app.py --show"""

import panel as pn

import ogive

pn.extension()

explore = ogive.pages.Explore(dist=ogive.NoncentralT(df=10, nc=2), x=4)
birthday = ogive.pages.Birthday(people=41)


def summary(d: ogive.Distribution) -> str:
    return f"**{d.title}** has the mean {d.mean():.4f} and the median {d.median():.4f}."


def show_the_null(_: object) -> None:
    explore.param.update(dist=ogive.StudentT(df=10), prob=0.025)


null = pn.widgets.Button(label="Show the null hypothesis", on_click=show_the_null)

# The widget and the page follow each other.
class_size = pn.widgets.IntInput.from_param(birthday.param.people, label="Students in this class", start=1, end=500)

pn.Column(
    "# Week 5: tests and coincidences",
    pn.Row(null, pn.bind(summary, explore.param.dist)),
    explore,
    "## Do two of you share a birthday?",
    class_size,
    birthday,
    sizing_mode="stretch_width",
).servable(title="Week 5")
