"""Calls into stcal, with one read to a group and one time unit between reads.

Data and flags have stcal's axes: integration, read, row, column.
"""

import logging
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from stcal.jump.jump import detect_jumps_data
from stcal.jump.jump_class import JumpData
from stcal.ramp_fitting.ramp_fit import ramp_fit_data
from stcal.ramp_fitting.ramp_fit_class import RampData
from stcal.saturation.saturation import flag_saturated_pixels

logging.getLogger("stcal").setLevel(logging.ERROR)
warnings.filterwarnings("ignore", category=RuntimeWarning)

Cube = NDArray[np.float32]
Flags = NDArray[np.uint8]

SATURATED = 2
JUMP = 4
_FLAGS = {
    "GOOD": 0,
    "DO_NOT_USE": 1,
    "SATURATED": SATURATED,
    "JUMP_DET": JUMP,
    "PERSISTENCE": 32,
    "AD_FLOOR": 64,
    "CHARGELOSS": 128,
    "NO_GAIN_VALUE": 2**19,
    "NO_SAT_CHECK": 2**21,
    "UNRELIABLE_SLOPE": 2**24,
    "REFERENCE_PIXEL": 2**31,
}


def cube(reads: ArrayLike) -> Cube:
    """From (read, column) or (read, row, column)."""
    data = np.array(reads, np.float32)
    return (data[None, :, None, :] if data.ndim == 2 else data[None]).copy()


def _plane(data: Cube, value: float, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    return np.full(data.shape[2:], value, dtype)


@dataclass(frozen=True)
class Detector:
    """Single-read noise and saturation in codes, and gain in codes per electron."""

    read_noise: float
    gain: float
    saturation: int

    def flag_saturation(self, data: Cube) -> Flags:
        none = _plane(data, 0, np.uint32)
        flags: NDArray[np.uint32] = flag_saturated_pixels(
            data.copy(),
            np.zeros(data.shape, np.uint32),
            none,
            _plane(data, self.saturation),
            none.copy(),
            65535,
            _FLAGS,
            n_pix_grow_sat=0,
        )[0]
        return flags.astype(np.uint8)

    def flag_jumps(self, data: Cube, flags: Flags) -> Flags:
        noise, gain = self._planes(data)
        job = JumpData(gain2d=gain, rnoise2d=noise, dqflags=_FLAGS)
        job.init_arrays_from_arrays(data, flags.copy(), _plane(data, 0, np.uint32))
        job.nframes, job.dt_group, job.n_reads_groupdiff = 1, np.ones(1), np.ones(1) * 2
        job.flag_4_neighbors, job.max_cores = False, "1"
        found: Flags = detect_jumps_data(job)[0]
        return found

    def fit(self, data: Cube, flags: Flags, algorithm: str) -> tuple[dict[str, Cube], Flags]:
        """The images of the fit by name, and the flags as the fit left them."""
        job = RampData()
        job.algorithm = algorithm
        job.set_arrays(data, flags.copy(), _plane(data, 0, np.uint32), _plane(data, 0))
        job.set_meta("LINE", 1.0, 1.0, 0, 1)
        job.set_dqflags(_FLAGS)
        job.start_row, job.num_rows, job.suppress_one_group_ramps = 0, data.shape[2], True
        images = ramp_fit_data(job, False, *self._planes(data), algorithm, "optimal", "1")[0]
        return images, job.groupdq

    def _planes(self, data: Cube) -> tuple[Cube, Cube]:
        """stcal takes the noise of a difference of two reads, and electrons per code."""
        return _plane(data, self.read_noise * 2**0.5), _plane(data, 1 / self.gain)
