"""Non-destructive reads, with the answers of numpy and stcal."""

from collections.abc import Iterator, Sequence
from math import nan
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stcal_calls import JUMP, SATURATED, Cube, Detector, Flags, cube
from tables import Codes, adc, write

READS = 16
DETECTOR = Detector(read_noise=12.0, gain=4.0, saturation=60000)


class Pixel(NamedTuple):
    kind: str
    slope: float
    jump_mask: int
    codes: Codes


def simulate(rng: np.random.Generator) -> Iterator[Pixel]:
    noise, gain, top = DETECTOR.read_noise, DETECTOR.gain, DETECTOR.saturation - 1

    def pixel(kind: str, flux: float, jumps: Sequence[tuple[int, float]] = ()) -> Pixel:
        """`flux` is in electrons a read, and each jump is a read and a number of codes."""
        level = rng.normal(4000, 300) + gain * np.cumsum(rng.poisson(flux, READS))
        level = level + rng.normal(0, noise, READS)
        for read, size in jumps:
            level[read:] += size
        codes = adc(level)
        if kind == "foldback":
            codes[int(np.argmax(codes > top)) + 2 :] = 500
        return Pixel(kind, flux * gain, sum(1 << read for read, _ in jumps), codes)

    for _ in range(16):
        yield pixel("dark", 0.0)
    for flux in np.geomspace(0.05, 600, 156):
        yield pixel("clean", flux * rng.uniform(0.95, 1.05))
    for flux in np.linspace(680, 830, 12):
        yield pixel("clean", flux * rng.uniform(0.99, 1.01))
    for read in [*range(16), *range(16), 2, 3, 8, 15]:
        yield pixel("sat", 14000 / (read + rng.uniform(0.3, 0.7)))
    for read in (4, 7, 10, 12):
        yield pixel("foldback", 14000 / (read + 0.5))
    for index, read in enumerate([*range(1, 16), 3, 8, 12, 5, 10]):
        flux = 10 ** rng.uniform(-0.5, 2.6)
        size = rng.uniform(10, 30) * np.sqrt(2 * noise**2 + gain * gain * flux)
        yield pixel("jump", flux, [(read, -size if index >= 18 else size)])
    for reads in ((4, 11), (7, 8), (2, 13), (5, 7)):
        flux = 10 ** rng.uniform(0, 2)
        yield pixel("jump2", flux, [(read, rng.uniform(1500, 4000)) for read in reads])
    for read, full in ((3, 9), (6, 12), (2, 7), (10, 14)):
        yield pixel("jumpsat", 13000 / (full + 0.5), [(read, 4000.0)])
    yield Pixel("edge", nan, 0, adc(np.linspace(1, top, READS)))
    yield Pixel("edge", nan, 0, adc(np.linspace(top, 1, READS)))
    yield Pixel("edge", nan, 0, adc(np.full(READS, top)))
    yield Pixel("edge", nan, 1 << 8, adc(np.where(np.arange(READS) < 8, 1, top)))


def fit_likely(reads: Codes, good: Codes) -> tuple[dict[str, Cube], Flags]:
    """Gives LIKELY only the good reads, since saturated ones make it see false jumps."""
    flags = np.zeros(cube(reads).shape, np.uint8)
    images = {name: np.full((1, len(good)), nan, np.float32) for name in ("slope", "err")}
    for count in range(2, READS + 1):
        pixels = np.flatnonzero(good == count)
        data = cube(reads[:count, pixels])
        fitted, found = DETECTOR.fit(data, np.zeros(data.shape, np.uint8), "LIKELY")
        flags[0, :count, 0][:, pixels] = found[0, :, 0]
        for name, image in images.items():
            image[0, pixels] = fitted[name][0]
    return images, flags


def stcal_columns(images: dict[str, Cube], names: str, flags: Flags, pixel: int) -> list[float]:
    mask = sum(1 << read for read in range(READS) if flags[0, read, 0, pixel] & JUMP)
    return [mask, *(float(f"{images[name][0, pixel]:.8g}") for name in names.split())]


def make(rng: np.random.Generator, folder: Path) -> None:
    ordered = list(simulate(rng))
    pixels = [ordered[index] for index in rng.permutation(len(ordered))]
    reads = np.array([pixel.codes for pixel in pixels]).T
    data = cube(reads)
    saturated = DETECTOR.flag_saturation(data)
    good = ((saturated[0, :, 0] & SATURATED) == 0).sum(0)
    jumps = DETECTOR.flag_jumps(data, saturated)
    optimal, _ = DETECTOR.fit(data, jumps, "OLS_C")
    likely, likely_jumps = fit_likely(reads, good)

    rows = []
    for index, (kind, slope, jump_mask, codes) in enumerate(pixels):
        count = int(good[index])
        line = [nan, nan]
        if count >= 2:
            line = list(np.round(np.polyfit(np.arange(count), codes[:count], 1), 8))
        else:
            optimal["var_rnoise"][0, index] = optimal["var_poisson"][0, index] = nan
        fowler = [
            codes[-n:].mean() - codes[:n].mean() if count == READS else nan for n in (1, 4, 8)
        ]
        rows.append(
            [index, kind, round(slope, 4), jump_mask, count, *line, *fowler]
            + stcal_columns(optimal, "slope var_rnoise var_poisson", jumps, index)
            + stcal_columns(likely, "slope err", likely_jumps, index)
        )
    write(
        folder / "ramps_in.csv",
        "pixel " + " ".join(f"r{read:02}" for read in range(READS)),
        ([index, *pixel.codes] for index, pixel in enumerate(pixels)),
    )
    write(
        folder / "ramps_expected.csv",
        "pixel kind true_slope true_jump_mask n_good ols_slope ols_intercept "
        "fowler1 fowler4 fowler8 stcal_jump_mask stcal_slope stcal_var_rnoise stcal_var_poisson "
        "likely_jump_mask likely_slope likely_err",
        rows,
    )
