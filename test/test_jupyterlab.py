"""One sitting in real JupyterLab, driven through headless Chromium as a user would drive it."""

import json
import os
import re
import secrets
import subprocess
import sys

import pytest
from harness import PATIENCE, command, wait_until
from playwright.sync_api import expect, sync_playwright

# Without these Chromium contacts its maker's servers.
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "codemirror-extension/plugin": {"defaultConfig": {"autoClosingBrackets": False}},
    "docmanager-extension/plugin": {"renameUntitledFileOnSave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # cells out of view stay in the page
}


@pytest.fixture
def lab_url(kernelspec, tmp_path):
    command("chromium", "chromium-browser", "google-chrome")
    for name, values in SETTINGS.items():
        path = tmp_path / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    (tmp_path / "work").mkdir()
    token = secrets.token_hex()
    env = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_RUNTIME_DIR": str(tmp_path / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(tmp_path / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "workspaces"),
    }
    argv = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    argv += ["--LabApp.extension_manager=readonly", "--LabApp.news_url=None"]
    with subprocess.Popen(argv, cwd=tmp_path / "work", env=env) as server:
        try:
            opening = tmp_path / "runtime" / f"jpserver-{server.pid}-open.html"  # written once it listens
            wait_until(lambda: server.poll() is not None or opening.exists())
            info = json.loads((tmp_path / "runtime" / f"jpserver-{server.pid}.json").read_text())
            yield f"{info['url']}lab?token={token}"
        finally:
            server.terminate()


@pytest.fixture
def page(lab_url, tmp_path):
    chromium = command("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1200, "height": 1400})
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(lab_url)
        yield page
        page.screenshot(path=tmp_path / "last.png")  # shows where a failed test stood
        browser.close()


class Notebook:
    def __init__(self, page):
        self.page = page
        self.cells = page.locator(".jp-Notebook .jp-CodeCell")
        self.status_bar = page.locator("#jp-main-statusbar")

    def type(self, code):
        """Replace the text of the last cell, and return that cell."""
        cell = self.cells.nth(self.cells.count() - 1)
        cell.locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(code)
        return cell

    def run(self, code):
        expect(self.status_bar).to_contain_text("Go (gmc) | Idle")
        count = self.cells.count()
        cell = self.type(code)
        self.page.keyboard.press("Shift+Enter")
        expect(self.cells).to_have_count(count + 1)
        return cell

    def press(self, command):
        self.page.locator(f'.jp-NotebookPanel-toolbar [data-command="{command}"]').click()

    def save(self, path, containing):
        self.press("docmanager:save")
        wait_until(lambda: path.exists() and containing in path.read_text())


def output(cell):
    return cell.locator(".jp-OutputArea")


def colour(token):
    return token.evaluate("element => getComputedStyle(element).color")


OBJECTIVE = "func bowl(x []float64) float64 { return (x[0]-1)*(x[0]-1) + (x[1]+2)*(x[1]+2) + 12345 }"
SEARCH = "res, err := gmc.Minimize(bowl, gmc.Options{Bounds: gmc.Box(2, -5, 5), Runs: 3})\nres"
ENDLESS = """func slow(x []float64) float64 { time.Sleep(time.Millisecond); return bowl(x) }
gmc.Minimize(slow, gmc.Options{Bounds: gmc.Box(2, -5, 5), MaxEvals: 1e9})"""


def test_a_sitting_in_jupyterlab(page, tmp_path):
    page.locator('.jp-LauncherCard[data-category="Notebook"]', has_text="gmc").click()
    notebook = Notebook(page)

    definition = notebook.run(OBJECTIVE)
    # "func" is a keyword in Go alone of the languages that Lab might have fallen back on.
    keyword = definition.locator(".cm-line span", has_text=re.compile("^func$"))
    assert colour(keyword) == colour(definition.locator(".cm-line span", has_text=re.compile("^return$")))
    assert colour(keyword) != colour(definition.locator(".cm-line"))
    expect(output(notebook.run(SEARCH)).locator("table").first).to_be_visible()
    expect(output(notebook.run('fmt.Printf("%.2f", res.X)'))).to_have_text("[1.00 -2.00]")

    cell = notebook.type("gmc.Mini")
    page.keyboard.press("Tab")
    page.locator(".jp-Completer-item", has_text=re.compile(r"Minimize(?!Context)")).click()
    expect(cell.locator(".cm-content")).to_have_text("gmc.Minimize")
    page.keyboard.press("Shift+Tab")
    expect(page.locator(".jp-Tooltip")).to_contain_text("func(x []float64) float64")
    page.keyboard.press("Escape")

    figure = output(notebook.run("plot.Convergence(res)")).locator("img, svg").first
    expect(figure).to_be_visible()
    assert figure.bounding_box()["width"] > 200

    search = output(notebook.run(ENDLESS))
    expect(search.locator(".gmc-progress")).to_be_visible()
    expect(search).not_to_have_text(search.text_content())
    notebook.press("notebook:interrupt-kernel")
    expect(search).to_contain_text("interrupted", ignore_case=True)
    expect(search).to_contain_text("1234")
    expect(search.locator(".gmc-progress")).to_have_count(0)

    ticking = notebook.run('ticks := 0\nfor { ticks++; fmt.Print("·"); time.Sleep(100 * time.Millisecond) }')
    expect(output(ticking)).to_contain_text("··")
    notebook.save(tmp_path / "work" / "Untitled.ipynb", containing="ticks")
    assert "gmc-progress" not in (tmp_path / "work" / "Untitled.ipynb").read_text()
    page.on("dialog", lambda dialog: dialog.accept())  # "Leave this page?"
    page.reload()
    expect(output(notebook.cells.nth(2))).to_have_text("[1.00 -2.00]")
    expect(notebook.status_bar).to_contain_text(re.compile(r"Go \(gmc\) \| (Busy|Idle|Unknown)"))
    notebook.press("notebook:interrupt-kernel")
    expect(output(notebook.run('fmt.Printf("%v %.0f", ticks > 1, res.F)'))).to_have_text("true 12345")

    notebook.press("notebook:restart-kernel")
    with page.expect_response(re.compile("/restart")):
        page.locator(".jp-Dialog .jp-mod-accept").click()
    restarted = notebook.run("ticks")
    expect(output(restarted)).to_contain_text("undefined: ticks")
    expect(restarted.locator(".jp-InputPrompt")).to_have_text("[1]:")
