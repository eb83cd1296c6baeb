"""A photon transfer series, with the answers of the EMVA 1288 reference implementation."""

import logging
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from emva1288.process import Data1288, LoadImageData, ParseEmvaDescriptorFile, Results1288

from tables import Codes, adc, write

PIXELS = 384
STEPS = 24
DARK_ELECTRONS_PER_MS = 12.0
QUIET = logging.ERROR

# emva1288 1.0.2 calls this function, which numpy 2 removed.
vars(np).setdefault("asfarray", partial(np.asarray, dtype=float))


class Line(NamedTuple):
    series: str
    step: int
    exposure_us: int
    photons: float
    light: str
    repeat: int
    codes: Codes


def evaluate(lines: list[Line]) -> dict[str, Any]:
    """Hands the lines to the reference as images one pixel high."""
    descriptor = ["v 4.0", f"n 16 {PIXELS} 1"]
    with tempfile.TemporaryDirectory() as folder:
        for index, line in enumerate(lines):
            if line.repeat == 0:
                ns = line.exposure_us * 1000
                descriptor.append(f"b {ns} {line.photons}" if line.photons else f"d {ns}")
            np.save(Path(folder, f"{index}.npy"), line.codes[None].astype(np.uint16))
            descriptor.append(f"i {index}.npy")
        path = Path(folder, "descriptor.txt")
        path.write_text("\n".join(descriptor) + "\n")
        images = ParseEmvaDescriptorFile(str(path), loglevel=QUIET).images
        loaded = LoadImageData(images, loglevel=QUIET, fload=np.load).data
        data: dict[str, Any] = Data1288(loaded, loglevel=QUIET).data
        return data


def make(rng: np.random.Generator, folder: Path) -> None:
    ranges = ((3.5, 4.5), (0.5, 0.7), (8, 12), (4, 7), (0.008, 0.014), (0.01, 0.02))
    gain, efficiency, noise, dsnu, prnu, droop = (round(rng.uniform(*r), 3) for r in ranges)
    offset = 2000 + gain * dsnu * rng.standard_normal(PIXELS)
    response = 1 + prnu * rng.standard_normal(PIXELS)
    well = 63535 / gain
    photons_per_us = round(well / efficiency / (21.4 * 250), 3)

    plan = [("temporal", step, 250 * (step + 1), 2) for step in range(STEPS)]
    lines = []
    for series, step, us, repeats in [*plan, ("spatial", 0, 2750, 16)]:
        for light, photons in (("bright", round(photons_per_us * us, 3)), ("dark", 0.0)):
            for repeat in range(repeats):
                mean = efficiency * photons * response + DARK_ELECTRONS_PER_MS * us / 1000
                charge = rng.poisson(mean)
                bent = charge * (1 - droop * charge / well)
                codes = adc(offset + gain * (bent + rng.normal(0, noise, PIXELS)))
                lines.append(Line(series, step, us, photons, light, repeat, codes))
    write(
        folder / "ptc_in.csv",
        "series step exposure_us photons light line " + " ".join(f"p{p:03}" for p in range(PIXELS)),
        ([*line[:-1], *line.codes] for line in lines),
    )

    data = evaluate(lines)
    results, points = Results1288(data, loglevel=QUIET), data["temporal"]
    columns = [points[name] for name in ("u_p", "u_y", "s2_y", "u_ydark", "s2_ydark")]
    deviation = results.linearity()["relative_deviation"]
    write(
        folder / "ptc_points_expected.csv",
        "step exposure_us photons mean_bright var_bright mean_dark var_dark linearity_dev_pct",
        zip(range(STEPS), points["texp"] / 1000, *columns, deviation, strict=True),
    )

    figures: list[tuple[str, str, float | None]] = [
        ("index_u_ysat", "step", None),
        ("index_sensitivity_max", "step", None),
        ("index_linearity_min", "step", None),
        ("index_linearity_max", "step", None),
        ("K", "DN/e", gain),
        ("R", "DN/photon", gain * efficiency),
        ("QE", "%", 100 * efficiency),
        ("sigma_y_dark", "DN", gain * noise),
        ("sigma_d", "e", noise),
        ("u_p_sat", "photons", None),
        ("u_e_sat", "e", well),
        ("SNR_max", "1", None),
        ("u_p_min", "photons", None),
        ("DR", "1", None),
        ("LE_min", "%", None),
        ("LE_max", "%", None),
        ("u_I_mean", "e/s", DARK_ELECTRONS_PER_MS * 1000),
        ("s_2_y", "DN^2", None),
        ("s_2_y_dark", "DN^2", None),
        ("DSNU1288_DN", "DN", gain * dsnu),
        ("DSNU1288", "e", dsnu),
        ("PRNU1288", "%", 100 * prnu),
    ]
    rows = []
    for name, unit, truth in figures:
        value = getattr(results, name)
        rows.append([name, value() if callable(value) else value, unit, truth])
    write(folder / "ptc_expected.csv", "name value unit simulated_truth", rows)
