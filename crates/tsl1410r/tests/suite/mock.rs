use std::io::ErrorKind;
use std::time::Duration;

use embedded_hal_mock::eh1::MockError;
use embedded_hal_mock::eh1::delay::{CheckedDelay, NoopDelay, Transaction as Delay};
use embedded_hal_mock::eh1::digital::State::{High, Low};
use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use linescan_core::engine::Record;
use linescan_core::gpio::GpioError;
use linescan_core::waveform::Protocol;
use tsl1410r::{Config, Error, Flags, Hertz, NoPin, Part, Pins, Tsl1410r, adc};

const SMALL: Config = Config::serial().part(Part::Tsl1401cl).exposure(Duration::from_millis(1));

/// A pin that is lowered, and then pulsed so often.
fn pulsed(times: usize) -> Mock {
    let levels = [vec![Low], [High, Low].repeat(times)].concat();
    Mock::new(&levels.into_iter().map(Transaction::set).collect::<Vec<_>>())
}

/// SI or HOLD: a reset lowers it twice, and then it is pulsed so often.
fn started(times: usize) -> Mock {
    let levels = [vec![Low, Low], [High, Low].repeat(times)].concat();
    Mock::new(&levels.into_iter().map(Transaction::set).collect::<Vec<_>>())
}

#[test]
fn a_capture_is_a_clearing_two_flushes_and_a_read_of_129_clocks_each() {
    let start = [20, 500];
    let reset = [&[5_000; 2][..], &[500; 256], &[5_000, 15_000]].concat();
    let flush = [&start[..], &[500; 255], &[5_000, 15_000]].concat();
    // Each pixel is sampled in the middle of the low half.
    let read = [&start[..], &[250, 250], &[500, 250, 250].repeat(127), &[5_000]].concat();
    let delays = [reset, flush.repeat(2), vec![1_000_000 - 110_000 - 20_000], read].concat();
    let delays: Vec<_> = delays.into_iter().map(Delay::delay_ns).collect();

    let mut next = 0;
    let adc = adc::from_fn(|| Ok::<_, ()>((next += 1, next).1));
    let pins = Pins::new(pulsed(4 * 129), started(3));
    let mut sensor = Tsl1410r::new(pins, adc, CheckedDelay::new(&delays), SMALL.checked());
    let mut line = [0; 128];
    let info = sensor.capture(&mut line).unwrap();

    assert!(line.into_iter().eq(1..=128));
    assert_eq!((info.exposure(), info.flags()), (Duration::from_millis(1), Flags::LOWER_BOUND));
    let (Pins { clk, si, .. }, _, mut delay, _) = sensor.release();
    [clk, si].iter_mut().for_each(Mock::done);
    delay.done();
}

#[test]
fn parallel_wiring_puts_the_second_section_behind_the_first() {
    let config = Config::parallel().part(Part::Tsl1402r).window(126..256).inverted(1_000);
    let mut clocks = [0, 0];
    let adc = adc::channels_from_fn(2, |channel| {
        clocks[usize::from(channel)] += 1;
        Ok::<_, ()>(500 * u16::from(channel) + clocks[usize::from(channel)])
    });
    let pins = Pins::new(pulsed(3 * 129), started(2));
    let mut sensor = Tsl1410r::new(pins, adc, NoopDelay, config.flushes(1).checked());
    let mut line = [0; 130];
    sensor.capture(&mut line).unwrap();

    assert!(line.into_iter().eq([1, 2].into_iter().chain(501..=628).map(|code| 1_000 - code)));
    let (Pins { clk, si, .. }, ..) = sensor.release();
    [clk, si].iter_mut().for_each(Mock::done);
}

#[test]
fn so_must_be_high_before_the_last_clock_and_low_after_it() {
    let capture = |last: [State; 2]| {
        let so = Mock::new(&[High, Low, last[0], last[1]].map(Transaction::get));
        let pins = Pins { clk: pulsed(3 * 769), si: started(2), hold: started(2), so };
        let timing = SMALL.part(Part::Tsl1406r).flushes(1).checked();
        let mut sensor = Tsl1410r::new(pins, adc::from_fn(|| Ok::<_, ()>(9)), NoopDelay, timing);
        let mut line = [0; 768];
        let outcome = sensor.capture(&mut line).map(drop);
        assert_eq!(line, [9; 768]);
        let (Pins { clk, si, hold, so }, ..) = sensor.release();
        [clk, si, hold, so].iter_mut().for_each(Mock::done);
        outcome
    };
    assert_eq!(capture([High, Low]), Ok(()));
    assert_eq!(capture([Low, Low]), Err(Error::Unproven));
    assert_eq!(capture([High, High]), Err(Error::Unproven));
}

