"""report.py ROWS DOCS: writes a run's figures into DOCS/performance.md and DOCS/count.svg.

The tables for which the run lacks a row stay as they are.
"""

import math
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    text: str
    size: int
    stride: int
    measure: str
    own: float
    peer: str
    its: float


class Line(NamedTuple):
    """A line of a table in the page, and the rows of a run that it shows."""

    label: str
    part: str
    measure: str
    peer: str
    peer_label: str
    text: str = "source.txt"


COLOURS = {"scan": "#b03030", "Hyperscan": "#c07800", "own scanner": "#7050b0", "sa_search": "#208050"}
LINUX = "linux-source-6.1"

INDEX = [
    Line("memory, with the text", "index", "resident bytes", "text", "the text"),
    Line("memory while building", "index", "peak resident bytes", "text", "the text"),
    Line("building the index", "index", "build", "divsufsort", "libdivsufsort"),
    Line("a count", "index", "median count", "scan", "`memmem`"),
    Line("a count, ignoring case, cold", "index", "ignore case, cold", "PCRE2", "PCRE2"),
    Line("a keystroke", "index", "keystroke", "scan", "`memmem`"),
    Line("the longest call", "index", "longest call", "scan", "`memmem`"),
]
INDEX_COLUMNS: dict[str, str | None] = {"stride 1": "index", "stride 4": "sparse", "2-3 tree": "two-three"}
TABLES = {
    "letters": [
        Line(label, "letters", measure, "a pass", "a pass")
        for label, measure in (
            ("n with no index, ignoring case: the worst length", "no index, any case, worst length"),
            ("the same for whole words", "the same, whole words"),
            ("k and n by a new live search, ignoring case: the worst length", "k and n, any case, worst length"),
            ("their mean over the lengths", "k and n, any case, mean length"),
            ("n alone, by that search", "live n, any case, mean length"),
            ("n by a count: the mean over the lengths", "n, mean length"),
            ("the same, ignoring case", "n, any case, mean length"),
            ("the same for whole words in one case, with the word list", "n, whole words, mean length"),
            ("a key and the best 10 completions: the median", "completion, median"),
            ("their 99th percentile", "completion, 99th percentile"),
        )
    ] + [Line("the word list's memory", "letters", "bytes of the word list", "text", "the text")],
    "typos": [
        Line(f"{label} {where}", "typos", f"{label}, {how}", "Hyperscan", "Hyperscan")
        for label in ("a count", "the worst count")
        for where, how in (("at stride 1", "stride 1"), ("at stride 4", "stride 4"), ("with no index", "no index"))
    ] + [Line("a key, then k and n by a live search", "typos", "a key, then k and n", "a pass", "a pass")],
    "others": [
        Line("find all of a regular expression with a rare literal", "regex", "find-all", "PCRE2", "PCRE2",
             "their geometric mean"),
        Line("the same for `\\b(\\w+) \\1\\b`, which has none", "regex", "find-all", "PCRE2", "PCRE2", r"\b(\w+) \1\b"),
        Line("its count after a keystroke", "regex", "a key, then k and n", "PCRE2", "PCRE2", r"\b(\w+) \1\b"),
        Line("search 50 MB of deleted text", "history", "history search", "memmem", "`memmem`"),
        Line("the first save", "saving", "first save", "build", "the build"),
        Line("the saved file", "saving", "file bytes", "text", "the text"),
        Line("written by a save after 100 keys", "saving", "bytes written after 100 keys", "file", "the file"),
        Line("open the saved file, and count", "saving", "open and first count", "scan", "`memmem`"),
        Line("k and n in Neovim, on 40 MB of English", "neovim", "Neovim count, word", "searchcount",
             "`searchcount()`", "english.txt"),
    ],
    "store": [
        Line("the first 20 passages for a rare word", "store", "the first 20 passages", "git log -S", "`git log -S`"),
        Line("the same, against a tenth of the store", "store", "the first 20 passages", "500 histories",
             "500 histories"),
        Line("its peak memory", "store", "its peak bytes", "500 histories", "500 histories"),
        Line("the same with no catalog yet", "store", "the same, making the catalog", "git log -S", "`git log -S`"),
        Line("listing all passages", "store", "listing all passages", "500 histories", "500 histories"),
        Line("opening and printing a file", "store", "opening a file", "one history", "one history"),
    ],
    "watch": [
        Line("the first start", "watch", "the first start", "git add -A", "`git add -A`", LINUX),
        Line("the store after it", "watch", "bytes of the store", "the files", "the files", LINUX),
        Line("the same in the disk's blocks", "watch", "its bytes in blocks", "the files", "the files", LINUX),
        Line("a later start", "watch", "a later start", "git status", "`git status`", LINUX),
        Line("recording a checkout of 1,000 files", "watch", "recording a checkout", "git add -A", "`git add -A`",
             LINUX),
        Line("memory at rest", "watch", "resident bytes", "the files", "the files", LINUX),
        Line("with ten times the files", "watch", "resident bytes, ten times the files", "the files", "the files",
             LINUX),
    ],
    "project": [
        Line("a rare identifier, with a watcher", "project", "identifiers: watched", "rg", "ripgrep", LINUX),
        Line("with no watcher", "project", "identifiers: no watcher", "rg", "ripgrep", LINUX),
        Line("with no index", "project", "identifiers: no index", "rg", "ripgrep", LINUX),
        Line("by csearch, which does not check the tree", "project", "identifiers: csearch", "rg", "ripgrep", LINUX),
        Line("a regular expression, with a watcher", "project", "searches: watched", "rg", "ripgrep", LINUX),
        Line("with no watcher", "project", "searches: no watcher", "rg", "ripgrep", LINUX),
        Line("after half of the files have changed", "project", "half changed: no watcher", "rg", "ripgrep", LINUX),
        Line("the worst one, with no watcher", "project", "searches, the worst: no watcher", "rg", "ripgrep", LINUX),
        Line("the worst `-q` with an early match", "project", "-q, the worst: no watcher", "rg", "ripgrep", LINUX),
        Line("`--files`, with a watcher", "project", "watched --files", "rg", "ripgrep", LINUX),
        Line("`--index`", "project", "--index", "csearch", "csearch", LINUX),
        Line("its peak memory", "project", "--index, peak bytes", "the files", "the files", LINUX),
        Line("the index on disk", "project", "bytes of the index", "csearch", "csearch", LINUX),
    ],
}
TRACES = [  # a label, a measure, its peer, and whether a ratio is shown
    ("memory, against 10 bytes for each inserted byte and 100 for each step", "bytes of memory", "allowance", True),
    ("bytes of the file for each step, beyond the inserted bytes", "file bytes for each step", "allowance", False),
    ("opening and a count, against the text with no history", "open and count", "no history", True),
    ("the same with ten times the steps, against once", "the same, ten times the steps", "once", True),
    ("opening with no index and a count, against no history", "open and count, no index", "no history", True),
    ("that with ten times the steps, against once", "no index, ten times the steps", "once", True),
    ("opening and a history search, for each step", "open, search history: each step", "allowance", False),
    ("a history search, caught up", "history search", "a key", False),
    ("that against the baseline", "history search", "baseline", True),
    ("a key, against the baseline", "a key", "baseline", True),
    ("an undo, against the baseline", "an undo", "baseline", True),
    ("a recent undo with no catching up, against the baseline", "a recent undo, not catching up", "baseline", True),
    ("an older undo with no catching up, against a key", "an undo, not catching up", "a key", True),
    ("reading 100 bytes of a version, against a key", "read 100 bytes of a version", "a key", True),
    ("reading all of it, against a key", "read all of a version", "a key", True),
    ("going to a version at random, against a key", "go to a version", "a key", True),
    ("going two steps on from there, against a key", "go two steps on from there", "a key", True),
]
Run = dict[str, list[Row]]


