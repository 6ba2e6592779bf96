"""The lecturer and the students, each in a browser of their own."""

import csv

from playwright.sync_api import expect

from tests.browser.visitor import PHONE, PROJECTOR, Visitor
from tests.serving import PATIENCE

expect.set_options(timeout=1000 * PATIENCE / 4)


class Lecturer(Visitor):
    def __init__(self, context, url):
        super().__init__(context.new_page(), url)
        self.page.set_viewport_size(PROJECTOR)
        self.press("Start a class")
        self.page.wait_for_selector("#class-invitation img")
        self.code = self.page.inner_text("[data-class-code]")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).filter(visible=True).first.click()

    def in_panel(self, name):
        if not self.page.is_visible("#class"):
            self.page.click("[data-class-code]")
        self.page.locator("#class").get_by_role("button", name=name, exact=True).click()

    def under_more(self, name):
        self.press("More")
        self.press(name)

    def counts(self, text):
        expect(self.page.locator("#class-answered")).to_contain_text(text)

    def saved(self):
        """The rows of the answers' file, without its header."""
        with self.page.expect_download() as download:
            self.under_more("Save the answers as CSV")
        return list(csv.reader(download.value.path().read_text(encoding="utf-8-sig").splitlines()))[1:]


class Student(Visitor):
    def __init__(self, context, url):
        page = context.new_page()
        page.set_viewport_size(PHONE)
        super().__init__(page, url)

    def sees(self, key, text):
        expect(self.page.locator(f"#box-{key}")).to_have_value(text)

    def reads(self, text):
        expect(self.page.locator("body")).to_contain_text(text, use_inner_text=True)

    def send(self, guess):
        self.page.fill("#guess", guess)
        self.page.press("#guess", "Enter")

    def is_counted(self, guess):
        self.reads(f"Your guess: {guess}")
        self.reads("Your answer counts")

    def guess(self, guess):
        self.send(guess)
        self.is_counted(guess)
