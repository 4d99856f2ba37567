"""Prints a Curtois text instance with its requests and cover drawn anew.

usage: python docs/measure/redraw.py INSTANCE.txt SEED > NEW.txt

Each request moves to a random day. Each shift's requirements are shuffled over the days.
"""

import random
import sys
from pathlib import Path


def redrawn(text: str, rng: random.Random) -> str:
    sections: dict[str, list[list[str]]] = {}
    for line in map(str.strip, text.splitlines()):
        if line.startswith("SECTION_"):
            rows = sections[line] = []
        elif line and not line.startswith("#"):
            rows.append(line.split(","))
    days = int(sections["SECTION_HORIZON"][0][0])
    for row in sections["SECTION_SHIFT_ON_REQUESTS"] + sections["SECTION_SHIFT_OFF_REQUESTS"]:
        row[1] = str(rng.randrange(days))
    for shift, *_ in sections["SECTION_SHIFTS"]:
        cover = [row for row in sections["SECTION_COVER"] if row[1] == shift]
        for row, wanted in zip(cover, rng.sample([r[2] for r in cover], len(cover)), strict=True):
            row[2] = wanted
    return "\n\n".join("\n".join([name, *map(",".join, rows)]) for name, rows in sections.items())


if __name__ == "__main__":
    print(redrawn(Path(sys.argv[1]).read_text(), random.Random(int(sys.argv[2]))))
