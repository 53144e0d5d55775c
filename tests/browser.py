"""Fixtures that open a page in Chromium."""

import math
import os
import shutil

import pypdfium2 as pdfium
import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM or "chromium", args=quiet)


@pytest.fixture
def browse(browser, tmp_path):
    """Open a result's page offline. Any error, dialog or request fails the test."""
    faults, pages = [], []

    def open_page(result, width=1200, ready="#layout svg", **options):
        result.save(tmp_path / "plan.html")
        page = browser.new_page(offline=True, viewport={"width": width, "height": 900}, **options)
        pages.append(page)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.on(
            "request",
            lambda sent: (
                sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent.url)
            ),
        )
        page.goto((tmp_path / "plan.html").as_uri())
        page.wait_for_selector(ready)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


# All that a page says of the layout that it shows.
TEXTS = """() => {
  const all = (selector, part = document) => [...part.querySelectorAll(selector)];
  const texts = (selector, part) => all(selector, part).map((x) => x.textContent);
  const rows = (part) => all("tbody tr", part).map((row) => texts("td", row));
  return {
    ...Object.fromEntries(all(".keyed").map((x) => [x.id, rows(x)])),
    ledger: texts("#ledger dt, #ledger dd"),
    costs: texts("#costs dt + dd"),
    door: all(".door :is(li, h3)").map((x) => [x.textContent, x.getAttribute("style")]),
    broken: texts("#broken"),
  };
}"""


def printed(page):
    """Return the text of each sheet, and the size of the smallest letter in points."""
    texts, sizes, matrix = [], [], pdfium.raw.FS_MATRIX()
    for sheet in pdfium.PdfDocument(page.pdf(format="A4")):
        letters = sheet.get_textpage()
        # PDFium writes a hyphen at the end of a line as character 2.
        texts.append(letters.get_text_bounded().replace("\r", "").replace("\x02", "-"))
        for k in range(letters.count_chars()):
            if chr(pdfium.raw.FPDFText_GetUnicode(letters, k)).strip():
                pdfium.raw.FPDFText_GetMatrix(letters, k, matrix)
                size = pdfium.raw.FPDFText_GetFontSize(letters, k)
                sizes.append(size * math.hypot(matrix.a, matrix.b))
    return texts, min(sizes)
