"""Addresses that were once published. test_build.py follows redirects in a browser."""

import re

import yaml

# Add a page here when it is first published, and never remove one.
CHAPTERS = """01-introduction 02-model 03-quasi-continuum 04-periodic-waves 05-conservation-laws
06-whitham-equations 07-reduction 08-dsw-fitting 09-numerical-methods 10-rarefaction-waves
11-validation 12-conclusions 13-exact-modulation-theory 14-every-riemann-problem
15-fit-your-own-equation 16-two-way-lattices 17-scattering 18-backlund-maps 15-scattering 16-phase
17-backlund-maps 18-fit-your-own-equation 19-two-way-lattices 20-whole-shock 21-chain-of-beads"""
NOTEBOOKS = [f"chapters/{name}" for name in CHAPTERS.split()]
NOTEBOOKS += [f"appendices/{name}" for name in ("diagonal", "fine-phase", "commuting-maps")]
APPENDICES = ["differences", "notation", "library", "bibliography"]
PUBLISHED = [
    "index",
    "chapters/epilogue",
    *NOTEBOOKS,
    *(f"appendices/{name}" for name in APPENDICES),
]


def exists(site, address):
    """Say whether an address is a place in the book itself, rather than a redirect."""
    page, _, fragment = address.partition("#")
    path = site / f"{page}.html"
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    return "<article" in text and (not fragment or f'id="{fragment}"' in text)


def test_every_published_address_leads_to_a_page(site):
    for page in PUBLISHED:
        text = (site / f"{page}.html").read_text(encoding="utf-8")
        moved = re.search(r'http-equiv="refresh" content="0; url=(.*?)\.html"', text)
        assert exists((site / page).parent, moved[1]) if moved else exists(site, page), page
        assert (site / f"_sources/{page}.md").exists()
    assert [page for page in NOTEBOOKS if not (site / f"_sources/{page}.ipynb").exists()] == []


def test_every_redirect_leads_somewhere_and_hides_nothing(site, book):
    table = yaml.safe_load((book / "_ext/redirects.yml").read_text(encoding="utf-8"))
    assert [new for new in table.values() if not exists(site, new)] == []
    assert [old for old in table if exists(site, old)] == []
