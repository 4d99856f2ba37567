"""Damages a text in the ways that people and programs do."""

import re

WORDS = [
    *("", "0", "1", "2", "6", "-1", "732", "999999999", "1e9", "٣", "0001-01-01", "9999-12-31"),
    *("E", "N", "S", "Ana", "Head", "None", "Any", "work", "-", "$", "a b", "a+b", "a/b", "é"),
    *("\n", "\t", "\u2028", ",", ";", "|", "=", "(", "<", "&", '"', "\\", "#", "“"),
    *("²", "9" * 30, "9" * 5000, "0.0001", "24:00", "00:00", "0h", "2027-02-30", "2027-03-28"),
    *("null", "true", "NaN", "[]", "{}", "\\ud800", "&#10;", "\0", "off", "any", "E+E", "E/"),
]
KINDS = ("word", "word", "rename", "drop", "repeat", "cut", "borrow", "borrow", "number", "number")
KINDS += ("move", "splice", "element")


def edited(text, kind, random, words=WORDS):
    if kind == "cut":
        return text[: random.randint(0, len(text))]
    if kind in ("drop", "repeat", "move"):
        lines = text.split("\n")
        line = lines.pop(at := random.randrange(len(lines)))
        at = random.randint(0, len(lines)) if kind == "move" else at
        lines[at:at] = [line] * ("drop", "move", "repeat").index(kind)
        return "\n".join(lines)
    # Tags are edited only in pairs, as changing one would just make the XML ill-formed.
    pattern = {"number": r"\d+", "element": r"<(\w+)[^<>]*>(?:[^<>]*</\1>)?(?<=[\w/]>)"}
    found = list(re.finditer(pattern.get(kind, r"(?<![\w</-])[\w:-]+"), text))
    if not found:
        return text
    old, other = random.choice(found), random.choice(found)
    new = random.choice(words)
    if kind == "rename":
        return re.sub(rf"\b{old[0]}\b", lambda _: new, text)
    if kind == "number":
        new = str(random.choice([0, 1, 7, 31, 731, 10**9, 10**15, random.randrange(60)]))
    elif kind == "splice":
        new = f"{text[other.start() : other.end() + random.randrange(30)]} {old[0]}"
    elif kind != "word":
        new = random.choice([other[0], other[0], f"{old[0]} {other[0]}", ""])
    return text[: old.start()] + new + text[old.end() :]


def as_bytes(text, noise, random):
    """Mostly UTF-8; sometimes another encoding, other line ends or stray bytes."""
    if random.random() < 0.9:
        return text.encode(errors="replace")
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp949"])
    content = text.replace("\n", random.choice(["\n", "\r\n", "\r"])).encode(encoding, "replace")
    at = random.randint(0, len(content))
    return content[:at] + noise + content[at:]
