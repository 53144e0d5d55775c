"""Guessing the code page of a text that is not Unicode, from how its words would be spelt."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

# Each language's letters beyond ASCII, the commonest first.
_WESTERN = "üäöß", "éèàêôçîâûùëïœ", "óíáéñúüºª", "ãçéáíóõêúâôàºª", "àèùòìé", "äåöé", "øåæé", "ëéïèö"
_WESTERN_RARE = "áðíéóþæöúý", "óéàíèçòúïü"
_CENTRAL = "łęąóżśćńź", "íáéěřýčžšůúťňďó", "áíéčýžšúľťôňäóďĺŕ", "éáóöőíüúű", "čšžćđ", "ăţşîâ"
_TURKISH = ("ıüşçğöİâî",)
_BALTIC = "ėšųįžąūčę", "āīēšūņļžķģč", "äõüöšž"

# A code page, its languages, and a penalty for being rare. Ties go to the first.
_LATIN_PAGES = (
    ("cp1252", _WESTERN, 0.0),
    ("cp1252", _WESTERN_RARE, 3.0),
    ("cp1250", _CENTRAL, 1.5),
    ("cp1254", _TURKISH, 1.5),
    ("mac-roman", _WESTERN, 2.0),
    ("iso8859-2", _CENTRAL, 3.0),
    ("cp850", _WESTERN, 3.0),
    ("cp1257", _BALTIC, 4.0),
    ("cp852", _CENTRAL, 4.5),
    ("cp857", _TURKISH, 4.5),
)
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5"]
# Each standard keeps its everyday characters and its punctuation together. The narrowest is first.
_EVERYDAY = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
}
_IMPOSSIBLE = 12.0
_MARKS = "\xa0€£¥§°·«»„“”\u2018\u2019\u2013\u2014…•\xd7©®™±µ¿¡\xb4½¼¾"
# Spellings that none of these languages has, and that a wrong code page gives.
_MISSPELT = re.compile(
    r"^[èìòù]\w|[ìòù]\w|[aeiou]è[aeiou]|è[aoiíáéýk]|^ñ|ñ[^aeiouáéíóú]|ñ$|ê$|ã[^oes]|õ[^e]\w*[aei]$"
    r"|[aeiou]æ|ø[íáé]|^ð|^ğ|\wþ|ý\w*ý|^[ąęńůě]"
)


class _Fit(NamedTuple):
    page: str
    penalty: float
    rarity: float


def legacy_words(data: bytes) -> list[bytes]:
    """Return some distinct words that are not ASCII."""
    start = re.search(rb"[\x80-\xff]", data)
    begin = max(start.start() - 100, 0) if start else 0
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[begin : begin + 200_000])
    return [word[:100] for word in dict.fromkeys(words) if not word.isascii()][:300]


def guess_code_page(data: bytes) -> tuple[str, bool]:
    """Return the likeliest code page, and whether its reading is beyond doubt."""
    words = legacy_words(data)
    fits = [
        _Fit(page, _penalty(_decoded(words, page), x), rarity) for page, x, rarity in _LATIN_PAGES
    ]
    best = min(fits, key=lambda fit: fit.penalty + fit.rarity)
    joined = b" ".join(words)
    high = sum(byte > 127 for byte in joined)
    plain = sum(map(len, words)) - high
    # In a Latin alphabet most letters are ASCII. A detector guesses wildly on so few accents.
    latin = plain > 0 and best.penalty < (6 if plain >= high else 2) * high
    if not latin and re.search(rb"[\x80-\xff]{2}", joined):
        return _other_alphabet(data, words) or best.page, False
    rivals = {fit.page for fit in fits if fit.penalty < best.penalty + 2}
    readings = {joined.decode(page, "replace") for page in {*rivals, "cp1252", "cp1250", "cp1254"}}
    return best.page, latin and len(readings) == 1


def reads_well(words: list[bytes], page: str) -> bool:
    """Tell whether a code page spells some words as a language of the Latin alphabet would."""
    languages = *_WESTERN, *_CENTRAL, *_TURKISH, *_BALTIC
    texts = _decoded(words, page)
    return any(all(_word_penalty(x, letters) < _IMPOSSIBLE for x in texts) for letters in languages)


def _decoded(words: list[bytes], page: str) -> list[str]:
    return [word.decode(page, "replace") for word in words]


def _penalty(words: list[str], languages: Iterable[str]) -> float:
    """Return how unlikely some words are, in the language that suits them best."""
    return min(sum(_word_penalty(word, letters) for word in words) for letters in languages)


def _word_penalty(word: str, letters: str) -> float:
    penalty = 4.0 * len(_MISSPELT.findall(word.lower()))
    for k, letter in enumerate(word):
        if letter.isascii():
            continue
        before, after = word[k - 1 : k], word[k + 1 : k + 2]
        rank = letters.find(letter if letter in letters else letter.lower())
        if rank >= 0:
            penalty += 0.6 * math.log(2 + rank)
            if letter != "ß" and (before.islower() if letter.isupper() else after.isupper()):
                penalty += _IMPOSSIBLE / 2
        elif letter in "\xa0\u2019\u2013" or (letter in "²³" and before == "m" and not after):
            penalty += 1
        elif letter in _MARKS and not (before.isalpha() and after.isalpha()):
            penalty += 3
        elif unicodedata.category(letter) in ("Ll", "Lu"):
            penalty += _IMPOSSIBLE * 0.6 if letter in "éüöä" else _IMPOSSIBLE  # a foreign name
        else:
            penalty += _IMPOSSIBLE * 1.5
    return penalty


def _sounds_korean(text: str) -> bool:
    """Tell Korean, nearly all of whose syllables end in a vowel or in k, n, l, m, p or ng."""
    finals = [(ord(syllable) - 0xAC00) % 28 for syllable in re.findall("[\uac00-\ud7a3]", text)]
    return 5 * sum(final not in (0, 1, 4, 8, 16, 17, 21) for final in finals) < len(finals)


def _other_alphabet(data: bytes, words: list[bytes]) -> str | None:
    from charset_normalizer import from_bytes

    cells = re.split(rb"[\r\n,;\t]+", data[:200_000])[: -1 if len(data) > 200_000 else None]
    sample = b"\n".join(cell for cell in cells if not cell.isascii()) or b" ".join(words)
    japanese = sample.decode("cp932", "replace")
    if "\ufffd" not in japanese and re.search("[\u3041-\u30fc]{2}", japanese):  # kana
        return "cp932"
    if re.search(rb"[\xa1-\xbf]", sample):  # the letters of most alphabets lie above these
        for page, everyday in _EVERYDAY.items():
            if re.fullmatch(rb"(?:[\0-\x7f]|%b)*" % everyday, sample):
                if page != "cp949" or _sounds_korean(sample.decode(page, "replace")):
                    return page
    # cp949 makes rare syllables of almost any bytes. True Korean keeps to the older set.
    korean = not re.search("[^\0-\x7f\uac00-\ud7a3]", sample.decode("euc_kr", "replace"))
    guess = from_bytes(sample, cp_isolation=_OTHER_PAGES + ["cp949"] * korean).best()
    return None if guess is None else str(guess.encoding)
