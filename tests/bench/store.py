"""store.py BUILD CORPORA: measures the dynsa command on large stores. README.md has the method."""

import ctypes
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

RARE = "zq_retry_backoff"
REVISIONS, LINES, FILES_IN_COMMIT, ROUNDS = 20, 300, 50, 11
FIRST_TIME = 1_700_000_000
Size = ctypes.c_size_t


class DocumentOptions(ctypes.Structure):
    _fields_ = (("text", ctypes.c_void_p), ("reads_file", ctypes.c_bool), ("others", ctypes.c_bool * 7))


def revisions(source: list[bytes], number: int) -> Iterator[bytes]:
    """The first text of a file, and then each revision, which replaces three lines."""
    chance = random.Random(number)
    lines = source[number * LINES:(number + 1) * LINES]
    for revision in range(REVISIONS + 1):
        at = chance.randrange(LINES - 3)
        if number < 20 and revision == 0:
            lines[0] = f"static int {RARE}(int attempt_{number});\n".encode()
        if revision == number + 1:
            at = 0
        if revision:
            start = chance.randrange(len(source) - 3)
            lines[at:at + 3] = source[start:start + 3]
        yield b"".join(lines)


def name_of(number: int) -> str:
    return f"{number // 100}/{number}.c"


def time_of(number: int, revision: int) -> int:
    return FIRST_TIME + 10_000 * revision + number // FILES_IN_COMMIT


def fill_store(library: ctypes.CDLL, home: Path, source: list[bytes], count: int) -> None:
    def call(name: str, *arguments: object) -> None:
        if getattr(library, name)(*arguments):
            sys.exit(f"{name} failed")

    os.environ["XDG_STATE_HOME"] = str(home)
    store = ctypes.c_void_p()
    call("dynsa_store_new", None, None, ctypes.byref(store))
    for number in range(count):
        path, texts = home / "tree" / name_of(number), list(revisions(source, number))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(texts[0])
        os.utime(path, (FIRST_TIME, FIRST_TIME))
        text, document = ctypes.c_void_p(), ctypes.c_void_p()
        call("dynsa_store_open", store, bytes(path), ctypes.byref(DocumentOptions(None, True)), ctypes.byref(text),
             ctypes.byref(document))
        for revision, (old, new) in enumerate(zip(texts, texts[1:]), 1):
            call("dynsa_text_update", text, Size(0), Size(len(old)), new, Size(len(new)))
            call("dynsa_text_commit_at", text, ctypes.c_int64(time_of(number, revision) * 10**6), None)
        path.write_bytes(texts[-1])
        call("dynsa_document_saved", document, None)
        call("dynsa_document_close", document, False)
        library.dynsa_text_free(text)
    library.dynsa_store_free(store)


def fill_repository(folder: Path, source: list[bytes], count: int) -> None:
    subprocess.run(["git", "init", "--quiet", "--bare", "--initial-branch=main", folder], check=True)
    files = [revisions(source, number) for number in range(count)]
    with subprocess.Popen(["git", "-C", folder, "fast-import", "--quiet"], stdin=subprocess.PIPE) as child:
        assert child.stdin
        for revision in range(REVISIONS + 1):
            for number, texts in enumerate(files):
                if number % FILES_IN_COMMIT == 0:
                    child.stdin.write(b"commit refs/heads/main\ncommitter bench <bench@example.org> %d +0000\ndata 0\n"
                                      % time_of(number, revision))
                text = next(texts)
                child.stdin.write(b"M 100644 inline %s\ndata %d\n%s\n" % (name_of(number).encode(), len(text), text))
    subprocess.run(["git", "-C", folder, "repack", "-adfq"], check=True)


def measure(home: Path, command: list[str | Path], rounds: int = ROUNDS) -> float:
    """The median time of a process, in seconds."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        subprocess.run(command, env={**os.environ, "XDG_STATE_HOME": str(home)}, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_bytes(home: Path, command: list[str | Path]) -> float:
    """By GNU time, since a child of this process would count this one's memory."""
    measure(home, ["time", "--format=%M", "--output", home / "peak", *command], 1)
    return 1024 * float((home / "peak").read_text())


def count_of(home: Path, command: list[str | Path]) -> int:
    return int(subprocess.check_output([*command, "-c"], env={**os.environ, "XDG_STATE_HOME": str(home)}))


def show(size: int, label: str, own: float, peer: str, its: float) -> None:
    print(f"{'source.txt':21} | {size:9} | 1 | {label:36} | {own:9.3g} | {peer:16} | {its:9.3g} | {own / its:9.3f}x",
          flush=True)


def compare(build: Path, source: list[bytes], root: Path) -> None:
    library = ctypes.CDLL(str(build / "libdynsa.so"))
    large, small, empty = root / "large", root / "small", root / "empty"
    fill_store(library, large, source, 5000)
    fill_store(library, small, source, 500)
    fill_store(library, empty, source, 1)
    fill_repository(root / "git", source, 5000)
    listing: list[str | Path] = [build / "dynsa", "search"]
    search = [*listing, RARE]
    first = measure(large, search, 1)
    if (count_of(large, search), count_of(small, search)) != (20, 20):
        sys.exit("the search did not give 20 passages")
    own = measure(large, search)
    git = measure(large, ["git", "-C", root / "git", "log", "-20", "--format=%h", "-S", RARE], 3)
    show(5000, "the first 20 passages", own, "git log -S", git)
    show(5000, "the same, making the catalog", first, "git log -S", git)
    show(5000, "the first 20 passages", own, "500 histories", measure(small, search))
    show(5000, "its peak bytes", peak_bytes(large, search), "500 histories", peak_bytes(small, search))
    show(count_of(large, listing), "listing all passages", measure(large, listing, 3), "500 histories",
         measure(small, listing, 3))
    opening = [measure(home, [build / "dynsa", "show", home / "tree" / name_of(0)], 51) for home in (large, empty)]
    show(5000, "opening a file", opening[0], "one history", opening[1])


def main() -> None:
    source = (Path(sys.argv[2]) / "source.txt").read_bytes().splitlines(keepends=True)
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as root:
        os.chmod(root, 0o755)
        compare(Path(sys.argv[1]).resolve(), source, Path(root))


main()
