"""report.py ROWS DOCS: writes a run's figures into DOCS/performance.md and DOCS/count.svg.

The tables for which the run has no rows stay as they are.
"""

import math
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Callable, NamedTuple


class Row(NamedTuple):
    text: str
    size: int
    stride: int
    measure: str
    own: float
    peer: str
    its: float


SOURCE = "source.txt"
MEGABYTE = 1_000_000
DECISIVE = ("resident bytes", "peak resident bytes", "build", "median count", "keystroke", "longest call")
COLOURS = {"scan": "#b03030", "Hyperscan": "#c07800", "own scanner": "#7050b0", "sa_search": "#208050"}


def parse(line: str) -> Row:
    text, size, stride, measure, own, peer, its, _ = (field.strip() for field in line.rsplit(" | ", 7))
    return Row(text, int(size), int(stride), measure, float(own), peer, float(its))


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def amount(measure: str, value: float) -> str:
    units = ((1e9, "GB"), (1e6, "MB"), (1e3, "KB"), (1, "bytes")) if "bytes" in measure else (
        (1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
    scale, unit = next((pair for pair in units if value >= pair[0]), units[-1])
    return f"{rounded(value / scale)} {unit}"


def cell(row: Row | None) -> str:
    if not row:
        return ""
    if "occurrences" in row.measure or row.peer == "pages":
        return f"{row.own:,.0f} of {row.its:,.0f}"
    if "bytes" in row.measure:
        ratio = f"{rounded(row.own / row.its)}× as much"
    elif row.own <= row.its:
        ratio = f"{rounded(row.its / row.own)}× faster"
    else:
        ratio = f"{rounded(row.own / row.its)}× slower"
    return f"{amount(row.measure, row.own)}, **{ratio}**"


def table(lines: list[list[str]]) -> str:
    lines.insert(1, ["---"] * len(lines[0]))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def grid(rows: list[Row], column: Callable[[Row], str], with_peers: bool = True) -> str:
    """A line for each measure and peer, and a column for each name that the function gives."""
    names = list(dict.fromkeys(map(column, rows)))
    cells = {(row.measure, row.peer, column(row)): row for row in rows}
    kinds = dict.fromkeys((row.measure, row.peer) for row in rows)
    lines = [[*kind[: 1 + with_peers]] + [cell(cells.get((*kind, name))) for name in names] for kind in kinds]
    return table([(["measure", "against"] if with_peers else ["search"]) + names] + lines) if rows else ""


def listing(rows: list[Row]) -> str:
    lines = [[code(row) if row.peer == "a count" else row.text, row.measure, row.peer, cell(row)] for row in rows]
    return table([["case", "measure", "against", "dynsa"]] + lines) if rows else ""


def code(row: Row) -> str:
    return row.text if " " in row.text and row.text.replace(" ", "").isalpha() else "`" + row.text.replace("|", "\\|") + "`"


def summary(rows: list[Row]) -> str:
    """For each measure, the geometric mean over its patterns, and the worst of them."""
    lines = []
    for measure in dict.fromkeys(row.measure for row in rows):
        group = [row for row in rows if row.measure == measure]
        worst = max(group, key=lambda row: row.own / (2 * row.its + 0.005))
        mean = worst._replace(own=geometric_mean(row.own for row in group), its=geometric_mean(row.its for row in group))
        lines.append([measure, cell(mean), code(worst), cell(worst)])
    return table([["find-all in", "geometric mean", "the worst", "its time"]] + lines) if rows else ""


def tables(parts: dict[str, list[Row]]) -> dict[str, str]:
    """By the name that marks each in the page."""
    index = parts.pop("index", []) + parts.pop("sparse", [])
    main = [row for row in index if (row.text, row.size) == (SOURCE, 100 * MEGABYTE)]
    others = [row for row in index if row not in main and row.size >= MEGABYTE]

    def by_stride(row: Row) -> str:
        return f"stride {row.stride}"

    def by_text(row: Row) -> str:
        return f"{row.text}, {row.size / MEGABYTE:.0f} MB" + (f", stride {row.stride}" if row.stride > 1 else "")

    def by_search(rows: list[Row]) -> str:
        return grid([row._replace(measure=code(row), peer="", text=row.measure) for row in rows], lambda row: row.text, False)

    return {
        "regex": by_search(parts.pop("regex", [])),
        "tries": summary(parts.pop("tries", [])),
        "grep": by_search(parts.pop("grep", [])),
        "decisive": grid([row for row in main if row.measure in DECISIVE], by_stride),
        "finding": grid([row for row in main if row.measure not in DECISIVE], by_stride),
        "sizes": grid([row for row in others if row.text == SOURCE], by_text),
        "languages": grid([row for row in others if row.text != SOURCE], by_text),
    } | {name: listing(rows) for name, rows in parts.items()}


def chart(rows: list[Row]) -> str:
    """The time of a count against the size of the text, on logarithmic axes."""

    def x(size: float) -> float:
        return 70 + 120 * (math.log10(size) - 4)

    def y(seconds: float) -> float:
        return 320 - 50 * (math.log10(seconds) + 7)

    def label(left: float, top: float, words: str, anchor: str, colour: str = "#333") -> str:
        return f'<text x="{left:.0f}" y="{top + 4:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" width="660" height="360"'
        ' font-family="sans-serif" font-size="12">',
        '<rect width="660" height="360" fill="#fff"/>',
    ]
    for power, name in enumerate(("100 ns", "1 µs", "10 µs", "100 µs", "1 ms", "10 ms"), -7):
        parts.append(f'<path d="M70 {y(10.0**power):.0f}H550" stroke="#ddd"/>')
        parts.append(label(62, y(10.0**power), name, "end"))
    for power, name in enumerate(("10 KB", "100 KB", "1 MB", "10 MB", "100 MB"), 4):
        parts.append(label(x(10**power), 338, name, "middle"))
    parts.append(label(310, 20, "The time of a count, by the size of the text", "middle"))
    lines = [
        (peer, colour, [(row.size, row.its) for row in rows if row.peer == peer])
        for peer, colour in COLOURS.items()
    ]
    own = [(row.size, row.own) for row in rows if row.peer == "sa_search"]
    lines.append(("dynsa", "#1060c0", own))
    free = 0.0  # the height from which the next name overlaps none before it
    for name, colour, points in lines:
        path = " ".join(f"{x(size):.0f},{y(seconds):.0f}" for size, seconds in points)
        top = max(y(points[-1][1]), free)
        free = top + 13
        parts += [f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>',
                  label(558, top, "memmem" if name == "scan" else name, "start", colour)]
    return "\n".join(parts + ["</svg>\n"])


def main() -> None:
    parts: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for line in Path(sys.argv[1]).read_text().splitlines():
        if line.startswith("# "):
            rows = parts.setdefault(line[2:], [])
        else:
            rows.append(parse(line))
    docs = Path(sys.argv[2])
    counts = [row for row in parts.get("index", []) if (row.text, row.measure) == (SOURCE, "count")]
    if len({row.size for row in counts}) > 1:
        (docs / "count.svg").write_text(chart(counts))
    page = (docs / "performance.md").read_text()
    for name, figures in tables(parts).items():
        if figures:
            before, rest = page.split(f"<!-- {name} -->\n")
            page = f"{before}<!-- {name} -->\n{figures}{rest[rest.index('<!-- end -->'):]}"
    (docs / "performance.md").write_text(page)


main()