def parse(line: str) -> Row:
    text, size, stride, measure, own, peer, its, _ = (field.strip() for field in line.rsplit(" | ", 7))
    return Row(text, int(size), int(stride), measure, float(own), peer, float(its))


def amount(measure: str, value: float) -> str:
    """With two significant digits for a time, and three for a size."""
    is_size = "bytes" in measure
    units = ((1e9, "GB"), (1e6, "MB"), (1e3, "KB"), (1, "bytes")) if is_size else (
        (1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
    scale, unit = next((pair for pair in units if value >= pair[0]), units[-1])
    return f"{float(f'{value / scale:.{3 if is_size else 2}g}'):g} {unit}"


def find(run: Run, line: Line) -> Row:
    """The row of the largest text. Raises LookupError if the run has none."""
    rows = [row for row in run[line.part] if (row.text, row.measure, row.peer) == (line.text, line.measure, line.peer)]
    return sorted(rows, key=lambda row: row.size)[-1]


def table(run: Run, lines: list[Line], columns: dict[str, str | None]) -> str:
    """`columns` gives each heading the part that fills it; None is the line's own."""
    cells = [["", *columns, "beside"], ["---"] * (len(columns) + 2)]
    for line in lines:
        rows = [find(run, line._replace(part=part or line.part)) for part in columns.values()]
        peer = f"{line.peer_label}: {amount(line.measure, rows[0].its)}"
        cells.append([line.label, *(amount(line.measure, row.own) for row in rows), peer])
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)


def traces_table(rows: list[Row]) -> str:
    """The least and the greatest figure among the traces. Raises LookupError if the run lacks a row."""
    cells = [["", "a step for each key", "for each word"], ["---"] * 3]
    for label, measure, peer, is_ratio in TRACES:
        cells.append([label])
        for steps in ("keys", "words"):
            values = sorted(row.own / (row.its if is_ratio else 1) for row in rows
                            if (row.measure, row.peer) == (measure, peer) and row.text.endswith(steps))
            if is_ratio or "bytes" in measure:
                ends = [f"{float(f'{value:.2g}'):g}{'x' * is_ratio}" for value in (values[0], values[-1])]
            else:
                ends = [amount(measure, value) for value in (values[0], values[-1])]
            cells[-1].append(" to ".join(ends))
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)


def put_table(page: str, name: str, figures: str) -> str:
    before, rest = page.split(f"<!-- {name} -->\n")
    return f"{before}<!-- {name} -->\n{figures}{rest[rest.index('<!-- end -->'):]}"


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
    run: Run = {}
    rows: list[Row] = []
    for line in Path(sys.argv[1]).read_text().splitlines():
        if line.startswith("# "):
            rows = run.setdefault(line[2:], [])
        else:
            rows.append(parse(line))
    docs = Path(sys.argv[2])
    counts = [row for row in run.get("index", []) if (row.text, row.measure) == ("source.txt", "count")]
    if len({row.size for row in counts}) > 1:
        (docs / "count.svg").write_text(chart(counts))
    page = (docs / "performance.md").read_text()
    for name, lines in {"index": INDEX, **TABLES}.items():
        with suppress(LookupError):
            page = put_table(page, name, table(run, lines, INDEX_COLUMNS if lines is INDEX else {"dynsa": None}))
    with suppress(LookupError):
        page = put_table(page, "traces", traces_table(run["traces"]))
    (docs / "performance.md").write_text(page)


main()
