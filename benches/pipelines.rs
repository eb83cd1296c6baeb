//! The pipelines on 2048-pixel lines, beside numpy and stcal on the same reads.
//!
//! ```sh
//! pip install -r tests/vectors/generator/requirements.txt
//! cargo bench --bench pipelines
//! ```
//!
//! Each time is the best of many rounds on one thread. It fails if a job is short of its target.

use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use linescan_core::pipeline::{
    self, Coefficients, Correction, Fowler, OptimalRamp, Ramp, RampCell, Signal, cds, fit_ramp,
};
use rand_distr::{Distribution, Normal, Poisson, Uniform};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

const PIXELS: usize = 2048;
const SATURATION: u16 = 60_000;
const READ_NOISE: f32 = 12.0;
const GAIN: f32 = 4.0;

/// Thirty-two reads of fluxes over four decades. Within the first 16, about 4 % of the pixels
/// saturate and 5 % jump.
fn reads() -> Vec<[u16; PIXELS]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1421);
    let (noise, unit) = (Normal::new(0.0, READ_NOISE).unwrap(), Uniform::new(0.0, 1_f32).unwrap());
    let mut reads = vec![[0; PIXELS]; 32];
    for pixel in 0..PIXELS {
        let light = Poisson::new(0.13 * 1e4_f32.powf(unit.sample(&mut random))).unwrap();
        let mut level = 4000.0;
        for read in &mut reads {
            let jump = if unit.sample(&mut random) < 0.05 / 15.0 { 3000.0 } else { 0.0 };
            level += GAIN * light.sample(&mut random) + jump;
            read[pixel] = (level + noise.sample(&mut random)) as u16;
        }
    }
    reads
}

/// The seconds that `job` takes to fill a line.
fn time(
    mut job: impl FnMut(&mut [Signal]) -> Result<(), pipeline::Error>,
) -> Result<f64, pipeline::Error> {
    let mut line = vec![Signal::ZERO; PIXELS];
    let (began, mut best) = (Instant::now(), Duration::MAX);
    while began.elapsed() < Duration::from_secs(1) {
        let round = Instant::now();
        (0..50).try_for_each(|_| job(black_box(&mut line)))?;
        best = best.min(round.elapsed());
    }
    Ok(best.as_secs_f64() / 50.0)
}

/// Each job's name, its time, and how many times as fast as its peer it should be.
fn ours(reads: &[[u16; PIXELS]]) -> Result<[(&'static str, f64, f64); 7], pipeline::Error> {
    let dark = reads[0].map(Signal::from);
    let flat: Vec<_> =
        (0..PIXELS).map(|p| (i32::from(reads[0][p]) + 20_000 + p as i32).into()).collect();
    let mut table = vec![Coefficients::IDENTITY; PIXELS];
    let mut correction = Correction::new(&mut table, SATURATION);
    correction.set_flat(&flat, &dark)?;
    let mut memory = vec![RampCell::default(); PIXELS];
    let unsaturated = Vec::from_iter(reads[..16].iter().map(|read| read.map(|code| code / 2)));
    let fitter = OptimalRamp::new(READ_NOISE, GAIN, SATURATION)?;

    let (reads, saturation) = (|| black_box(reads), || black_box(SATURATION));
    let first_16 = || black_box(&reads()[..16]);
    let fowler = |line: &mut [Signal]| {
        let mut fowler = Fowler::new(line, black_box(16), 32, saturation())?;
        reads().iter().try_for_each(|read| fowler.push(read))?;
        fowler.finish().map(drop)
    };
    let ramp = |line: &mut [Signal]| {
        let mut ramp = Ramp::new(&mut memory, saturation());
        reads().iter().take(black_box(16)).try_for_each(|read| ramp.push(read))?;
        ramp.finish(line)
    };
    Ok([
        ("CDS", time(|line| cds(&reads()[0], &reads()[15], saturation(), line))?, 2.0),
        ("dark + flat", time(|line| correction.apply(&reads()[15], line))?, 2.0),
        ("Fowler-16", time(fowler)?, 2.0),
        ("ramp of 16", time(ramp)?, 0.5),
        ("stored ramp", time(|line| fit_ramp(first_16(), saturation(), line))?, 1.0),
        (
            "unsaturated ramp",
            time(|line| fit_ramp(black_box(&unsaturated), saturation(), line))?,
            2.0,
        ),
        ("optimal ramp of 16", time(|line| black_box(&fitter).fit(first_16(), line))?, 20.0),
    ])
}

/// What `peers.py` prints.
fn peers(reads: &[[u16; PIXELS]]) -> Result<String, Box<dyn Error>> {
    let mut python = Command::new("python3")
        .arg("benches/peers.py")
        .envs([("PYTHONPATH", "tests/vectors/generator"), ("OPENBLAS_NUM_THREADS", "1")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot start python3: {error}"))?;
    let bytes: Vec<_> = reads.iter().flatten().flat_map(|code| code.to_ne_bytes()).collect();
    let sent = python.stdin.take().ok_or("python3 has no input")?.write_all(&bytes);
    let output = python.wait_with_output()?;
    if sent.is_err() || !output.status.success() {
        return Err(
            "the peers failed: pip install -r tests/vectors/generator/requirements.txt".into()
        );
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let reads = reads();
    let (peers, mut status) = (peers(&reads)?, ExitCode::SUCCESS);
    println!("{:20}{:>10}{:>10}{:>7}{:>8}", "µs a line", "linescan", "peer", "ratio", "target");
    for (job, seconds, target) in ours(&reads)? {
        let row = peers.lines().find_map(|row| row.strip_prefix(job)?.trim().split_once('\t'));
        let (peer, idiom) = row.ok_or_else(|| format!("the peers did not time {job}"))?;
        let (ours, peer) = (1e6 * seconds, 1e6 * peer.parse::<f64>()?);
        let ratio = peer / ours;
        let verdict = if ratio >= target { "ok" } else { "short" };
        println!("{job:20}{ours:10.2}{peer:10.2}{ratio:7.1}{target:8} {verdict:6} {idiom}");
        if ratio < target {
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}
