"""Undoes what editors and spreadsheets do to a benchmark's text. Every line keeps its number."""

import re

from nrpdsl.files import TextFile

_OPENING = re.compile(
    r"""^[^\S\n]*(?:
      (?P<curtois>section_[a-z_]+)[,;\t\xa0 ]*$
    | (?P<inrc1>scheduling_period)[;\t\xa0 ]*$
    | (?P<inrc2>scenario[^\S\n]*=|(?:history|week_data)[^\S\n]*$)
    )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_HEADINGS = {
    "curtois": r"section_[a-z_]+",
    "inrc1": r"scheduling_period(?=[; ]*$)|[a-z_]+(?=[ =]+\d+ *;)",
    "inrc2": r"[a-z_]+(?= *=)|(?:history|week_data|requirements|nurse_history|forbidden_\w+) *$",
}
# How far into a file its first heading may stand, below a title.
_TOP = 2_000
_SIGNS = {"\xa0": " ", "‐": "-", "–": "-", "—": "-", "−": "-", "’": "'"}


def tidied(file: TextFile) -> TextFile:
    """Any other kind of file is left as it is."""
    opening = _OPENING.search(file.text[:_TOP])
    if not opening or not opening.lastgroup or file.text.lstrip().startswith("<"):
        return file
    start, form = opening.start(), opening.lastgroup
    text = "\n" * file.text.count("\n", 0, start) + file.text[start:]
    for sign, plain in _SIGNS.items():
        text = text.replace(sign, plain)
    if not opening[form].isupper():
        text = re.sub(rf"(?im)^[ \t]*(?:{_HEADINGS[form]})", lambda word: word[0].upper(), text)
    if form == "inrc2":
        text = re.sub(r"\([^()\n]*\)", lambda pair: "".join(pair[0].split()), text)
    elif form == "curtois":
        text = _with_commas(text, is_padded=opening[0].strip(" \xa0")[-1] in ",;\t")
    return TextFile(file.name, text)


def _with_commas(text: str, is_padded: bool) -> str:
    if not re.search(r"(?m)^[^#\n,]*,", text):
        text = text.replace(";" if re.search(r"(?m)^[^#\n;]*;", text) else "\t", ",")
    if is_padded:
        # A spreadsheet fills every row to one length. A shift's line needs its third cell.
        rows = (row.rstrip(", \t") for row in text.split("\n"))
        text = "\n".join(row + "," * (row.count(",") == 1) for row in rows)
    return text
