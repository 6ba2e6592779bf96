"""A page outlives its server, and waits for a seat at a full one."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.visitor import Visitor
from tests.serving import served


def test_pages_come_back_after_a_restart_with_their_state_and_their_data(browser):
    with browser.new_page() as explore_page, browser.new_page() as fit_page:
        with served() as url:
            explore, fit = Visitor(explore_page, f"{url}?present=1&theme=dark"), Visitor(fit_page, f"{url}fit")
            explore.type("mu", "3")
            # More than local storage would hold.
            table = b"a;b\n" + b"1,000000000000;10,000000000000\n3,000000000000;30,000000000000\n" * 100_000
            fit_page.set_input_files("#file", {"name": "mine.csv", "mimeType": "text/csv", "buffer": table})
            expect(fit_page.locator("#read")).to_contain_text("mine.csv", timeout=60_000)
            fit_page.select_option("#menu-column", "2")
            fit.pick("normal")
            expect(fit_page.locator("#estimates")).to_contain_text("20", timeout=60_000)
            fit_page.set_input_files("#file", {"name": "no.csv", "mimeType": "text/csv", "buffer": b"words only"})
            expect(fit_page.locator("#refusal")).to_contain_text("no.csv")
            fit_page.wait_for_url("**column=2*")
        for page in (explore_page, fit_page):
            expect(page.locator("#status")).to_contain_text("Reconnecting")
        with served("--port", str(urlsplit(url).port)):
            explore.settle()
            explore.type("sigma", "2")
            assert [explore.table("moments")[row][0] for row in ("Mean", "Variance")] == ["3", "4"]
            assert explore.link().items() >= {"present": "1", "theme": "dark"}.items()
            fit.settle()
            expect(fit_page.locator("#estimates")).to_be_visible(timeout=60_000)
            assert [float(cells[0]) for cells in fit.table("estimates").values()] == [20, 10]


def test_a_page_whose_first_connection_fails_tries_again(browser, server):
    with browser.new_page() as page:
        sockets = []

        def fail_once(socket):
            sockets.append(socket)
            socket.close() if len(sockets) == 1 else socket.connect_to_server()

        page.route_web_socket("**/ws*", fail_once)
        visitor = Visitor(page, f"{server}birthday?people=30")
        assert (len(sockets), visitor.box("people")) == (2, "30")


def test_a_newcomer_waits_for_a_seat_while_the_visitor_goes_from_page_to_page(browser):
    with served("--max-visitors", "1") as url, browser.new_page() as first, browser.new_page() as second:
        visitor = Visitor(first, f"{url}tables")
        second.clock.install()
        assert second.goto(f"{url}birthday?people=30").status == 503
        expect(second.get_by_role("heading")).to_have_text("Sorry, every seat is taken")
        visitor.click("link", "Dice")
        expect(first).to_have_title("Dice · Ogive")
        visitor.settle()
        first.goto(f"{url}liveness")
        # The server may hear of the closed page only after the next try.
        for _ in range(10):
            with second.expect_navigation() as navigation:
                second.clock.fast_forward(30_000)
            if navigation.value.ok:
                break
        expect(second.locator("#box-people")).to_have_value("30")
