"""Every link in the README and the docs leads somewhere."""

import re
from urllib.parse import unquote

from tests.bindings.toolchain import PROJECT
from tests.docs.test_snippets import FENCE

README = PROJECT / "README.md"
PAGES = sorted(PROJECT.glob("docs/*.md"))


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link within the project."""
    for target in re.findall(r"\]\((?!https?:)([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = unquote(target).partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_has_its_file_and_its_heading():
    headings = {page: anchors(page) for page in [README, *PAGES]}
    assert not [
        f"{page.name}: {file}#{anchor}"
        for page in headings
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in headings[file])
    ]


def test_the_readme_leads_to_every_page():
    assert set(PAGES) <= {file for file, _ in links(README)}
