"""What the three sets of vectors share."""

import csv
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Codes = NDArray[np.int64]


def adc(values: ArrayLike) -> Codes:
    """A 16-bit converter."""
    codes: Codes = np.clip(np.rint(values), 0, 65535).astype(np.int64)
    return codes


def write(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    """Writes a table whose column names are the words of `header`."""
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split())
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    # Adding zero turns -0 into 0.
    return f"{float(value) + 0.0:.10g}" if isinstance(value, float | np.floating) else value
