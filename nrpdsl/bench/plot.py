"""The convergence plot: for each instance, every run's cost against time, as SVG."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import cycle

from nrpdsl.bench.summary import Group
from nrpdsl.reports.text import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_COLUMNS = 4
_PANEL_WIDTH, _PANEL_HEIGHT = 270, 190
_WIDTH, _HEIGHT = 200, 130
_LEFT, _TOP = 55, 75
_LEGEND_STEP = 110
_EARLIEST = 0.01


def svg(groups: Sequence[Group]) -> str:
    instances = list(dict.fromkeys(group.instance for group in groups))
    colours = dict(zip(dict.fromkeys(group.backend for group in groups), cycle(_COLOURS)))
    width = max(_PANEL_WIDTH * min(_COLUMNS, len(instances)), _LEGEND_STEP * len(colours), 520)
    height = _TOP + _PANEL_HEIGHT * math.ceil(len(instances) / _COLUMNS)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="11">',
        '<rect width="100%" height="100%" fill="white"/>',
        _text(
            10, 18, "Best cost against seconds, on logarithmic axes. Dashes mark the best known."
        ),
    ]
    for position, (backend, colour) in enumerate(colours.items()):
        style = f'fill="{colour}" font-weight="bold"'
        parts.append(_text(10 + _LEGEND_STEP * position, 38, backend, style))
    for position, instance in enumerate(instances):
        row, column = divmod(position, _COLUMNS)
        x, y = _LEFT + column * _PANEL_WIDTH, _TOP + row * _PANEL_HEIGHT
        panel = _panel([group for group in groups if group.instance == instance], colours)
        parts += [f'<g transform="translate({x} {y})">', *panel, "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def _panel(groups: Sequence[Group], colours: dict[str, str]) -> Iterator[str]:
    yield _text(0, -8, groups[0].instance, 'font-weight="bold"')
    yield f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="none" stroke="#ccc"/>'
    runs = [(group.backend, record) for group in groups for record in group.records if record.trace]
    if not runs:
        yield _text(_WIDTH / 2, _HEIGHT / 2, "no roster", 'text-anchor="middle"')
        return
    known = groups[0].best_known
    costs = [cost for _, record in runs for _, cost in record.trace]
    costs += [] if known is None else [known]
    low, high = min(costs), max(costs)
    first = math.floor(math.log10(max(_EARLIEST, min(record.trace[0][0] for _, record in runs))))
    last = max(first + 1, math.log10(max(_EARLIEST, *(record.seconds for _, record in runs))))

    def x(seconds: float) -> float:
        return _WIDTH * (math.log10(max(_EARLIEST, seconds)) - first) / (last - first)

    def y(cost: float) -> float:
        span = math.log1p(high) - math.log1p(low) or 1
        return _HEIGHT * (0.95 - 0.9 * (math.log1p(cost) - math.log1p(low)) / span)

    for power in range(first, math.floor(last) + 1):
        yield f'<path d="M{x(10**power):.1f} 0V{_HEIGHT}" stroke="#eee"/>'
        yield _text(x(10**power), _HEIGHT + 14, f"{10**power:g} s", 'text-anchor="middle"')
    for cost in sorted({low, round(math.sqrt((low + 1) * (high + 1))) - 1, high}):
        yield _text(-4, y(cost) + 4, str(cost), 'text-anchor="end"')
    if known is not None:
        yield f'<path d="M0 {y(known):.1f}H{_WIDTH}" stroke="#666" stroke-dasharray="4"/>'
    for backend, record in runs:
        (seconds, cost), colour = record.trace[0], colours[backend]
        steps = "".join(f"H{x(when):.1f}V{y(best):.1f}" for when, best in record.trace[1:])
        path = f"M{x(seconds):.1f} {y(cost):.1f}{steps}H{x(record.seconds):.1f}"
        yield f'<circle cx="{x(seconds):.1f}" cy="{y(cost):.1f}" r="2" fill="{colour}"/>'
        yield f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.5" opacity=".8"/>'


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(printable(text))}</text>'
