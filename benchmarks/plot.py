"""The search table as an SVG bar chart on a logarithmic scale."""

from math import log10

from benchmarks.measure import Timing

_OURS = ("clique", "sat", "cpsat")
_LEFT, _DECADE, _BAR = 150, 120, 15
_POWERS = range(-2, 4)


def _x(seconds: float) -> float:
    return round(_LEFT + _DECADE * (log10(seconds) - _POWERS[0]), 1)


def plot(times: dict[str, dict[str, Timing]]) -> str:
    parts, y = [], 34
    for case in next(iter(times.values())):
        parts.append(f'<text x="8" y="{y + 11}" font-weight="bold">{case}</text>')
        for program, timings in times.items():
            timing = timings[case]
            seconds = timing.median if timing.samples else timing.limit or 0
            colour = "#1f6fb5" if program in _OURS else "#8a8a8a"
            paint = f'fill="{colour}"' if timing.samples else f'fill="none" stroke="{colour}"'
            label = f"{seconds:.3g} s" if timing.samples else f"not finished at {seconds:g} s"
            width = _x(seconds) - _LEFT
            parts += [
                f'<text x="{_LEFT - 6}" y="{y + 11}" text-anchor="end">{program}</text>',
                f'<rect x="{_LEFT}" y="{y + 1}" width="{width:.1f}" height="12" {paint}/>',
                f'<text x="{_x(seconds) + 5}" y="{y + 11}">{label}</text>',
            ]
            y += _BAR
        y += _BAR
    grid = [
        f'<path d="M{_x(10**power)} 26V{y - _BAR}" stroke="#e2e2e2"/>'
        f'<text x="{_x(10**power)}" y="18" text-anchor="middle">{10**power:g} s</text>'
        for power in _POWERS
    ]
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="820" height="{y}" '
            'font-family="sans-serif" font-size="12">',
            "<title>Search time on one core, on a logarithmic scale</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *grid,
            *parts,
            "</svg>\n",
        ]
    )
