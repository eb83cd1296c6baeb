use std::time::Duration;

use c12880ma::{C12880ma, Config, Error, GpioError, Hertz, NoPin, PIXELS, Pins, adc};
use embedded_hal_mock::eh1::delay::{CheckedDelay, NoopDelay, Transaction as Delay};
use embedded_hal_mock::eh1::digital::State::{self, High, Low};
use embedded_hal_mock::eh1::digital::{Mock, Transaction};

/// Nine clocks of ST, and 48.
const EXPOSURE: Duration = Duration::from_micros(57);
const CONFIG: Config = Config::new().clock(Hertz::mhz(1)).exposure(EXPOSURE);
/// The clocks of a reset: 6 that leave ST as it is, the rest of a scan, and a whole one.
const RESET: usize = 6 + 380 + 387;
const CLOCKS: usize = RESET + 1 + 9 + 380;

/// Writes of one level, so many in a row.
fn writes(runs: &[(State, usize)]) -> Mock {
    let levels = runs.iter().flat_map(|&(level, times)| vec![Transaction::set(level); times]);
    Mock::new(&levels.collect::<Vec<_>>())
}

/// The pins of a first capture. ST is written in each half of a clock.
fn pins([low, high]: [State; 2]) -> Pins<Mock, Mock> {
    let st = [(low, 763), (high, 2 * 6), (low, 762), (high, 2 * 9), (low, 761)];
    Pins::new(writes(&[(high, 1), (low, 1)].repeat(CLOCKS)), writes(&st))
}

/// Gives the number of the conversion.
fn counter() -> impl adc::Channels<Error = ()> {
    let mut numbers = 0..;
    adc::from_fn(move || Ok(numbers.next().unwrap()))
}

/// Every half but the first 12 has a conversion. Pixel 1 has that of the low half after L88.
fn conversions() -> impl Iterator<Item = u16> {
    (2 * (RESET as u16 - 6 + 1 + 9 + 88) - 1..).step_by(2).take(PIXELS)
}

#[test]
fn a_capture_is_a_reset_a_discarded_scan_and_one_that_is_read() {
    let delay = CheckedDelay::new(&vec![Delay::delay_ns(500); 1 + 2 * CLOCKS]);
    let mut sensor = C12880ma::new(pins([Low, High]), counter(), delay, CONFIG.checked());
    let mut line = [0; PIXELS];
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), EXPOSURE);
    assert!(line.into_iter().eq(conversions()));
    let (Pins { clk, st, .. }, _, mut delay, _) = sensor.release();
    [clk, st].iter_mut().for_each(Mock::done);
    delay.done();
}

#[test]
fn inverters_are_undone() {
    let timing = CONFIG.inverted_inputs().inverted(4_095).checked();
    let mut sensor = C12880ma::new(pins([High, Low]), counter(), NoopDelay, timing);
    let mut line = [0; PIXELS];
    sensor.capture(&mut line).unwrap();
    assert!(line.into_iter().eq(conversions().map(|code| 4_095 - code)));
    let (Pins { clk, st, .. }, ..) = sensor.release();
    [clk, st].iter_mut().for_each(Mock::done);
}

#[test]
fn only_one_whole_pulse_of_eos_is_proof() {
    for (levels, is_proof) in [
        ("__‾‾‾‾____", true),
        ("‾‾‾‾______", true),
        ("________‾_", true),
        ("__________", false),
        ("‾‾‾‾‾‾‾‾‾‾", false),
        ("______‾‾‾‾", false),
        ("__‾__‾____", false),
    ] {
        let reads = levels.chars().map(|it| Transaction::get(if it == '‾' { High } else { Low }));
        let pins = pins([Low, High]).eos(Mock::new(&reads.collect::<Vec<_>>()));
        let mut sensor = C12880ma::new(pins, counter(), NoopDelay, CONFIG.checked());
        let error = sensor.capture(&mut [0; PIXELS]).err();
        assert_eq!(error, (!is_proof).then_some(Error::Unproven), "{levels}");
        let (Pins { clk, st, eos }, ..) = sensor.release();
        [clk, st, eos].iter_mut().for_each(Mock::done);
    }
}

#[test]
fn a_failure_keeps_its_source_and_the_pins() {
    let clk = writes(&[[(High, 1), (Low, 1)].repeat(6), vec![(High, 1)]].concat());
    let pins = Pins { clk, st: writes(&[(Low, 3)]), eos: NoPin };
    let mut sensor =
        C12880ma::new(pins, adc::from_fn(|| Err("stuck")), NoopDelay, CONFIG.checked());
    assert!(matches!(sensor.capture(&mut [0; PIXELS + 1]), Err(Error::Config(_))));
    assert_eq!(sensor.capture(&mut [0; PIXELS]), Err(Error::Engine(GpioError::Adc("stuck"))));
    let (Pins { clk, st, .. }, ..) = sensor.release();
    [clk, st].iter_mut().for_each(Mock::done);
}
