//! Whether each pipeline's time grows only in step with the line: `cargo bench --bench
//! pipeline_growth`. It fails if a pixel costs over 3 times as much on a line 10 times as long.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use linescan_core::pipeline::{
    Average, Coefficients, Correction, Dark, Error, Fowler, Knot, Linearity, Merge, OptimalRamp,
    Ramp, RampCell, Signal, cds, clip_level, fit_ramp, mark_outliers, repair,
};

const SATURATION: u16 = 4095;
const MOST_GROWTH: f64 = 3.0;

/// Takes four reads, and a line that holds the last of them.
type Job = fn(&[Vec<u16>], &mut [Signal]) -> Result<(), Error>;

const JOBS: [(&str, Job); 12] = [
    ("cds", |reads, line| cds(&reads[0], &reads[3], SATURATION, line)),
    ("Average", |reads, line| {
        let mut average = Average::new(line, SATURATION);
        reads.iter().try_for_each(|read| average.push(read))?;
        average.finish().map(drop)
    }),
    ("Fowler", |reads, line| {
        let mut fowler = Fowler::new(line, 1, reads.len(), SATURATION)?;
        reads.iter().try_for_each(|read| fowler.push(read))?;
        fowler.finish().map(drop)
    }),
    ("Ramp", |reads, line| {
        let mut memory = vec![RampCell::default(); line.len()];
        let mut ramp = Ramp::new(&mut memory, SATURATION);
        reads.iter().try_for_each(|read| ramp.push(read))?;
        ramp.finish(line)
    }),
    ("fit_ramp", |reads, line| fit_ramp(reads, SATURATION, line)),
    ("OptimalRamp", |reads, line| OptimalRamp::new(3.0, 1.0, SATURATION)?.fit(reads, line)),
    ("Correction", |reads, line| {
        let mut table = vec![Coefficients::IDENTITY; line.len()];
        let mut correction = Correction::new(&mut table, SATURATION);
        correction.set_flat(line, &vec![Signal::ZERO; line.len()])?;
        correction.apply(&reads[0], line)
    }),
    ("Dark", |_, line| {
        let ms = Duration::from_millis;
        black_box(Dark::new(line, ms(1), line, ms(9))?.at(ms(5))?.max());
        Ok(())
    }),
    ("mark_outliers, repair", |_, line| {
        mark_outliers(line, 100);
        repair(line, usize::MAX);
        Ok(())
    }),
    ("clip_level", |_, line| {
        black_box(clip_level(line));
        Ok(())
    }),
    ("Linearity", |_, line| {
        Linearity::new(&mut [Knot::new(0, 0), Knot::new(4000, 4100)])?.apply(line);
        Ok(())
    }),
    ("Merge", |_, line| {
        let coarse = line.to_vec();
        Merge::new(4.0, 3000)?.apply(line, &coarse)
    }),
];

/// The least time that `job` takes for a pixel, where `code` gives each pixel's first read.
fn seconds(job: Job, pixels: usize, code: fn(usize) -> u16) -> Result<f64, Error> {
    let read =
        |rise: u16| Vec::from_iter((0..pixels).map(|pixel| (code(pixel) + rise).min(SATURATION)));
    let reads = [0, 100, 200, 300].map(read);
    let mut best = Duration::MAX;
    for _ in 0..100 {
        let mut line = Vec::from_iter(reads[3].iter().map(|&code| Signal::from(code)));
        let began = Instant::now();
        job(black_box(&reads), black_box(&mut line))?;
        best = best.min(began.elapsed());
    }
    Ok(best.as_secs_f64() / pixels as f64)
}

fn main() -> Result<ExitCode, Error> {
    let tied: fn(usize) -> u16 = |_| 1000;
    let spiky = |pixel| if pixel % 7 == 0 { 3900 } else { 1000 + (pixel * pixel % 31) as u16 };
    let mut status = ExitCode::SUCCESS;
    println!("A pixel's cost at 20,480 pixels over that at 2,048\n{:24}  tied spiky", "");
    for (name, job) in JOBS {
        let growth = |code| Ok::<_, Error>(seconds(job, 20_480, code)? / seconds(job, 2048, code)?);
        let (tied, spiky) = (growth(tied)?, growth(spiky)?);
        let is_linear = tied.max(spiky) <= MOST_GROWTH;
        println!("{name:24}{tied:6.2}{spiky:6.2} {}", if is_linear { "ok" } else { "grows" });
        if !is_linear {
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}
