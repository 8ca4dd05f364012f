"""detection.py EDITOR PAGES: converts manual pages into each legacy encoding of their language, and
prints how many of them the editor searches correctly.

PAGES has a folder for each language. A page counts if it is not plain ASCII after the conversion. It
is right if the editor prints the same for its letters that are not ASCII as it does when it is told
the encoding.
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

ENCODINGS = {
    "de": ["ISO-8859-1", "ISO-8859-15", "CP1252", "CP850", "MACINTOSH"],
    "fr": ["ISO-8859-1", "ISO-8859-15", "CP1252", "CP850", "MACINTOSH"],
    "pl": ["ISO-8859-2", "CP1250", "CP852"],
    "el": ["ISO-8859-7", "CP1253"],
    "tr": ["ISO-8859-3", "ISO-8859-9", "CP1254"],
    "vi": ["CP1258", "VISCII"],
    "ru": ["KOI8-R", "CP1251", "ISO-8859-5", "IBM866", "IBM855", "MAC-CYRILLIC"],
    "uk": ["KOI8-U", "CP1251"],
    "ja": ["EUC-JP", "CP932"],
}
MOST_PAGES = 120


def letters(editor: str, path: Path, options: list[str]) -> list[bytes]:
    """The letters of each line that is not ASCII."""
    command = [editor, *options, "-E", "--find", r"^.*[^\x00-\x7F]", str(path)]
    found = subprocess.run(command, capture_output=True, check=False).stdout.decode(errors="replace")
    return ["".join(filter(str.isalpha, line)).encode() for line in found.splitlines()]


def main() -> None:
    editor, folder = sys.argv[1], Path(sys.argv[2])
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "page"
        for language, names in ENCODINGS.items():
            pages = sorted(page for page in (folder / language).rglob("*.gz") if not page.is_symlink())
            pages = pages[:: -(-len(pages) // MOST_PAGES)]
            for name in names:
                right = total = 0
                for page in pages:
                    converted = subprocess.run(["iconv", "-c", "-f", "UTF-8", "-t", name], check=False,
                                               input=gzip.decompress(page.read_bytes()), capture_output=True).stdout
                    if converted.isascii():
                        continue
                    path.write_bytes(converted)
                    total += 1
                    right += letters(editor, path, []) == letters(editor, path, ["--encoding", name])
                print(f"{language} | 0 | 1 | pages in {name} | {right} | pages | {total} | ", flush=True)


main()
