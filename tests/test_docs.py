import re

import pytest

from own_files import copy_small_deck, write_manual_code
from places import ROOT
from studies.key_reference import reference
from windftc_tools.case.loading import load_case

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*/*.md")])


def test_the_key_reference_is_current():
    assert (ROOT / "docs" / "keys.md").read_text() == reference(), "run 'make docs'"


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    """Name each heading as GitHub does."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """List the file and the anchor of each relative link."""
    found = re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_and_anchor_resolves(page):
    assert [
        (file, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ] == []


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    assert set(ROOT.glob("docs/**/*.*")) - linked == set()


@pytest.mark.parametrize(
    "text",
    [text for page in PAGES for text in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.S)],
)
def test_every_example_is_a_valid_case(text, case_file, tmp_path):
    write_manual_code(tmp_path)
    if deck := re.search(r"turbine: (\S+\.fst)", text):
        copy_small_deck(tmp_path / deck[1])
    assert load_case(str(case_file(text))) != load_case(str(case_file("", "empty.yaml")))
