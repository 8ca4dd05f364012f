"""run.py BUILD CORPORA [PART...]: runs the benchmark, and keeps its rows in BUILD/bench.txt.

After a whole run, report.py makes the docs' tables and chart from those rows.
"""

import statistics
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def neovim_command(build: Path, corpora: Path) -> list[str]:
    plugin = HERE.parent.parent / "editor-demo" / "neovim"
    return [
        "nvim", "--headless", "--clean", "-n",
        "--cmd", f"lua vim.opt.runtimepath:append([[{plugin}]])",
        "--cmd", f"lua vim.g.dynsa_library = [[{build / 'libdynsa.so'}]]",
        "--cmd", "let g:dynsa_attach = 0",  # so that loading the plugin is timed too
        "--cmd", f"lua vim.env.FILE = [[{corpora / 'english.txt'}]]",
        "-c", f"lua if not pcall(dofile, [[{HERE / 'neovim.lua'}]]) then vim.cmd('cquit') end",
        "-c", "qall!",
    ]


def echo(command: list[str]) -> str:
    """Shows a command's output as it comes, and returns it."""
    rows = ""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as child:
        for row in child.stdout or []:
            print(row, end="", flush=True)
            rows += row
    if child.returncode:
        sys.exit(f"{command[0]} failed")
    return rows


def compare_builds(build: Path, corpora: Path) -> str:
    """Counts from the two files against counts from the library: the medians of five runs, by turns."""
    times: dict[str, tuple[list[float], list[float]]] = {}
    for turn in range(10):
        program = build / ("bench" if turn % 2 else "bench-amalgamated")
        for row in subprocess.check_output([program, corpora, "counts"], text=True).splitlines()[1:]:
            label, time = row.rsplit(" | ", 4)[:2]
            times.setdefault(label, ([], []))[turn % 2].append(float(time))
    rows = ""
    for label, both in times.items():
        own, peer = statistics.median(both[0]), statistics.median(both[1])
        rows += f"{label} | {own:9.3g} | {'the library':16} | {peer:9.3g} | {own / peer:9.2f}x\n"
    print(rows, end="", flush=True)
    return rows


def main() -> None:
    build, corpora, part = Path(sys.argv[1]).resolve(), Path(sys.argv[2]), sys.argv[3:]
    print(f"{'text':21} | {'bytes':>9} | s | {'measure':36} | {'dynsa':>9} | {'peer':16} | {'its':>9} | ratio")
    elsewhere = (["two-three"], ["amalgamation"], ["encodings"], ["neovim"])
    rows = echo([str(build / "bench"), str(corpora), *part]) if part not in elsewhere else ""
    if part in ([], ["two-three"]):
        print("# two-three: the part that follows has a fan-out of 3", flush=True)
        command = [str(build / "two-three" / "bench"), str(corpora), "index", "source.txt"]
        rows += echo(command).replace("# index", "# two-three")
    if part in ([], ["amalgamation"]):
        rows += "# amalgamation\n" + compare_builds(build, corpora)
    if part in ([], ["encodings"]):
        detection = [sys.executable, str(HERE / "detection.py"), str(build / "dynsa-edit"), str(corpora / "pages")]
        rows += "# encodings\n" + echo(detection)
    if part in ([], ["neovim"]):
        rows += "# neovim\n" + echo(neovim_command(build, corpora))
    (build / "bench.txt").write_text(rows)


main()
