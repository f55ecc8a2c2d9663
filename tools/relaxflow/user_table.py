"""A table of numbers as a person or a spreadsheet has saved it."""

import codecs
import csv
import re
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

from .results import ResultsError, Table

SEPARATORS = ",;\t| "
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?", re.IGNORECASE)
GAPS = {"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none"}
SPREADSHEET_ERROR = re.compile(r"#[#A-Z/0!?]+")
UNIT = re.compile(r"\s*(\[[^]]*\]|\([^)]*\))$")


def _decode(data: bytes) -> str:
    for mark, encoding in ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
                           (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")):
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    if 4 * data.count(0) > len(data):  # UTF-16 without a mark: ASCII has a zero byte.
        is_little = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if is_little else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _split(line: str, separator: str) -> list[str]:
    """The entries of a line, without the empty ones at its end."""
    if separator == " ":
        line = " ".join(word for word in line.split() if not UNIT.fullmatch(word))
    entries = [entry.strip()
               for entry in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    while entries and not entries[-1]:
        entries.pop()
    return entries


def _known_name(heading: str, names: Collection[str]) -> str | None:
    bare = UNIT.sub("", heading.lstrip("#% "))
    if bare in names:
        return bare
    return {name.lower(): name for name in names}.get(bare.lower().replace(" ", "_"))


class _Reader:
    """The header is the line with the most known names, and shows what separates the entries."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        text = re.sub("[\ufeff\u200b\x1a\0]", "", text).replace("\u2212", "-")
        self.lines = re.split(r"\r*\n|\r", text)
        self.start, self.separator, self.width = 0, ",", 0
        self.columns: list[tuple[int, str]] = []
        for number, line in enumerate(self.lines):
            for separator in SEPARATORS:
                entries = _split(line.lstrip("#%") if separator == " " else line, separator)
                if self.columns and sum(bool(NUMBER.fullmatch(e)) for e in entries) > 1 \
                        and separator == self.separator:
                    return
                columns = [(index, name) for index, entry in enumerate(entries)
                           if (name := _known_name(entry, names))]
                if len(columns) >= max(2, len(self.columns) + (number + 1 == self.start)):
                    self.start, self.separator, self.width = number + 1, separator, len(entries)
                    self.columns = columns

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the wanted entries of each line of data."""
        has_begun = False
        header = _split(self.lines[self.start - 1], self.separator)
        for number, line in enumerate(self.lines[self.start:], self.start + 1):
            entries = _split(line, self.separator)
            wanted = [entries[index] if index < len(entries) else "" for index, _ in self.columns]
            has_digits = any(re.match(r"[+-]?[.,]?\d", entry) for entry in wanted)
            is_note = not has_digits and (not has_begun or len(entries) < 2 or entries == header)
            if is_note or (entries[0].startswith(("#", "%")) and (
                    len(entries) == 1 or not SPREADSHEET_ERROR.fullmatch(entries[0]))):
                continue
            if len(entries) > self.width:
                raise ResultsError(
                    f"line {number} has {len(entries)} entries, but the header has {self.width}."
                    " If the numbers have decimal commas, separate them by semicolons")
            has_begun = True
            yield number, wanted

    def check_decimal_marks(self, rows: list[tuple[int, list[str]]]) -> None:
        """A comma is a decimal mark, unless it may as well separate thousands."""
        commas, points = ([(number, entry) for number, row in rows for entry in row
                           if mark in entry] for mark in ",.")
        may_group = self.separator != ";" and all(
            re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", entry) for _, entry in commas)
        if commas and (points or may_group):
            raise ResultsError(
                f"line {commas[0][0]} has '{commas[0][1]}', whose comma may mark decimals or"
                " thousands. Write all numbers with a decimal point and no other mark")


def _number(entry: str, line: int, name: str) -> float:
    if entry.lower() in GAPS:
        return np.nan
    if not NUMBER.fullmatch(entry):
        raise ResultsError(f"line {line} has '{entry}' in the column {name}, which is no number")
    return float(entry.lower().replace(",", ".").replace("d", "e"))


def read_user_table(path: Path, names: Collection[str]) -> Table:
    """Those of the named columns that the file has, at least two. Gaps are NaN."""
    try:
        reader = _Reader(_decode(path.read_bytes()), names)
        if not reader.columns:
            raise ResultsError("no line has two headings that are named as the axes of a chart,"
                               f" which are: {', '.join(sorted(names))}")
        rows = list(reader.rows())
    except csv.Error as error:
        raise ResultsError(f"it is no table of text: {error}") from error
    if not rows:
        raise ResultsError(f"no numbers follow the header in line {reader.start}")
    reader.check_decimal_marks(rows)

    table: Table = {}
    for column, (_, name) in enumerate(reader.columns):
        if name in table:
            raise ResultsError(f"line {reader.start} has two columns named {name}")
        table[name] = np.array([_number(row[column], line, name) for line, row in rows])
    return table
