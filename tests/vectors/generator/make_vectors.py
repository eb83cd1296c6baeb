"""Simulates sensor data, and asks numpy, scipy, stcal and emva1288 what it should give."""

import argparse
from pathlib import Path

import numpy as np

import photon_transfer
import ramps
import spectrum


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    seeds = np.random.SeedSequence(args.seed).spawn(3)
    for make, seed in zip((ramps.make, photon_transfer.make, spectrum.make), seeds, strict=True):
        make(np.random.default_rng(seed), args.folder)


if __name__ == "__main__":
    main()
