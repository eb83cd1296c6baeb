use std::time::Duration;

use ccd143a::{Ccd143a, Config, Error, Nanos, Pin, Pins, SLOTS, adc};
use embedded_hal_mock::eh1::delay::{CheckedDelay, NoopDelay, Transaction as Delay};
use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use linescan_core::gpio::GpioError;
use linescan_core::waveform::Protocol;

/// The least exposure at 1 MHz, and three periods more.
const EXPOSURE: Duration = Duration::from_nanos(1_044_200);

/// A pin that goes to `rest`, and is then pulsed so often.
fn pulsed(rest: State, times: usize) -> Mock {
    let active = if rest == State::Low { State::High } else { State::Low };
    let levels = [vec![rest], [active, rest].repeat(times)].concat();
    Mock::new(&levels.into_iter().map(Transaction::set).collect::<Vec<_>>())
}

/// Gives 10000 times the channel, plus the number of the conversion.
fn counter(channels: u8) -> impl adc::Channels<Error = ()> {
    let mut numbers = 0..;
    adc::channels_from_fn(channels, move |it| Ok(10_000 * u16::from(it) + numbers.next().unwrap()))
}

#[test]
fn a_capture_is_a_clearing_a_flush_a_sweep_and_a_read() {
    let halves = |periods: usize| vec![500; 2 * periods - 1];
    let transfer = vec![550, 100, 50];
    let delays = [
        vec![120, 550, 500],
        halves(1041),
        transfer.clone(),
        halves(1041),
        vec![500],
        halves(3),
        transfer,
        vec![500; SLOTS],
    ];
    let delays = delays.concat().into_iter().map(Delay::delay_ns);
    let pins = Pins::new(pulsed(State::High, 3 * 1041 + 3), pulsed(State::Low, 2));
    let config = Config::two_channels().raw().exposure(EXPOSURE).inverting_shifter(Pin::PhiT);
    let delay = CheckedDelay::new(&delays.collect::<Vec<_>>());
    let mut sensor = Ccd143a::new(pins, counter(2), delay, config.checked());
    let mut line = [0; SLOTS];
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), EXPOSURE);
    assert!(line.into_iter().eq((0..2082).map(|slot| slot % 2 * 10_000 + slot)));
    let (Pins { phi_t, phi_x, .. }, _, mut delay, _) = sensor.release();
    [phi_t, phi_x].iter_mut().for_each(Mock::done);
    delay.done();
}

#[test]
fn an_external_reset_gives_two_samples_a_slot() {
    let (phi_t, phi_x) = (pulsed(State::Low, 4 * 1041 + 3), pulsed(State::High, 3));
    let (phi_ra, phi_rb) = (pulsed(State::Low, 1041), pulsed(State::High, 1041));
    let config = Config::external_reset().raw().flushes(2).transfer_while_high();
    let config = config.inverting_shifter(Pin::PhiX).inverting_shifter(Pin::PhiRb);
    assert_eq!(config.inverting_shifter(Pin::PhiX), config);
    let config = config.exposure(config.checked().schedule().min_exposure());
    let pins = Pins { phi_t, phi_x, phi_ra, phi_rb };
    let mut sensor = Ccd143a::new(pins, counter(2), NoopDelay, config.checked());
    let mut line = [0; SLOTS];
    sensor.capture(&mut line).unwrap();
    assert_eq!(line, [32_769; SLOTS]);
    let (Pins { phi_t, phi_x, phi_ra, phi_rb }, ..) = sensor.release();
    [phi_t, phi_x, phi_ra, phi_rb].iter_mut().for_each(Mock::done);
}

#[test]
fn what_the_board_cannot_do_moves_no_pin() {
    let pins = Pins::new(Mock::new(&[]), Mock::new(&[]));
    let mut sensor = Ccd143a::new(pins, counter(1), NoopDelay, Config::two_channels().checked());
    let error = sensor.capture(&mut [0; 2048]).unwrap_err();
    assert!(error.to_string().contains("channels must be at least 2"), "{error}");

    let timing = Config::external_reset().reset_width(Nanos::ns(30)).checked();
    let mut sensor = Ccd143a::new(sensor.release().0, counter(2), NoopDelay, timing);
    let error = sensor.capture(&mut [0; 2048]).unwrap_err();
    assert!(error.to_string().contains("needs the `phi_ra` and `phi_rb` pins"), "{error}");
    let (Pins { phi_t, phi_x, .. }, ..) = sensor.release();
    [phi_t, phi_x].iter_mut().for_each(Mock::done);
}

#[test]
fn one_reset_pin_is_not_enough() {
    let signals = Config::external_reset().checked().signals();
    // A bit for each of φT, φX, φRA and φRB that is wired.
    assert_eq!(
        [0b0111, 0b1011, 0b1111].map(|wired| signals.check(wired, 2).is_ok()),
        [false, false, true]
    );
}

#[test]
fn a_failure_keeps_its_source_and_the_pins() {
    let mut levels = [vec![State::Low], [State::High, State::Low].repeat(2 * 1041 + 3)].concat();
    levels.push(State::High);
    let phi_t = Mock::new(&levels.into_iter().map(Transaction::set).collect::<Vec<_>>());
    let timing = Config::multiplexed().exposure(EXPOSURE).checked();
    let pins = Pins::new(phi_t, pulsed(State::Low, 2));
    let mut sensor = Ccd143a::new(pins, adc::from_fn(|| Err("stuck")), NoopDelay, timing);
    assert_eq!(sensor.capture(&mut [0; 2048]), Err(Error::Engine(GpioError::Adc("stuck"))));
    let (Pins { phi_t, phi_x, .. }, ..) = sensor.release();
    [phi_t, phi_x].iter_mut().for_each(Mock::done);
}
