use std::time::Duration;

use embedded_hal_mock::eh1::delay::{CheckedDelay, NoopDelay, Transaction as Delay};
use embedded_hal_mock::eh1::digital::State::{self, High, Low};
use embedded_hal_mock::eh1::digital::{Mock, Transaction};
use tcd1304::{Balance, Config, Error, GpioError, Part, Pins, Tcd1304, adc};

/// At 2 MHz: one clearing pulse, and the least exposure with three clocks more.
const CONFIG: Config = Config::new(Part::Tcd1304).flushes(1).exposure(Duration::from_nanos(11_500));
const READOUT: usize = 14_776;
/// The clocks of a reset and a sweep; of the clearing pulse; and from its fall to the readout.
const BEFORE_READOUT: usize = (4 + 10 + 1 + 2 * READOUT) + 5 + (23 + 10 + 1);

/// Writes of one level, so many in a row.
fn writes(runs: &[(State, usize)]) -> Mock {
    let levels = runs.iter().flat_map(|&(level, times)| vec![Transaction::set(level); times]);
    Mock::new(&levels.collect::<Vec<_>>())
}

/// The pins of a first capture whose φM has so many `edges`. SH is written in each clock near a pulse.
fn pins(edges: usize, [low, high]: [State; 2]) -> Pins<Mock, Mock, Mock> {
    let phi_m: Vec<_> = [(low, 1), (high, 1)].into_iter().cycle().take(edges).collect();
    let sh = writes(&[(low, 10), (high, 4), (low, 15), (high, 4), (low, 10)]);
    Pins::new(writes(&phi_m), sh, writes(&[(high, 1), (low, 1), (high, 1)]))
}

fn finish(Pins { phi_m, sh, icg }: Pins<Mock, Mock, Mock>) {
    [phi_m, sh, icg].iter_mut().for_each(Mock::done);
}

const EDGES: usize = 2 * (BEFORE_READOUT + READOUT);

#[test]
fn a_capture_is_a_reset_a_sweep_a_clearing_pulse_a_transfer_and_a_readout() {
    let halves = |count| vec![250; count];
    // ICG rises in the middle of a high half, and falls as one begins.
    let delays = [
        halves(1 + 2 * 14 + 1),
        vec![125; 2],
        halves(2 * (2 * READOUT + 5 + 23 + 10) + 1),
        vec![125; 2],
        halves(2 * READOUT - 1),
    ];
    let delay =
        CheckedDelay::new(&delays.concat().into_iter().map(Delay::delay_ns).collect::<Vec<_>>());
    let mut numbers = 0..;
    let adc = adc::from_fn(|| Ok::<_, ()>(numbers.next().unwrap()));
    let mut sensor = Tcd1304::new(pins(EDGES, [Low, High]), adc, delay, CONFIG.raw().checked());
    let mut line = [0; 3694];
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), Duration::from_nanos(11_500));
    assert!(line.into_iter().eq(0..3694));
    let (pins, _, mut delay, _) = sensor.release();
    finish(pins);
    delay.done();
}

/// The first four pixels of a line whose elements read `code`.
fn restored(config: Config, code: impl Fn(usize) -> u16) -> [u16; 4] {
    let mut elements = 0..;
    let adc = adc::from_fn(|| Ok::<_, ()>(code(elements.next().unwrap())));
    let timing = config.inverted_inputs().checked();
    let mut sensor = Tcd1304::new(pins(EDGES, [High, Low]), adc, NoopDelay, timing);
    let mut line = [0; 3648];
    sensor.capture(&mut line).unwrap();
    finish(sensor.release().0);
    *line.first_chunk().unwrap()
}

#[test]
fn each_register_is_restored_by_its_own_shielded_elements() {
    let code = |element| match element {
        16 => 3_007,
        27 => 3_106,
        17..=28 => [3_000, 3_100][element % 2],
        32..=35 => [2_001, 2_101, 0, u16::MAX][element - 32],
        _ => 9_999,
    };
    assert_eq!(restored(CONFIG, code), [2_024, 2_024, 4_025, 0]);
    assert_eq!(restored(CONFIG.pedestal(65_000), code), [65_535, 65_535, 65_535, 2_566]);
    let doubled = CONFIG.balance(Balance::from_ppm(2_000_000).unwrap());
    assert_eq!(restored(doubled, code), [2_024, 3_024, 4_025, 0]);
    assert_eq!(restored(doubled.inverting_amplifier(), code), [24, 0, 0, 65_535]);
}

#[test]
fn a_failure_keeps_its_source_and_the_pins() {
    let adc = adc::from_fn(|| Err("stuck"));
    let pins = pins(2 * BEFORE_READOUT + 7, [Low, High]);
    let mut sensor = Tcd1304::new(pins, adc, NoopDelay, CONFIG.checked());
    assert!(matches!(sensor.capture(&mut [0; 3694]), Err(Error::Config(_))));
    assert_eq!(sensor.capture(&mut [0; 3648]), Err(Error::Engine(GpioError::Adc("stuck"))));
    finish(sensor.release().0);
}
