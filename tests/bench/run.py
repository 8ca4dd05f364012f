"""run.py BUILD CORPORA [PART...]: runs the benchmark, and keeps its rows in BUILD/bench.txt.

After a whole run, report.py makes the docs' tables and chart from those rows.
"""

import os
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


def compare_by_turns(own: list[str], peer: list[str], peer_name: str, rounds: int) -> str:
    """The rows of one command against those of another: the best of so many runs, by turns."""
    times: dict[str, tuple[list[float], list[float]]] = {}
    for turn in range(2 * rounds):
        for row in subprocess.check_output(peer if turn % 2 else own, text=True).splitlines():
            if not row.startswith("# "):
                label, time = row.rsplit(" | ", 4)[:2]
                times.setdefault(label, ([], []))[turn % 2].append(float(time))
    rows = ""
    for label, both in times.items():
        ours, its = min(both[0]), min(both[1])
        rows += f"{label} | {ours:9.3g} | {peer_name:16} | {its:9.3g} | {ours / its:9.2f}x\n"
    print(rows, end="", flush=True)
    return rows


def measure_traces(build: Path, traces: str) -> str:
    own, baseline = build / "bench-traces", build / "bench-traces-baseline"
    rows = echo([str(own), traces, str(build / "trace.dynsa")]) + echo([str(own), traces, "times"])
    if baseline.exists():
        rows += compare_by_turns([str(own), traces, "times"], [str(baseline), traces, "times"], "baseline", 5)
    return rows


def main() -> None:
    build, corpora, part = Path(sys.argv[1]).resolve(), Path(sys.argv[2]), sys.argv[3:]
    print(f"{'text':21} | {'bytes':>9} | s | {'measure':36} | {'dynsa':>9} | {'peer':16} | {'its':>9} | ratio")
    elsewhere = (["two-three"], ["amalgamation"], ["traces"], ["encodings"], ["neovim"], ["store"], ["watch"])
    rows = echo([str(build / "bench"), str(corpora), *part]) if part not in elsewhere else ""
    if part in ([], ["two-three"]):
        print("# two-three: the part that follows has a fan-out of 3", flush=True)
        command = [str(build / "two-three" / "bench"), str(corpora), "index", "source.txt"]
        rows += echo(command).replace("# index", "# two-three")
    if part in ([], ["amalgamation"]):
        rows += "# amalgamation\n" + compare_by_turns(
            [str(build / "bench-amalgamated"), str(corpora), "counts"],
            [str(build / "bench"), str(corpora), "counts"], "the library", 5)
    if part in ([], ["traces"]) and os.environ.get("TRACES"):
        rows += "# traces\n" + measure_traces(build, os.environ["TRACES"])
    if part in ([], ["encodings"]):
        detection = [sys.executable, str(HERE / "detection.py"), str(build / "dynsa-edit"), str(corpora / "pages")]
        rows += "# encodings\n" + echo(detection)
    if part in ([], ["neovim"]):
        rows += "# neovim\n" + echo(neovim_command(build, corpora))
    if part in ([], ["store"]):
        rows += "# store\n" + echo([sys.executable, str(HERE / "store.py"), str(build), str(corpora)])
    if part in (["project"], ["watch"]):
        rows += "# watch\n" + echo([sys.executable, str(HERE / "watch.py"), str(build), str(corpora)])
    (build / "bench.txt").write_text(rows)


main()
