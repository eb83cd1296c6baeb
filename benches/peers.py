"""Times numpy and stcal for pipelines.rs, which sends its reads and runs this.

It reads 32 lines of 2048 native 16-bit codes, and prints one job a line: its name, the seconds for
one line, and the fastest of the idioms tried.
"""

import sys
import time
import timeit
from collections.abc import Callable

import numpy as np

from stcal_calls import Detector, cube

PIXELS = 2048
STCAL_ROWS = 128

Idioms = dict[str, Callable[[], object]]


def report(job: str, idioms: Idioms, calls: int = 200, rounds: int = 100, lines: int = 1) -> None:
    # Processor time, because stcal's calls are too long to slip between other programs.
    timers = {name: timeit.Timer(run, timer=time.process_time) for name, run in idioms.items()}
    times = {name: min(timer.repeat(rounds, calls)) for name, timer in timers.items()}
    best = min(times, key=times.__getitem__)
    print(job, times[best] / calls / lines, best, sep="\t")


def main() -> None:
    reads = np.frombuffer(sys.stdin.buffer.read(), np.uint16).reshape(32, PIXELS).copy()
    reset, signal, ramp = reads[0], reads[15], reads[:16]
    subtract, multiply, dot, copy, total = (
        np.subtract,
        np.multiply,
        np.dot,
        np.copyto,
        np.add.reduce,
    )
    out = np.empty(PIXELS, np.float32)
    narrow, wide = np.empty(PIXELS, np.uint16), np.empty(PIXELS, np.int32)
    dark, gain = reset.astype(np.float32), np.linspace(0.9, 1.1, PIXELS, dtype=np.float32)

    def weighted(lines: np.ndarray, weights: np.ndarray) -> Idioms:
        floats, weights = lines.astype(np.float32), weights.astype(np.float32)

        def convert_and_dot() -> None:
            copy(floats, lines)
            dot(weights, floats, out)

        return {
            "copyto, dot": convert_and_dot,
            "dot": lambda: dot(weights, lines, out),
            "einsum": lambda: np.einsum("k,kp->p", weights, lines, out=out),
        }

    def correct() -> None:
        copy(out, signal)
        multiply(subtract(out, dark, out), gain, out)

    report(
        "CDS",
        {
            "subtract, wrapping in 16 bits": lambda: subtract(signal, reset, narrow),
            "subtract in 32 bits": lambda: subtract(signal, reset, wide, dtype=np.int32),
        },
    )
    report(
        "dark + flat",
        {
            "subtract, multiply": lambda: multiply(subtract(signal, dark, out), gain, out),
            "copyto, subtract, multiply": correct,
        },
    )
    early, late = reads[:16], reads[16:]
    sums: Idioms = {
        "add.reduce": lambda: (total(late, 0, np.int32) - total(early, 0, np.int32)) / 16
    }
    report("Fowler-16", weighted(reads, np.repeat([-1, 1], 16) / 16) | sums, calls=20)
    slopes = weighted(ramp, 6 * (2 * np.arange(16) - 15) / (16 * 17))
    for job in "ramp of 16", "stored ramp", "unsaturated ramp":
        report(job, slopes, calls=20)

    # stcal is made for images, and is far slower when it is called for each line.
    detector = Detector(read_noise=12.0, gain=4.0, saturation=60000)
    image = cube(np.repeat(ramp[:, None], STCAL_ROWS, axis=1))

    def stcal() -> object:
        flags = detector.flag_jumps(image, detector.flag_saturation(image))
        return detector.fit(image, flags, "OLS_C")

    report("optimal ramp of 16", {f"stcal, {STCAL_ROWS} lines a call": stcal}, 1, 5, STCAL_ROWS)


if __name__ == "__main__":
    main()
