//! How many TSL1410R lines the simulator gives in a second, with noise on.
//!
//! `cargo bench --bench simulator` prints the rate and fails if it is short of the target.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use linescan_core::adc::Adc;
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Error, Model, Scene};

const TARGET: f64 = 1000.0;
const LINES: u32 = 3000;

/// Clocks one line out at 1 MHz, with a delay after every edge.
fn read(bench: &Bench, line: &mut [u16; 1281]) -> Result<(), Error> {
    let (mut clk, mut si) = (bench.pin("CLK"), bench.pin("SI"));
    let (mut adc, mut delay) = (bench.adc().channel(0), bench.delay());
    si.set_high()?;
    delay.delay_ns(20);
    for (pixel, code) in line.iter_mut().enumerate() {
        clk.set_high()?;
        if pixel == 0 {
            si.set_low()?;
        }
        delay.delay_ns(500);
        *code = adc.sample()?;
        clk.set_low()?;
        delay.delay_ns(500);
    }
    delay.delay_us(737);
    Ok(())
}

fn main() -> Result<ExitCode, Error> {
    let lamp = Scene::emission_lines([(300.0, 0.5), (900.0, 0.2)], 6.0).plus(Scene::flat(0.2));
    let chip = Tsl14xx::new(Part::Tsl1410r).with_scene(lamp.per(Duration::from_millis(2)));
    let bench: Bench = Bench::new(Box::new(chip));
    let mut line = [0; 1281];

    let start = Instant::now();
    for _ in 0..LINES {
        read(&bench, &mut line)?;
        assert_eq!(bench.take_scans()[0].samples, 1280);
    }
    let rate = f64::from(LINES) / start.elapsed().as_secs_f64();

    assert_eq!(bench.take_violations(), []);
    assert!(line[300].abs_diff(bench.expected_code(300, Duration::from_millis(2))) < 10);
    let verdict = if rate >= TARGET { "ok" } else { "short" };
    println!("TSL1410R with noise: {rate:.0} lines/s, target {TARGET}, {verdict}");
    Ok(if rate >= TARGET { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
