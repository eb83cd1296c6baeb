use std::time::Duration;

use embedded_hal::digital::{ErrorType, OutputPin};
use embedded_hal_mock::eh1::MockError;
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use hamamatsu_s1012x::{Config, Error, Flags, NoPin, Part, Pins, S1012x, VariableIntegration, adc};
use linescan_core::gpio::GpioError;
use linescan_core::pipeline::Signal;

const SMALL: Config = Config::new(Part::S10122_128).exposure(Duration::from_millis(1));

fn levels(digits: &str, expect: fn(State) -> Transaction) -> Mock {
    let level = |digit| expect(if digit == '1' { State::High } else { State::Low });
    Mock::new(&digits.chars().map(level).collect::<Vec<_>>())
}

/// A pin that this test does not watch.
struct Any;

impl ErrorType for Any {
    type Error = MockError;
}

impl OutputPin for Any {
    fn set_low(&mut self) -> Result<(), MockError> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), MockError> {
        Ok(())
    }
}

/// Gives 10 in each low half and 50 in each high half.
fn two_levels() -> impl adc::Adc<Error = ()> {
    let mut high = true;
    adc::from_fn(move || {
        high = !high;
        Ok(if high { 50 } else { 10 })
    })
}

#[test]
fn a_capture_is_a_clearing_a_flush_and_a_read_of_130_clocks_each() {
    let scan = "01".repeat(128) + "1111";
    let mocks = [
        "01".repeat(1 + 3 * 130),
        "0".repeat(261) + &("1".to_owned() + &"0".repeat(260)).repeat(2),
        "1".repeat(261) + &scan + &scan,
        "1".to_owned() + &"0111".repeat(3 * 130),
        "1".to_owned() + &"0111".repeat(3 * 130),
    ];
    let [clk, st, int, reset, clamp] = mocks.map(|digits| levels(&digits, Transaction::set));
    let pins = Pins { clk, st, int, reset, clamp, eos: levels("11001100", Transaction::get) };
    let config = SMALL.digital_cds().pedestal(300).switches_active_low().eos_active_high();
    let mut sensor = S1012x::new(pins, two_levels(), NoopDelay, config.checked());
    let mut line = [0; 128];
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), Duration::from_millis(1));
    assert_eq!(line, [340; 128]);
    let (Pins { clk, st, int, reset, clamp, eos }, ..) = sensor.release();
    [clk, st, int, reset, clamp, eos].iter_mut().for_each(Mock::done);
}

/// Figure 8: pixels 1 to 4 are read in every first, second, third and fourth cycle.
#[test]
fn int_stays_high_for_the_pixels_that_integrate_on() {
    let mut multiples = [1; 128];
    multiples[..4].copy_from_slice(&[1, 2, 3, 4]);
    let scan = |first_four: &str| first_four.to_owned() + &"01".repeat(124) + "1111";
    let scans =
        ["01010101", "01010101", "01111111", "01011111", "01110111", "01011101"].map(scan).concat();
    let pins = Pins::new(Any, Any, levels(&("1".repeat(261) + &scans), Transaction::set));
    let mut sensor = S1012x::new(pins, two_levels(), NoopDelay, SMALL.flushes(2).checked());

    let (mut line, mut sums) = ([0; 128], [7; 128]);
    let mut frame = VariableIntegration::new(4, &multiples, &mut line, &mut sums).saturation(51);
    assert_eq!(frame.pixels().count(), 0);
    assert_eq!(sensor.run(&mut frame), Ok(Flags::LOWER_BOUND));
    let facts =
        frame.pixels().map(|it| (it.reads(), it.sum(), it.exposure().as_millis(), it.signal(20)));
    let expected = [(4, 200, 4, 30.0), (2, 100, 4, 15.0), (1, 50, 3, 10.0), (1, 50, 4, 7.5)];
    let expected =
        expected.map(|(reads, sum, ms, codes)| (reads, sum, ms, Signal::from_f32(codes)));
    assert_eq!(facts.take(4).collect::<Vec<_>>(), expected);
    sensor.release().0.int.done();
}

#[test]
fn a_saturated_read_marks_its_pixel() {
    let mut sensor =
        S1012x::new(Pins::new(Any, Any, Any), two_levels(), NoopDelay, SMALL.checked());
    let (mut line, mut sums) = ([0; 128], [0; 128]);
    let mut frame = VariableIntegration::new(32, &[16; 128], &mut line, &mut sums).saturation(50);
    sensor.run(&mut frame).unwrap();
    let facts: Vec<_> = frame.pixels().map(|pixel| (pixel.sum(), pixel.signal(0))).collect();
    assert_eq!(facts, [(100, Signal::SATURATED); 128]);
}

#[test]
fn a_frame_that_does_not_fit_moves_no_pin() {
    let pins = Pins::new(Mock::new(&[]), Any, Any);
    let mut sensor = S1012x::new(pins, two_levels(), NoopDelay, SMALL.checked());
    for (scans, multiples, words) in [
        (4, &[1; 127][..], "must be 128, not 127"),
        (4, &[0; 128][..], "multiple must be at least 1"),
        (4, &[5; 128][..], "multiple must be at most 4"),
        (0, &[1; 128][..], "scans must be at least 1"),
    ] {
        let (mut line, mut sums) = ([0; 128], [0; 128]);
        let outcome =
            sensor.run(&mut VariableIntegration::new(scans, multiples, &mut line, &mut sums));
        assert!(outcome.unwrap_err().to_string().contains(words), "{words}");
    }
    sensor.set_timing(SMALL.digital_cds().checked());
    assert!(
        sensor.capture(&mut [0; 128]).unwrap_err().to_string().contains("needs the `reset` pin")
    );
    sensor.release().0.clk.done();
}

#[test]
fn a_failure_keeps_its_source_and_the_pins() {
    let eos = levels("00111111", Transaction::get);
    let pins = Pins { clk: Any, st: Any, int: Any, reset: NoPin, clamp: NoPin, eos };
    let mut sensor = S1012x::new(pins, two_levels(), NoopDelay, SMALL.inverted(99).checked());
    let mut line = [0; 128];
    assert_eq!((sensor.capture(&mut line), line), (Err(Error::Unproven), [49; 128]));
    sensor.release().0.eos.done();

    let pins = Pins::new(levels("010", Transaction::set), Any, Any);
    let mut sensor = S1012x::new(pins, adc::from_fn(|| Err("stuck")), NoopDelay, SMALL.checked());
    assert_eq!(sensor.capture(&mut line), Err(Error::Engine(GpioError::Adc("stuck"))));
    sensor.release().0.clk.done();
}

#[test]
fn a_frame_whose_last_scan_failed_has_no_pixels() {
    let mut conversions = 0..(3 * 260 + 259);
    let adc = adc::from_fn(|| conversions.next().ok_or("stuck"));
    let mut sensor = S1012x::new(Pins::new(Any, Any, Any), adc, NoopDelay, SMALL.checked());
    let (mut line, mut sums) = ([0; 128], [0; 128]);
    let mut frame = VariableIntegration::new(2, &[1; 128], &mut line, &mut sums);
    assert_eq!(sensor.run(&mut frame), Err(Error::Engine(GpioError::Adc("stuck"))));
    assert_eq!(frame.pixels().count(), 0);
}
