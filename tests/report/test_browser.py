import re

from tests.browser import opened
from tests.report.pages import NASTY

_MARKS = ".point, .js-line, .js-fill, .hm image"


def visit(tab, built, path):
    """Open a page from its file, and check that all its charts are drawn without complaint."""
    tab.page.goto((built.out / path).as_uri())
    tab.page.wait_for_function("!document.querySelector('.chart:not([data-drawn])')")
    marks = tab.page.eval_on_selector_all(
        ".chart", "(charts, marks) => charts.map(c => c.querySelectorAll(marks).length)", _MARKS
    )
    assert marks and all(marks)
    assert tab.errors == []
    assert tab.requests == []
    return len(marks)


def test_the_fleet_page_draws_sorts_filters_and_leads_to_a_plant(tab, default_report):
    assert visit(tab, default_report, "scenarios/study_2010.html") >= 5
    tab.page.locator("#uprates summary").first.click()
    ranking = tab.page.locator("#uprates table").first
    ranking.scroll_into_view_if_needed()

    def column(number):
        return ranking.locator(f"td:nth-child({number})").all_text_contents()

    def npv():
        cells = ranking.locator("td:nth-child(5)").all()
        return [float(cell.get_attribute("data-sort")) for cell in cells]

    by_rank = npv()
    assert by_rank != sorted(by_rank, reverse=True)
    ranking.get_by_role("button", name="Best NPV").click()
    assert npv() == sorted(by_rank, reverse=True)
    ranking.get_by_role("button", name="Best NPV").press("Enter")
    assert npv() == sorted(by_rank)
    ranking.get_by_role("button", name="Plant").click()
    assert column(1)[:2] == ["Alcova", "Anderson Ranch"]

    tab.page.locator("#plants .filter").fill("AZ canyon")
    left = tab.page.locator("#plants table").first.locator("tbody tr:not([hidden]) td:first-child")
    assert left.all_text_contents() == ["Glen Canyon"]

    dot = tab.page.locator("#map .trace").last.locator(".point").first
    dot.scroll_into_view_if_needed()
    dot.hover(force=True)
    tab.page.locator("#map .hovertext").wait_for()
    dot.click(force=True)
    tab.page.wait_for_url("**/scenarios/study_2010/plants/*.html")


def test_a_simulated_plants_page_draws(tab, eventful_report):
    assert visit(tab, eventful_report, "plants/canyon_ferry.html") >= 8


def test_a_business_case_prints_on_two_pages(tab, utility_report):
    assert visit(tab, utility_report, "projects/p02.html") == 2
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type\s*/Page\b", tab.page.pdf(format=paper))) == 2


def test_users_text_is_shown_as_typed_and_fits_a_phone(chromium, eventful_report):
    with opened(chromium, width=375) as tab:
        for path in ("index.html", "plants/mill_creek.html", "studies/salmon_river.html"):
            visit(tab, eventful_report, path)
            assert tab.page.locator("img, .chart a").count() == 0
            assert tab.page.evaluate("document.documentElement.scrollWidth") == 375
        assert tab.page.locator("h1").inner_text() == NASTY
        labels = tab.page.locator(".ytick text").all_text_contents()
        assert any("</script>" in label for label in labels)
