"""The shape of the source, which import-linter does not see."""

from collections import Counter

from support import ROOT

SOURCE = ROOT / "src" / "qaptain"


def test_folders_stay_small():
    sizes = Counter(path.parent for path in SOURCE.rglob("*.py"))
    assert sizes[SOURCE] <= 5
    assert [folder for folder, size in sizes.items() if size > 16] == []


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    assert [folder for folder in folders if not (SOURCE / folder).is_dir()] == []
