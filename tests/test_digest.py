"""What changes the digest of code, and what does not."""

import pytest

from crowdcore import digest

LAW = 'from . import other\n\n\ndef law(x):\n    """Doubles."""\n    return [2 * x], []\n'


@pytest.fixture
def digest_of(tmp_path, monkeypatch):
    package = tmp_path / "crowdcore"
    package.mkdir()
    monkeypatch.setattr(digest, "PACKAGE", package)
    monkeypatch.setattr(digest, "cache_folder", lambda name: tmp_path)

    def forget():
        for function in (digest.code_digest, digest._module_file, digest._remembered):
            function.cache_clear()

    def of(law=LAW, other="A = 1", unused="B = 1"):
        for name, text in {"law": law, "other": other, "unused": unused}.items():
            (package / f"{name}.py").write_text(text)
        forget()
        return digest.code_digest("crowdcore.law")

    yield of
    forget()


def test_wording_layout_and_unused_code_do_not_count(digest_of):
    reworded = LAW.replace("Doubles", "Twice").replace("2 * x", "(2*x)") + "# noted\n"
    assert digest_of() == digest_of(reworded, unused="B = 2")


def test_every_change_of_meaning_counts(digest_of):
    edits = ["[2.0 * x], []", "[x * 2], []", "[], [2 * x]", "[2 * x, []]", "['2' * x], []"]
    digests = [digest_of(LAW.replace("[2 * x], []", edit)) for edit in edits]
    assert len({digest_of(), digest_of(other="A = 2"), *digests}) == 7


def test_a_damaged_cache_is_passed_over(digest_of, tmp_path):
    first, notes = digest_of(), [path for path in tmp_path.iterdir() if path.is_file()]
    assert len(notes) == 2
    for note in notes:
        note.write_bytes(note.read_bytes()[:10])
    assert digest_of() == first
