import os
import shutil

import pytest


@pytest.fixture
def page():
    """A page in a headless Chromium that can reach nothing but files."""
    path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if path is None:
        (pytest.fail if os.environ.get("FFP_NEEDS_BROWSER") else pytest.skip)(
            "no Chromium is installed"
        )
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        yield browser.new_context(offline=True).new_page()
        browser.close()
