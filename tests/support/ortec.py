"""Scores a roster straight from an ORTEC file, without the importer or the scorer."""

from datetime import date, timedelta
from xml.etree import ElementTree

from nrpdsl.importers.fields import DAY_NAMES


def ortec_cost(path, rows):
    """A row is one letter a day, `-` for off, in the order of the file's employees."""
    root = ElementTree.parse(path).getroot()
    start = date.fromisoformat(root.findtext("StartDate"))
    dates = [start + timedelta(day) for day in range(len(rows[0]))]
    weekdays = [DAY_NAMES[day.weekday()] for day in dates]
    groups = {g.get("ID"): [s.text for s in g] for g in root.findall("ShiftGroups/ShiftGroup")}

    def fits(step, cell):
        if step.tag == "ShiftGroup":
            return cell in groups[step.text]
        return (cell == step.text) == (step.tag == "Shift")

    def matches(match, row):
        first = int(match.findtext("RegionStart", "0"))
        last = int(match.findtext("RegionEnd", len(row) - 1))
        for pattern in match.findall("Pattern"):
            steps = [step for step in pattern if not step.tag.startswith("Start")]
            for day in range(first, last + 2 - len(steps)):
                yield (
                    int(pattern.findtext("Start", day)) == day
                    and pattern.findtext("StartDay", weekdays[day]) == weekdays[day]
                    and all(map(fits, steps, row[day:]))
                )

    cost = 0
    for employee, row in zip(root.findall("Employees/Employee"), rows, strict=True):
        contract = root.find(f"Contracts/Contract[@ID='{employee.findtext('ContractID')}']")
        for match in contract.iter("Match"):
            count = sum(matches(match, row))
            for limit in match.findall("Min") + match.findall("Max"):
                over = count - int(limit.findtext("Count"))
                missed = max(0, over if limit.tag == "Max" else -over)
                weight = limit.find("Weight")
                cost += int(weight.text) * missed ** (2 if weight.get("function") else 1)
        cells = dict(zip(map(str, dates), row, strict=True))
        for request in root.findall(f"*/*[EmployeeID='{employee.get('ID')}']"):
            if cell := cells.get(request.findtext("Date")):
                on = cell == request.findtext("ShiftTypeID") or (
                    "Day" in request.tag and cell != "-"
                )
                cost += int(request.get("weight")) * (on != request.tag.endswith("On"))
    for day, weekday in enumerate(weekdays):
        for cover in root.findall(f"CoverRequirements/DayOfWeekCover[Day='{weekday}']/Cover"):
            over = sum(row[day] == cover.findtext("Shift") for row in rows)
            over -= int(cover.findtext("Preferred"))
            side = "PrefOverStaffing" if over > 0 else "PrefUnderStaffing"
            cost += abs(over) * int(root.findtext(f"CoverWeights/{side}"))
    return cost
