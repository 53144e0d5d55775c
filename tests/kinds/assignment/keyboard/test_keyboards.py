"""Keyboards, judged by typing the text."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

import qaptain
from qaptain.tables.roles.premises.keyboards import usual_keys

COLEMAK = "qwfpgjluy.arstdhneiozxcvbkm..."
FINGER = "0123344567"


def typed(text, keys):
    """Return the shares of same-finger pairs and of the home row. A key counts from 0 to 29."""
    words = [[keys[x] for x in word] for word in re.findall("[a-z]+", text.lower())]
    pairs = [FINGER[a % 10] == FINGER[b % 10] for x in words for a, b in pairwise(x) if a != b]
    return np.mean(pairs), np.mean([10 <= key < 20 for word in words for key in word])


def english(*pages):
    text = "".join((ROOT / "docs" / f"{page}.md").read_text("utf-8") for page in pages)
    return text.encode("ascii", "replace").decode()


def test_the_default_beats_colemak_on_a_text_that_it_has_not_seen(cli):
    Path("seen.txt").write_text(seen := english("methods", "formats"))
    found = cli("solve", "--text", "seen.txt", "--iterations", 30, "--seed", 1, "--json").json()
    keys = dict(zip(found["facilities"], found["assignment"], strict=True))
    colemak, unseen = {x: k for k, x in enumerate(COLEMAK)}, english("planners", "architecture")
    assert found["locations"][::29] == ["R1C1", "R3C10"]
    assert typed(unseen, keys)[0] < typed(unseen, colemak)[0] and typed(unseen, keys)[1] > 0.55
    for name, layout in ("This layout", keys), ("Colemak", colemak):
        assert list(found["typing"][0][name].values()) == pytest.approx(typed(seen, layout))


def test_letters_and_pairs_are_counted_within_words():
    problem = qaptain.read(text="The THE\nte-e see, ﬁt")
    flow = {
        (a, b): n
        for a, row in zip(problem.facilities, problem.flow, strict=True)
        for b, n in zip(problem.facilities, row, strict=True)
        if n
    }
    assert {a + b: n for (a, b), n in flow.items()} == {
        "tt": 4,
        "hh": 2,
        "ee": 6,
        "ss": 1,
        "ff": 1,
        "ii": 1,
        "th": 2,
        "he": 2,
        "te": 1,
        "se": 1,
        "fi": 1,
        "it": 1,
    }
    assert len(problem.facilities) == 26


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_a_text_in_any_encoding_gives_the_same_flows(tmp_path, encoding):
    text = "Größere Äpfel für müde Mädchen, schön süß und überall.\r\n" * 30
    (tmp_path / "text.txt").write_bytes(text.encode(encoding))
    problem = qaptain.read(text=tmp_path / "text.txt")
    assert problem.facilities[26:] == tuple("ßäöü")
    assert (problem.flow == qaptain.read(text=text).flow).all()


def test_letters_that_find_no_key_are_named(cli):
    letters = "".join(map(chr, range(0x430, 0x450)))
    Path("text.txt").write_text(letters[:30] * 40 + letters * 9, "utf-8")
    assert (
        f'"{letters[30]}", "{letters[31]}", 1.21% of the letters, get no key'
        in cli("check", "--text", "text.txt").err
    )
    assert "Warning" not in cli("check", "--text", "text.txt", "--keyboard", "3x11").err


def test_a_table_of_keys_in_other_units_and_names_is_the_usual_block():
    _, *keys = usual_keys()
    rows = [["Effort", "Key", "X mm", "Y mm", "Finger"]]
    rows += [
        [2 * effort, name, 19 * x, 19 * y, finger.split()[1]] for name, x, y, finger, effort in keys
    ]
    own, usual = (qaptain.read(text="ab\n", keyboard=x) for x in (rows, "3x10"))
    assert (own.distance == 2 * usual.distance).all()
    assert own.premises.fingers.tolist() == [int(x) for x in FINGER * 3]
    assert np.flatnonzero(own.premises.home_row).tolist() == list(range(10, 20))


def test_a_list_of_pairs_will_do_for_a_text():
    pairs = [["from", "to", "count"], ["t", "h", 5], ["h", "e", 4], ["e", "e", 2]]
    assert qaptain.read(flow=pairs, keyboard=(3, 10)).flow.diagonal().tolist() == [5, 5, 6]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--text", "digits.txt"], "has no letters"),
        (["--text", "absent.txt"], "absent.txt"),
        (["--text", "text.txt", "--keyboard", "4x10"], "should be 3x10"),
        (["--text", "text.txt", "--keyboard", "keys.csv"], "cell D3: this key's finger is missing"),
        (["--text", "text.txt", "--flow", "keys.csv"], "does not go with --flow"),
        (["--text", "text.txt", "--rows", 1], "--text cannot be used with rows"),
    ],
)
def test_bad_input_is_named(cli, flags, message):
    Path("digits.txt").write_text("1 2 3")
    Path("text.txt").write_text("some text")
    Path("keys.csv").write_text("name,x,y,finger,effort\nA,0,0,1,1\nB,1,0,,1\n")
    ran = cli("solve", *flags)
    assert (ran.status, message in ran.err) == (2, True), ran.err


def test_a_saved_keyboard_is_drawn_again(cli):
    cli("template", "keyboard")
    cli("solve", "keyboard.xlsx", "--iterations", 2, "-o", "keys.json", "-o", "first.svg")
    cli("report", "keys.json", "-o", "again.svg")
    drawn = Path("again.svg").read_text("utf-8")
    assert drawn == Path("first.svg").read_text("utf-8") and "same-finger pairs" in drawn
    assert "mark-line" not in drawn
    assert "on the home row" in cli("evaluate", "keyboard.xlsx", "keys.json").out


def test_a_thumb_is_known_by_its_place_whatever_its_name():
    def board(left, right):
        keys = [*usual_keys(), ["TL", 4.5, 4.2, left, 1], ["TR", 6.5, 4.2, right, 1]]
        return qaptain.read(text="ab\n", keyboard=keys)

    named, coded = board("left thumb", "right thumb"), board("LT", "RT")
    assert (named.distance == coded.distance).all() and coded.premises.home_row.sum() == 10
    assert (coded.distance[:30, :30] == qaptain.read(text="ab\n").distance).all()


def test_vowel_signs_get_keys():
    assert set(qaptain.read(text="\u0915\u093f\u0924\u093e\u092c\n").facilities) >= {
        "\u093f",
        "\u093e",
    }
