"""Text files as people save them."""

import unicodedata

import pytest

from crowdcore.errors import InputError
from crowdcore.text import Located, decode, named_file, read_text

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le"]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp932", "euc_jp", "iso2022_jp"])
@pytest.mark.parametrize("label", ["北", "出口A", "A館", "ホーム", "東西線　２番", "No1扉b"])
def test_japanese_survives(encoding, label):
    assert decode(f"name: {label}\r\nseeds: 2\r\n".encode(encoding)) == f"name: {label}\nseeds: 2\n"


@pytest.mark.parametrize(
    "label", ["Süd", "Größe", "entrée", "café", "Ärzte", "6 /m²", "90°", "TÜR", "Jo’s", "estação"]
)
def test_western_european_survives(label):
    assert decode(f"name: {label}\n".encode("cp1252")) == f"name: {label}\n"


def test_a_stray_byte_spoils_no_other_letter():
    assert decode(b"Zo\xeb: " + "Tür, Süd, 北口".encode()) == "Zoë: Tür, Süd, 北口"


def test_every_line_ending_counts_once():
    assert decode(b"a\r\nb\r\r\nc\r\rd\n\x1a") == "a\nb\nc\n\nd\n"


@pytest.mark.parametrize(
    ("contents", "words"),
    [(None, "no such file"), (b"x" * 99, "larger"), (b"\0\0\xd8", "not a text")],
)
def test_what_cannot_be_read_names_its_file(tmp_path, contents, words):
    path = tmp_path / "plan.wkt"
    if contents:
        path.write_bytes(contents)
    with pytest.raises(InputError, match=words) as raised:
        read_text(path, 50)
    assert raised.value.file == path


def test_a_name_may_be_typed_as_on_another_system(tmp_path):
    (tmp_path / "plans").mkdir()
    (tmp_path / "plans" / unicodedata.normalize("NFD", "ビル.wkt")).write_text("found")
    name = Located.at("plans\\ビル.wkt", tmp_path / "study.yaml", 1)
    assert read_text(named_file(name), 50) == "found"
