"""report.py ROWS DOCS: writes a whole run's figures into DOCS/performance.md and DOCS/count.svg."""

import math
import re
import sys
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    text: str
    size: int
    measure: str
    own: float
    peer: str
    its: float


CORPORA = ("source.txt", "english.txt", "world.txt")
MEGABYTE = 1_000_000
OTHERS = ("history search", "bytes grown", "set ", "search, a", "workload", "Neovim")
COLOURS = {"scan": "#b03030", "Hyperscan": "#c07800", "own scanner": "#7050b0", "sa_search": "#208050"}


def parse(line: str) -> Row:
    text, size, measure, own, peer, its, _ = (field.strip() for field in line.split("|"))
    return Row(text, int(size), measure, float(own), peer, float(its))


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def amount(measure: str, value: float) -> str:
    if "bytes" in measure:
        return f"{rounded(value / MEGABYTE)} MB"
    scale, unit = next(pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if value >= pair[0])
    return f"{rounded(value / (scale or 1e-9))} {unit}"


def cell(row: Row) -> str:
    ratio = f"1/{rounded(row.its / row.own)}" if row.its > 2 * row.own else rounded(row.own / row.its)
    return f"{amount(row.measure, row.own)}, **{ratio}**"


def table(lines: list[list[str]]) -> str:
    lines.insert(1, ["---"] * len(lines[0]))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def corpus_table(rows: list[Row]) -> str:
    sizes = sorted({row.size for row in rows if row.size >= MEGABYTE})
    cells = {(row.measure, row.peer, row.size): cell(row) for row in rows}
    heading = ["measure", "peer"] + [f"{size / MEGABYTE:.0f} MB" for size in sizes]
    kinds = dict.fromkeys((row.measure, row.peer) for row in rows)
    return table([heading] + [[*kind] + [cells[(*kind, size)] for size in sizes] for kind in kinds])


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
    rows = [parse(line) for line in Path(sys.argv[1]).read_text().splitlines()]
    docs = Path(sys.argv[2])
    others = [row for row in rows if row.measure.startswith(OTHERS)]
    indexed = [row for row in rows if row not in others]
    figures = ""
    for name in CORPORA:
        figures += f"### {name}\n\n{corpus_table([row for row in indexed if row.text == name])}\n"
    figures += "### History, sets and hard shapes\n\n"
    lines = [[row.text, row.measure, row.peer, cell(row)] for row in others]
    figures += table([["text", "measure", "peer", "result"]] + lines)

    page = docs / "performance.md"
    before, _, after = re.split(r"(?s)(?<=<!-- figures -->\n)(.*)(?=<!-- end -->)", page.read_text())
    page.write_text(before + figures + after)
    counts = [row for row in indexed if row.text == CORPORA[0] and row.measure == "count"]
    (docs / "count.svg").write_text(chart(counts))


main()
