"""An emission spectrum, with the answers of scipy."""

from math import nan
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage, optimize, signal, special

from tables import Codes, adc, write

PIXELS = 2048
GAIN = 4.0
READ_NOISE = 12.0
BASELINE = 2000
FWHM_PER_SIGMA = 2.354820045

Floats = NDArray[np.float64]


class Line(NamedTuple):
    kind: str
    centre: float
    fwhm: float
    height: float


def profile(pixels: ArrayLike, centre: float, fwhm: float) -> Floats:
    """The part of a Gaussian that falls on each pixel."""
    x, scale = np.asarray(pixels), fwhm / FWHM_PER_SIGMA * 2**0.5
    upper, lower = (special.erf((x + side - centre) / scale) for side in (0.5, -0.5))
    return np.asarray(0.5 * (upper - lower))


def choose_lines(rng: np.random.Generator) -> list[Line]:
    centres = 70 + 66 * np.arange(30) + rng.uniform(-12, 12, 30)
    heights = rng.permutation(np.geomspace(400, 55000, 30))
    lines = [
        Line("single", c, rng.uniform(2.2, 8), h) for c, h in zip(centres, heights, strict=True)
    ]
    lines[9] = Line("clipped", centres[9], 7.0, 130000.0)
    lines[19] = Line("blend", centres[19], 4.0, 20000.0)
    lines.append(Line("blend", centres[19] + rng.uniform(6, 6.5), 4.0, 12000.0))
    lines.append(Line("edge", rng.uniform(4, 5), 3.0, 9000.0))
    lines.append(Line("weak", centres[4] + 33, 4.0, 60.0))
    return sorted(lines, key=lambda line: line.centre)


def vertex(codes: Codes, index: int) -> float:
    top = codes[index - 1 : index + 2]
    bend, slope, _ = np.polyfit([-1, 0, 1], top, 2)
    return float(index - slope / (2 * bend)) if top[0] + top[2] != 2 * top[1] else nan


def centroid(codes: Codes, index: int) -> float:
    first = max(index - 4, 0)
    mass = np.clip(codes[first : index + 5] - BASELINE, 0, None)
    return float(first + ndimage.center_of_mass(mass)[0])


def gaussian_centre(codes: Codes, index: int, prominence: float, width: float) -> float:
    def model(x: Floats, area: float, centre: float, fwhm: float) -> Floats:
        return BASELINE + area * profile(x, centre, fwhm)

    near = np.arange(PIXELS)[max(index - 12, 0) : index + 13]
    fitted = optimize.curve_fit(model, near, codes[near], [prominence * width, index, width])
    return float(fitted[0][1])


def make(rng: np.random.Generator, folder: Path) -> None:
    lines, pixels = choose_lines(rng), np.arange(PIXELS)
    light = np.zeros(PIXELS)
    for _, centre, fwhm, height in lines:
        light += height * profile(pixels, centre, fwhm) / profile(0.0, 0.0, fwhm)
    codes = adc(BASELINE + GAIN * rng.poisson(light / GAIN) + rng.normal(0, READ_NOISE, PIXELS))

    peaks, found = signal.find_peaks(codes, prominence=200, plateau_size=1)
    bases = (found["prominences"], found["left_bases"], found["right_bases"])
    widths = signal.peak_widths(codes, peaks, rel_height=0.5, prominence_data=bases)
    rows = []
    for index, plateau, prominence, left_base, right_base, width, half, left, right in zip(
        peaks, found["plateau_sizes"], *bases, *widths, strict=True
    ):
        line = lines[np.argmin([abs(line.centre - index) for line in lines])]
        alone = line.kind in ("single", "edge")
        fitted = gaussian_centre(codes, index, prominence, width) if alone else nan
        rows.append(
            [index, codes[index], plateau, int(prominence), left_base, right_base]
            + [half, left, right, width, (left + right) / 2, vertex(codes, index)]
            + [centroid(codes, index), fitted, line.kind, line.centre]
        )
    write(folder / "spectrum_in.csv", "pixel code", enumerate(codes))
    write(folder / "spectrum_truth.csv", "kind centre fwhm height", lines)
    write(
        folder / "peaks_expected.csv",
        "index code plateau_size prominence left_base right_base width_height left_ips right_ips "
        "width centre_halfmax centre_parabola centre_centroid centre_gaussfit kind true_centre",
        rows,
    )
