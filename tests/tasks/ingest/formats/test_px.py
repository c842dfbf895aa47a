import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.errors import InputError
from tasks.ingest.formats.px import read_cube
from tests.cubes import px
from tests.support import refusal

SMALL = px({"Geschlecht": ["Mann", "Frau"], "Jahr": [2023, 2024]}, [1, 2, 3, 44])


def rows(text, encoding="iso-8859-15", language=0):
    return list(read_cube(text.encode(encoding), "c.px").in_each_language())[language].frame.rows()


def test_the_last_dimension_runs_fastest():
    assert rows(SMALL)[1:3] == [("Mann", "2024", "2"), ("Frau", "2023", "3")]


@given(st.lists(st.text("aé€;,=() DATA[]", min_size=1), min_size=1, max_size=4, unique=True))
def test_nothing_inside_quotes_is_syntax(labels):
    text = px({"a;b)=": labels, "Jahr": [2024]}, range(len(labels)))
    text = text.replace("STUB", 'NOTE="x;DATA=1;"\n"more";\nSTUB')
    assert [row[0] for row in rows(text)] == labels


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("iso-8859-15", "iso-8859-15"), ("windows-1252", "cp1252"), ("iso-8859-15", "utf-8")],
)
def test_code_pages(declared, saved):
    text = SMALL.replace("iso-8859-15", declared).replace("Mann", "Männer €")
    assert rows(text, saved)[0][0] == "Männer €"


def test_other_languages_label_the_same_cells():
    french = 'STUB[fr]="Sexe";HEADING[fr]="An";VALUES[fr]("Sexe")="H","F";VALUES[fr]("An")="1","2";'
    text = SMALL.replace("STUB", f'LANGUAGES="de","fr";{french}STUB')
    assert rows(text, language=1)[3] == ("F", "2", "44")


def test_a_dash_is_zero_and_dots_are_missing():
    text = SMALL.replace("1 2 3 44", '"-" "..."\t3,-4')
    assert [row[2] for row in rows(text)] == ["0", "...", "3", "-4"]


@pytest.mark.parametrize("data", ["1 2 3", "1 2 3 4 5"])
def test_the_cell_count_is_checked(data):
    assert "announce 2 × 2 = 4 cells" in refusal(rows, SMALL.replace("1 2 3 44", data))


@given(st.integers(1, SMALL.rindex(";")))
def test_a_cube_cut_anywhere_is_refused(length):
    assert "download it again" in refusal(rows, SMALL[:length])


@given(st.lists(st.tuples(st.integers(0, len(SMALL)), st.text('";=,()[] \n1DATA', max_size=2))))
def test_fuzz_an_edited_cube_is_whole_or_refused(edits):
    text = SMALL
    for place, new in edits[:3]:
        text = text[:place] + new + text[place + 1 :]
    try:
        found = rows(text)
    except InputError:
        return
    assert len({len(row) for row in found}) == 1
    assert [row[-1] for row in found if row[-1] not in f"{text.partition('DATA=')[2]}0"] == []
