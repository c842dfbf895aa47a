"""The catalogues translate every text of the source, with its placeholders."""

import pytest
from babel.messages import Catalog

from schemas.language import catalogue
from scripts.update_catalogues import TRANSLATED, extracted, problems


@pytest.fixture(scope="module")
def source():
    return extracted()


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_text_is_missing_or_has_other_placeholders(source, language):
    """To mend it, run scripts/update_catalogues.py and fill in the empty and fuzzy entries."""
    assert list(problems(source, catalogue(language))) == []


@pytest.mark.parametrize(
    ("translation", "flags", "fault"),
    [
        ("", (), "missing"),
        ("Il est de {rate:.2%}.", ["fuzzy"], "missing"),
        ("Il est de {taux:.2%}.", (), "placeholders"),
        ("Il est de {rate}.", (), "placeholders"),
        ("Il est de {rate:.2%.", (), "placeholders"),
    ],
)
def test_a_faulty_entry_is_found(translation, flags, fault):
    source, french = Catalog(), Catalog("fr")
    source.add("It is {rate:.2%}.")
    french.add("It is {rate:.2%}.", translation, flags=flags)
    assert list(problems(source, french)) == [f"{fault}: |It is {{rate:.2%}}."]
