"""watch.py BUILD PROJECT: measures "dynsa watch" beside git, on a part of the Linux tree. README.md has the method."""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LINUX, BYTES, CHANGED, ROUNDS = "linux-source-6.1", 100_000_000, 1000, 3

# A system call's number and first arguments: poll on x86-64, or ppoll on AArch64.
AT_REST = re.compile(r"7 \S+ 0x2 0xf+ |73 \S+ 0x2 0x0 ")


class Watcher:
    """A "dynsa watch" that has stored its first versions."""

    def __init__(self, build: Path, tree: Path, state: Path) -> None:
        self.state = state
        start = time.perf_counter()
        self.process = subprocess.Popen([build / "dynsa", "watch", tree], stderr=subprocess.PIPE,
                                        env={**os.environ, "XDG_STATE_HOME": str(state)})
        assert self.process.stderr
        if not self.process.stderr.readline().startswith(b"watching"):
            sys.exit("the watcher did not start")
        self.start_seconds = time.perf_counter() - start

    def await_rest(self) -> None:
        """Waits until it polls two descriptors with no timeout."""
        while not AT_REST.match(Path(f"/proc/{self.process.pid}/syscall").read_text()):
            time.sleep(0.05)

    def resident_bytes(self) -> int:
        self.await_rest()
        return int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def last_write(self) -> float:
        """When the newest history was written, by the calendar."""
        self.await_rest()
        return max(path.stat().st_ctime for path in self.state.glob("dynsa/files/*/*.text"))

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()


def git(tree: Path, *arguments: str) -> float:
    settings = ["-c", "user.name=bench", "-c", "user.email=bench@example.org", "-c", "gc.auto=0"]
    start = time.perf_counter()
    subprocess.run(["git", *settings, "-C", tree, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def copy_part(source: Path, tree: Path) -> list[Path]:
    """The first files by name, but for git's own."""
    files, total = [], 0
    for path in sorted(source.rglob("*")):
        if total < BYTES and path.is_file() and not path.is_symlink() and not path.name.startswith(".git"):
            files.append(tree / path.relative_to(source))
            files[-1].parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, files[-1])
            total += files[-1].stat().st_size
    return files


def bytes_of(folder: Path, *flags: str) -> int:
    return int(subprocess.check_output(["du", "-s", "--block-size=1", "--exclude=.git", *flags, folder]).split()[0])


def show(size: int, label: str, own: float, peer: str, its: float) -> None:
    print(f"{LINUX:21} | {size:9} | 1 | {label:36} | {own:9.3g} | {peer:16} | {its:9.3g} | {own / its:9.2f}x",
          flush=True)


def measure_starts(build: Path, tree: Path, root: Path, count: int) -> Watcher:
    own, its = [], []
    for turn in range(ROUNDS):
        if turn:
            (tree / ".git").rename(root / f"git-{turn}")
        git(tree, "init", "-q", "-b", "main")
        os.sync()
        its.append(git(tree, "add", "-A"))
        os.sync()
        watcher = Watcher(build, tree, root / f"state-{turn}")
        own.append(watcher.start_seconds)
        memory = watcher.resident_bytes() if turn == ROUNDS - 1 else 0
        watcher.stop()
    show(count, "the first start", statistics.median(own), "git add -A", statistics.median(its))
    show(count, "bytes of the store", bytes_of(watcher.state, "--apparent-size"), "the files",
         bytes_of(tree, "--apparent-size"))
    show(count, "its bytes in blocks", bytes_of(watcher.state), "the files", bytes_of(tree))
    show(count, "resident bytes", memory, "the files", BYTES)
    git(tree, "commit", "-qm", "first")
    own, its = [], []
    for _ in range(11):
        its.append(git(tree, "status"))
        watcher = Watcher(build, tree, watcher.state)
        own.append(watcher.start_seconds)
        watcher.stop()
    show(count, "a later start", statistics.median(own), "git status", statistics.median(its))
    return watcher


def measure_checkouts(build: Path, tree: Path, state: Path, files: list[Path]) -> None:
    own, its = [], []
    for turn in range(ROUNDS):
        git(tree, "checkout", "-qb", f"branch-{turn}")
        for path in files[turn::len(files) // CHANGED][:CHANGED]:
            lines = path.read_bytes().splitlines(keepends=True)
            lines[len(lines) // 2:len(lines) // 2 + 3] = [b"/* changed in turn %d */\n" % turn]
            path.write_bytes(b"".join(lines))
        os.sync()
        its.append(git(tree, "add", "-A"))
        git(tree, "commit", "-qm", "changed")
        git(tree, "checkout", "-q", "main")
    watcher = Watcher(build, tree, state)
    for turn in range(ROUNDS):
        watcher.await_rest()
        os.sync()
        git(tree, "checkout", "-q", f"branch-{turn}")
        start = time.time()
        own.append(watcher.last_write() - start)
        git(tree, "checkout", "-q", "main")
    watcher.stop()
    show(CHANGED, "recording a checkout", statistics.median(own), "git add -A", statistics.median(its))


def measure_large_tree(build: Path, tree: Path, root: Path, count: int) -> None:
    for copy in range(10):
        shutil.copytree(tree, root / "large" / str(copy), ignore=shutil.ignore_patterns(".git"))
    watcher = Watcher(build, root / "large", root / "state")
    show(10 * count, "resident bytes, ten times the files", watcher.resident_bytes(), "the files", 10 * BYTES)
    watcher.stop()


def main() -> None:
    build, project = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    os.umask(0o022)
    with tempfile.TemporaryDirectory(dir=project) as name:
        root = Path(name)
        files = copy_part(project / LINUX, root / "tree")
        watcher = measure_starts(build, root / "tree", root, len(files))
        measure_checkouts(build, root / "tree", watcher.state, files)
        measure_large_tree(build, root / "tree", root, len(files))


if __name__ == "__main__":
    main()
