"""Times `linescan analyse` beside `numpy.loadtxt`, on 10,000 lines of 2048 pixels.

    cargo build --release -p linescan-cli
    python benches/analyse.py target/release/linescan

It needs numpy and GNU time. Each time is the least processor time of three runs. That of the tool
is of the whole process, and that of numpy only of the faster of its calls for floats and for whole
numbers. It fails if the two means differ, if the tool is slower, or if it holds 64 MiB.
"""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

LINES, PIXELS = 10_000, 2048
ROUNDS = 3
MOST_MEBIBYTES = 64


@dataclass
class Recording:
    name: str
    delimiter: str
    decimals: int
    # The tool's own CSV has a heading, and four columns before the pixels.
    is_own: bool
    highest: int = 4000

    def write(self, path: Path) -> None:
        random = np.random.default_rng(1410)
        light = 0.5 + 0.45 * np.sin(np.arange(PIXELS) / 50)
        lines = self.highest * (light + random.normal(0, 0.005, (101, PIXELS)))
        rows = [self.delimiter.join(f"{code:.{self.decimals}f}" for code in it) for it in lines]
        with path.open("w") as file:
            if self.is_own:
                names = ",".join(f"p{pixel}" for pixel in range(PIXELS))
                file.write(f"line,timestamp_ns,exposure_ns,flags,{names}\n")
            for line in range(LINES):
                facts = f"{line},{line * 10**7},{10**7},," if self.is_own else ""
                file.write(f"{facts}{rows[line % len(rows)]}\n")


@dataclass
class Run:
    seconds: float
    mean: np.ndarray
    mebibytes: float = 0.0


def analyse(tool: str, path: Path) -> Run:
    command = ["/usr/bin/time", "-f", "%U %S %M", tool, "analyse", str(path), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    user, system, kibibytes = map(float, done.stderr.split())
    result = json.loads(done.stdout)
    assert result["lines"] == LINES
    return Run(user + system, np.array(result["values"]), kibibytes / 1024)


def loadtxt(recording: Recording, path: Path, dtype: type[np.number]) -> Run:
    began = time.process_time()
    lines = np.loadtxt(
        path,
        dtype,
        delimiter=recording.delimiter,
        skiprows=int(recording.is_own),
        usecols=range(4, 4 + PIXELS) if recording.is_own else None,
    )
    return Run(time.process_time() - began, lines.mean(axis=0))


def compare(tool: str, recording: Recording, path: Path) -> bool:
    recording.write(path)
    dtypes: list[type[np.number]] = [np.float64] if recording.decimals else [np.float64, np.uint16]
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(analyse(tool, path))
        theirs += [loadtxt(recording, path, dtype) for dtype in dtypes]
    np.testing.assert_allclose(ours[0].mean, theirs[0].mean, rtol=1e-12)
    seconds, peer = (min(run.seconds for run in runs) for runs in (ours, theirs))
    held = max(run.mebibytes for run in ours)
    met = seconds < peer and held < MOST_MEBIBYTES
    print(
        f"{recording.name:22}{path.stat().st_size / 1e6:4.0f} MB{seconds:7.2f} s{held:6.1f} MiB"
        f"   loadtxt{peer:6.2f} s, {peer / seconds:.1f} times as long{'' if met else '   MISSED'}"
    )
    return met


def main() -> None:
    recordings = [
        Recording("capture's CSV", ",", 0, is_own=True),
        Recording("serial log", ",", 0, is_own=False),
        Recording("log of single digits", ",", 0, is_own=False, highest=9),
        Recording("two decimals", " ", 2, is_own=False),
    ]
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(sys.argv[1], it, Path(folder, "lines.txt")) for it in recordings]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
