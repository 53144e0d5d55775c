"""How long a planner waits in ``qaptain app``. It needs the test extra and Chromium.

python benchmarks/app.py
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

RUNS, FACILITIES = 3, 300
# From each event of the pointer to the frame after it has been handled.
TIME_ANSWERS = """() => {
  window.waits = {pointermove: [], pointerup: []};
  for (const name in waits) addEventListener(name, () => {
    const began = performance.now();
    requestAnimationFrame(() => setTimeout(() => waits[name].push(performance.now() - began)));
  }, true);
}"""


def write_flows(path, count, seed):
    rng = np.random.default_rng(seed)
    pairs = [(i, j) for i in range(count) for j in rng.choice(count, 3, replace=False) if i != j]
    rows = (f"M{i},M{j},{rng.integers(1, 50)}\n" for i, j in pairs)
    path.write_text("from,to,trips\n" + "".join(rows))


def first_layout(page):
    """Return the seconds from Solve to a cost, and to a picture, in a process that has searched."""
    page.select_option("#seconds", "60")
    for _ in range(2):
        began = time.perf_counter()
        page.click("#solve")
        page.wait_for_function("() => /Best/.test(phase.textContent) && phase.checkVisibility()")
        cost = time.perf_counter() - began
        page.wait_for_function("() => live.checkVisibility()")
        picture = time.perf_counter() - began
        page.click("#stop")
        page.wait_for_selector("#move")
    return cost, picture


def drags(page):
    """Return the median milliseconds that a move of the pointer takes, and a drop."""
    frame = page.frames[1]
    buttons = frame.locator("#what-if .board .facility")
    buttons.first.wait_for()
    frame.evaluate(TIME_ANSWERS)
    for k in range(0, 12, 2):
        buttons.nth(k).drag_to(buttons.nth(k + 1), steps=5)
        page.wait_for_timeout(400)
    return [statistics.median(waits) for waits in frame.evaluate("waits").values()]


def run(browser, count, grid, seed):
    with tempfile.TemporaryDirectory() as folder:
        write_flows(Path(folder, "flow.csv"), count, seed)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.set_default_timeout(120_000)
        command = [sys.executable, "-m", "qaptain", "app", "--no-browser", "flow.csv"]
        began = time.perf_counter()
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, cwd=folder, text=True, **pipes) as app:
            try:
                page.goto(app.stdout.readline().strip())
                page.wait_for_selector(".file")
                up = time.perf_counter() - began
                page.click("nav >> text=Building")
                page.fill("[name=grid]", grid)
                page.keyboard.press("Tab")
                page.wait_for_selector("#status:has-text('Ready')")
                return up, *first_layout(page), *drags(page)
            finally:
                page.close()
                app.terminate()


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        print("| facilities | page, s | first cost, s | first picture, s | drag, ms | drop, ms |")
        for count, grid in (30, "5x6"), (FACILITIES, "15x20"):
            runs = [run(chromium, count, grid, seed) for seed in range(RUNS)]
            print(f"| {count} |", " | ".join(f"{x:.2f}" for x in np.median(runs, axis=0)), "|")
