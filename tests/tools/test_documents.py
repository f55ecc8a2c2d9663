"""The manual's pages, against the files that they name."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *(ROOT / "doc").glob("*.md"), *ROOT.glob("doc/tutorial/*/README.md")]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_each_link_leads_somewhere(page):
    for link in re.findall(r"\]\(([^):]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_gallery_shows_every_case():
    shown = re.findall(r"quickstart (prm/\S+\.prm)",
                       (ROOT / "doc/gallery.md").read_text(encoding="utf-8"))
    assert set(shown) == {str(path.relative_to(ROOT)) for path in ROOT.glob("prm/**/*.prm")}
