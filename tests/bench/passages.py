"""passages.py LIBRARY [TRACES]: measures how useful the passages of real histories are.

The histories are those of this repository's C files, and the editing traces. README.md has the method.
"""

import ctypes
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

TRACES = ("automerge-paper", "seph-blog1", "rustcode", "sveltecomponent")
FUNCTION = re.compile(rb"^(?=[A-Za-z_])[^\n;{}=]*?\b(\w+)\([^;{}]*\) \{\n.*?^\}$", re.MULTILINE | re.DOTALL)
Size = ctypes.c_size_t


class PastMatch(ctypes.Structure):
    _fields_ = (("version", ctypes.c_uint64), ("offset", Size), ("length", Size))


class Text:
    """A dynsa_text."""

    def __init__(self, library: ctypes.CDLL) -> None:
        self.library = library
        self.handle = ctypes.c_void_p()
        self.call("dynsa_text_new", None, None, Size(0), ctypes.byref(self.handle))

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.library, name)(*arguments):
            sys.exit(f"{name} failed")

    def step(self, call: str, offset: int, removed: int, added: bytes) -> None:
        self.call(call, self.handle, Size(offset), Size(removed), added, Size(len(added)))
        self.call("dynsa_text_commit", self.handle, None)

    def passages(self, pattern: bytes | None, most: int) -> list[bytes]:
        page, found, query = (PastMatch * most)(), Size(), ctypes.c_void_p()
        if pattern is None:
            self.call("dynsa_text_list_passages", self.handle, None, page, Size(most), ctypes.byref(found))
        else:
            self.call("dynsa_query_new", None, pattern, Size(len(pattern)), 0, ctypes.byref(query))
            self.call("dynsa_text_find_passages", self.handle, query, None, page, Size(most), ctypes.byref(found))
            self.library.dynsa_query_free(query)
        return [self.read(page[i]) for i in range(found.value)]

    def read(self, passage: PastMatch) -> bytes:
        out = ctypes.create_string_buffer(passage.length)
        self.call("dynsa_text_read_version", self.handle, ctypes.c_uint64(passage.version), Size(passage.offset),
                  Size(passage.length), out)
        return out.raw

    def free(self) -> None:
        self.library.dynsa_text_free(self.handle)


def solid(text: bytes) -> bytes:
    return b"".join(text.split())


@dataclass
class Tally:
    wanted: int = 0  # functions, or runs of erasing keys
    whole: int = 0
    listed: int = 0
    noise: int = 0
    listed_bytes: int = 0
    removed_bytes: int = 0

    def add_listing(self, passages: list[bytes], final: bytes) -> None:
        seen: set[bytes] = set()
        present = solid(final)
        for passage in map(solid, passages):
            self.noise += len(passage.decode(errors="replace")) < 10 or passage in seen or passage in present
            seen.add(passage)
        self.listed += len(passages)
        self.listed_bytes += sum(map(len, passages))

    def show(self, name: str, wanted: str) -> None:
        print(f"{name:16} {self.whole} of {self.wanted} {wanted} are whole ({self.whole / self.wanted:.1%}); "
              f"{self.noise} of {self.listed} passages are noise ({self.noise / self.listed:.1%}); "
              f"their bytes are {self.listed_bytes / self.removed_bytes:.2f}x those removed", flush=True)


def git(*arguments: str, given: bytes = b"") -> bytes:
    return subprocess.run(["git", *arguments], input=given, stdout=subprocess.PIPE, check=True).stdout


def revisions_of_files() -> tuple[dict[bytes, list[bytes]], int]:
    """The revisions of each C file, and the bytes of the lines that the diffs between them remove."""
    log = git("log", "--reverse", "--first-parent", "--no-renames", "--diff-filter=AM", "--format=", "--raw",
              "--no-abbrev", "--patch", "--unified=0", "--", "*.c")
    names = re.findall(rb"^:\d+ \d+ \w+ (\w+) [AM]\t(.*)$", log, re.MULTILINE)
    blobs, at = git("cat-file", "--batch", given=b"".join(blob + b"\n" for blob, _ in names)), 0
    files: dict[bytes, list[bytes]] = {}
    for _, path in names:
        start = blobs.index(b"\n", at) + 1
        at = start + int(blobs[at:start].split()[2]) + 1
        files.setdefault(path, []).append(blobs[start:at - 1])
    return files, sum(map(len, re.findall(rb"^-(?!-- [a/]).*$", log, re.MULTILINE)))


def removed_functions(old: bytes, new: bytes) -> Iterator[bytes]:
    """Those whose names are gone, and that were not just renamed: most of their lines are gone too."""
    kept = {line.strip() for line in new.splitlines()}
    for function in FUNCTION.finditer(old):
        lines = [line.strip() for line in function[0].splitlines() if re.search(rb"\w", line)]
        if not re.search(rb"\b%s\b" % function[1], new) and 2 * sum(line in kept for line in lines) < len(lines):
            yield function[0]


def measure_repository(library: ctypes.CDLL) -> None:
    files, removed_bytes = revisions_of_files()
    tally = Tally(removed_bytes=removed_bytes)
    for revisions in files.values():
        text = Text(library)
        for old, new in zip([b"", *revisions], revisions):
            text.step("dynsa_text_update", 0, len(old), new)
        for old, new in zip(revisions, revisions[1:]):
            for function in removed_functions(old, new):
                if solid(function) not in solid(revisions[-1]):
                    found = text.passages(function.splitlines()[0], 3)
                    tally.wanted += 1
                    tally.whole += any(solid(function) in solid(passage) for passage in found)
        tally.add_listing(text.passages(None, 10_000), revisions[-1])
        text.free()
    tally.show("this repository", "removed functions")


def edits_of(trace: bytes) -> Iterator[tuple[int, int, bytes]]:
    at = 0
    while at < len(trace):
        colon = trace.index(b":", at)
        offset, removed, length = map(int, trace[at:colon].split())
        yield offset, removed, trace[colon + 1:colon + 1 + length]
        at = colon + length + 2


def measure_trace(library: ctypes.CDLL, path: Path) -> None:
    text, now, tally = Text(library), bytearray(), Tally()
    runs: list[tuple[bytes, int]] = []  # what some keys in a row have erased, and how many they are
    hole = -1
    for offset, removed, added in edits_of(path.read_bytes()):
        erased = bytes(now[offset:offset + removed])
        if not added and offset <= hole <= offset + removed:
            runs[-1] = (erased[:hole - offset] + runs[-1][0] + erased[hole - offset:], runs[-1][1] + 1)
        elif not added:
            runs.append((erased, 1))
        hole = -1 if added else offset
        tally.removed_bytes += removed
        now[offset:offset + removed] = added
        text.step("dynsa_text_replace", offset, removed, added)
    passages = text.passages(None, 100_000)
    listed, present = b"\0".join(map(solid, passages)), solid(bytes(now))
    for erased, keys in runs:
        if keys > 1 and len(erased.decode(errors="replace").strip()) >= 30 and solid(erased) not in present:
            tally.wanted += 1
            tally.whole += solid(erased) in listed
    tally.add_listing(passages, bytes(now))
    tally.show(path.stem, "runs of erasing keys")
    text.free()


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    measure_repository(library)
    for name in TRACES if sys.argv[2:] else ():
        measure_trace(library, Path(sys.argv[2]) / f"{name}.trace")


main()
