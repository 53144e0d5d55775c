"""What programs add to the text of an edge list: comments, attributes and row names."""

import re
from collections import Counter

from qaptain.core.errors import counted
from qaptain.tables.cells.read_log import tell

_MARKED = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r"[ \t]+#[ \t].*")
_NETWORKX_DATA = re.compile(
    r"([ ,;\t])\{(?:.*'weight': (?:np\.\w+\()?([^,})]+))?.*\}$", re.MULTILINE
)
_QUOTED_HEADER = re.compile(r'\s*("[^"\n]*"(?:([ ,;\t])"[^"\n]*")+)\n("\d+".*)')


def plain_rows(text: str, source: str) -> str:
    """Return only the table, with each row on the line that it stood on."""
    if "#" in text or "%" in text:
        text = _TRAILING_COMMENT.sub("", _without_comment_lines(text, source))
    if _NETWORKX_DATA.search(text[:10_000].lstrip().partition("\n")[0]):
        text = _NETWORKX_DATA.sub(lambda found: f"{found[1]}{found[2] or 1}", text)
    found = _QUOTED_HEADER.match(text)
    if found and _width(found[3]) == _width(found[1]) + 1:  # R gives its row names no heading
        text = f'{text[: found.start(1)]}""{found[2]}{text[found.start(1) :]}'
    return text


def warn_of_declared_kind(text: str, source: str, directed: bool | None) -> None:
    """Warn where the comments of SNAP or KONECT say what the edges alone cannot."""
    if re.match(r"% *bip\b", text):
        cure = "Nodes of its two sides that share a number are read as one: rename one side."
        tell(f"{source} says that it is bipartite. {cure}", warning=True)
    elif directed is None and re.match(r"% *asym\b|# *Directed graph", text):
        cure = "It is read as undirected: say --directed or --undirected."
        tell(f"{source} says that it is directed. {cure}", warning=True)


def _width(line: str) -> int:
    line = re.sub(r'"[^"]*"', "q", line.strip())
    return len(re.split("[,;\t]", line) if re.search("[,;\t]", line) else line.split())


def _without_comment_lines(text: str, source: str) -> str:
    """Blank the comments. A row as wide as the others may begin with a hashtag."""
    rows = [line for line in _MARKED.sub("", text[:100_000]).split("\n")[:500] if line.strip()]
    rows = rows or [line for line in text[:100_000].split("\n") if re.match(r"#\w", line)]
    usual = Counter(map(_width, rows)).most_common(1)[0][0] if rows else 0
    doubtful = 0

    def blanked(found: re.Match[str]) -> str:
        nonlocal doubtful
        tagged = re.match(r"\s*#\w", found[0]) is not None
        if tagged and _width(found[0]) == usual:
            return found[0]
        doubtful += tagged
        return ""

    text = _MARKED.sub(blanked, text)
    if doubtful:
        tell(f"{source}: skipped {counted(doubtful, 'comment')}, whose # no space follows.")
    return text