#[test]
fn a_failure_keeps_its_source_and_the_pins() {
    let broken = MockError::Io(ErrorKind::NotConnected);
    let si = Mock::new(&[Transaction::set(Low).with_error(broken.clone()), Transaction::set(Low)]);
    let clk = Mock::new(&[Transaction::set(Low).with_error(broken.clone())]);
    let pins = Pins { clk, si, hold: NoPin, so: NoPin };
    let mut sensor = Tsl1410r::new(pins, adc::from_fn(|| Err("stuck")), NoopDelay, SMALL.checked());
    for _ in 0..2 {
        let error = Error::Engine(GpioError::Pin(broken.clone()));
        assert_eq!(sensor.capture(&mut [0; 128]), Err(error));
    }
    let (Pins { clk, si, .. }, adc, ..) = sensor.release();
    [clk, si].iter_mut().for_each(Mock::done);

    let pins = Pins::new(pulsed(3 * 129 + 1), started(3));
    let mut sensor = Tsl1410r::new(pins, adc, NoopDelay, SMALL.checked());
    assert_eq!(sensor.capture(&mut [0; 128]), Err(Error::Engine(GpioError::Adc("stuck"))));
    sensor.set_timing(Config::parallel().clock(Hertz::mhz(2)).checked());
    let error = sensor.capture(&mut [0; 1280]).unwrap_err();
    assert!(error.to_string().contains("ADC channels must be at least 2, not 1"), "{error}");
    let (Pins { clk, si, .. }, ..) = sensor.release();
    [clk, si].iter_mut().for_each(Mock::done);
}

#[test]
fn a_window_in_the_second_section_samples_only_its_own_pixels() {
    let timing = Config::parallel().part(Part::Tsl1402r).window(150..153).checked();
    let mut codes = [7, 8, 9].into_iter();
    let adc = adc::channels_from_fn(2, |channel| codes.next().filter(|_| channel == 1).ok_or(()));
    let mut sensor = Tsl1410r::new(Pins::new(pulsed(4 * 129), started(3)), adc, NoopDelay, timing);
    let mut line = [0; 3];
    assert_eq!((sensor.capture(&mut line).map(drop), line), (Ok(()), [7, 8, 9]));
    let (Pins { clk, si, .. }, ..) = sensor.release();
    [clk, si].iter_mut().for_each(Mock::done);
}

#[test]
fn an_exposure_of_over_100_ms_is_flagged() {
    let timing = SMALL.checked();
    for (exposure_ns, flags) in
        [(100_000_000, Flags::empty()), (100_000_001, Flags::EXPOSURE_TOO_LONG)]
    {
        let mut record = Record::default();
        record.exposure_ns = exposure_ns;
        assert_eq!(timing.finish(&mut [], &[], &record), flags);
    }
}

#[test]
fn clocks_that_a_failure_cut_off_are_not_counted_as_time() {
    let mut conversions = 0;
    let adc = adc::from_fn(|| {
        conversions += 1;
        if conversions == 30 { Err(()) } else { Ok(0) }
    });
    // The first capture fails at its 30th pixel.
    let (clk, si) = (Level, Level);
    let mut sensor = Tsl1410r::new(Pins::new(clk, si), adc, NoopDelay, SMALL.flushes(1).checked());
    sensor.capture(&mut [0; 128]).unwrap_err();
    // A reset and 18 clocks of a flush take 176 µs. Before that came the same, 1 ms, and 30 clocks.
    let timestamp = sensor.capture(&mut [0; 128]).unwrap().timestamp();
    assert!(timestamp <= Duration::from_micros(176 + 1_000 + 30 + 177), "{timestamp:?}");
}

/// A pin that takes any level.
struct Level;

impl embedded_hal::digital::ErrorType for Level {
    type Error = std::convert::Infallible;
}

impl embedded_hal::digital::OutputPin for Level {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}
