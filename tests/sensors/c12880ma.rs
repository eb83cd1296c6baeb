use std::time::Duration;

use c12880ma::{Config, Error, Flags, Hertz, PIXELS, Pins, Timing};
use linescan_sim::c12880ma::C12880ma;
use linescan_sim::{Bench, Input, Model, Pin, Scene};

use crate::{Simulated, connect};

const CONFIG: Config = Config::new().clock(Hertz::mhz(1));

type Driver = Simulated<Timing, Pins<Pin, Pin, Input>>;

fn chip() -> C12880ma {
    C12880ma::new().clock_never_stops().ideal()
}

fn wire(chip: C12880ma, config: Config) -> (Bench<C12880ma>, Driver) {
    let bench = Bench::new(chip);
    let pins = Pins::new(bench.pin("CLK"), bench.pin("ST")).eos(bench.input("EOS"));
    let sensor = connect(&bench, pins, config.checked());
    (bench, sensor)
}

/// The first line is among them, which the chip gives as junk after power-up.
#[test]
fn each_pixel_is_read_in_its_own_pulse_from_54_clocks_on() {
    for (khz, us) in [(5_000, 11), (1_000, 54), (1_000, 55), (250, 216), (500, 10_000)] {
        let exposure = Duration::from_micros(us);
        let stripes = Scene::from_fn(|at| 0.1 + 0.1 * (at.pixel % 7) as f64).per(exposure);
        let config = CONFIG.clock(Hertz::khz(khz)).exposure(exposure);
        let (bench, mut sensor) = wire(chip().with_scene(stripes), config);
        let mut line = [0; PIXELS];
        for take in [Driver::capture, Driver::next_line, Driver::next_line] {
            let info = take(&mut sensor, &mut line).unwrap();
            assert_eq!((info.exposure(), info.flags()), (exposure, Flags::empty()));
            assert_eq!(bench.take_violations(), []);
            assert_eq!(bench.take_scans().pop().unwrap().exposure(), Some(exposure));
            let expected = (0..PIXELS).map(|pixel| bench.expected_code(pixel, exposure));
            assert!(expected.zip(line).all(|(expected, code)| code.abs_diff(expected) <= 1));
        }
    }
}

#[test]
fn eos_may_lie_a_clock_to_either_side_of_the_chart() {
    for (rises, is_proof) in [
        (377..379, true),
        (376..378, true),
        (378..380, true),
        (377..378, true),
        (374..376, false),
        (379..381, false),
        (381..383, false),
    ] {
        let (_, mut sensor) = wire(chip().eos_between(rises.clone()), CONFIG);
        let error = sensor.capture(&mut [0; PIXELS]).err();
        assert_eq!(error, (!is_proof).then_some(Error::Unproven), "{rises:?}");
    }
}

/// Each clock has two conversions, so that its halves stay even.
#[test]
fn a_board_that_cannot_hold_the_clock_has_its_lines_flagged() {
    for (conversion_ns, holds) in [(2_000, true), (2_001, false)] {
        let (bench, mut sensor) = wire(C12880ma::new(), CONFIG);
        bench.set_adc_cost(Duration::from_nanos(conversion_ns));
        let flags = sensor.capture(&mut [0; PIXELS]).unwrap().flags();
        assert_eq!(bench.take_violations().is_empty(), holds);
        assert_eq!(flags.contains(Flags::SLOW_CLOCK), !holds);
    }
}

#[test]
fn the_clock_runs_on_up_to_the_beat_of_a_line_period() {
    let period = Duration::from_millis(20);
    let (bench, mut sensor) = wire(chip(), CONFIG.line_period(period));
    let [.., first, second] = [(); 3].map(|()| sensor.next_line(&mut [0; PIXELS]).unwrap());
    assert_eq!(second.timestamp() - first.timestamp(), period);
    assert_eq!(bench.take_violations(), []);
}
