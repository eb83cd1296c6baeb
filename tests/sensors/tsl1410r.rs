use std::time::Duration;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Pin, Scene};
use tsl1410r::{Config, Flags, HeldTiming, Hertz, LineInfo, PIXELS, Pins, Request};

use crate::{Simulated, connect};

const EXPOSURE: Duration = Duration::from_millis(3);
pub(crate) const LEAD: Duration = Duration::from_millis(2);
pub(crate) const CONFIG: Config = Config::serial().exposure(EXPOSURE);

type Board = Bench<Tsl14xx>;
type Driver = Simulated<HeldTiming, Pins<Pin, Pin, Pin>>;

fn board() -> Board {
    let scene = Scene::from_fn(|at| 0.05 + (at.pixel % 7) as f64 / 50.0).per(EXPOSURE);
    Bench::new(Tsl14xx::new(Part::Tsl1410r).hold_apart().ideal().with_scene(scene))
}

fn pins(bench: &Board) -> Pins<Pin, Pin, Pin> {
    Pins::new(bench.pin("CLK"), bench.pin("SI")).hold(bench.pin("HOLD"))
}

pub(crate) fn wire(timing: HeldTiming) -> (Board, Driver) {
    let bench = board();
    let sensor = connect(&bench, pins(&bench), timing);
    (bench, sensor)
}

#[track_caller]
pub(crate) fn assert_right(bench: &Board, line: &[u16], info: LineInfo, exposure: Duration) {
    assert_eq!((info.exposure(), info.flags()), (exposure, Flags::empty()));
    assert!((0..PIXELS).all(|pixel| line[pixel] == bench.expected_code(pixel, exposure)));
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn the_light_between_hold_and_the_readout_is_not_in_the_line() {
    for engine in ["blocking", "polled", "async"] {
        let (bench, mut sensor) = wire(CONFIG.hold_ahead(LEAD).checked());
        let mut line = [0; PIXELS];
        let tick = |_: &_| bench.advance(Duration::from_micros(40));
        let info = match engine {
            "blocking" => sensor.capture(&mut line),
            "polled" => sensor
                .start(Request::Capture)
                .and_then(|()| nb::block!(sensor.poll(&mut line).inspect_err(tick))),
            _ => pollster::block_on(sensor.capture_async(&mut line)),
        };
        let info = info.unwrap();
        assert_right(&bench, &line, info, EXPOSURE);
        // The readout takes 1280 clocks of a microsecond, and up to 20 µs after them.
        let readout = bench.now().as_duration() - (info.timestamp() + EXPOSURE + LEAD);
        assert!((1_280..=1_301).contains(&readout.as_micros()), "{engine}: {readout:?}");
    }
}

#[test]
fn a_stream_keeps_its_period_with_one_scan_a_line_whatever_the_exposure() {
    const PERIOD: Duration = Duration::from_micros(3_018);
    let config = CONFIG.line_period(PERIOD);
    assert!(config.check().is_err(), "without HOLD each line needs a flush");
    let (bench, mut sensor) = wire(config.hold_ahead(Duration::ZERO).checked());
    let schedule = sensor.schedule();
    assert_eq!((schedule.line_period(), schedule.max_exposure()), (PERIOD, EXPOSURE));

    let mut line = [0; PIXELS];
    let mut last = sensor.next_line(&mut line).unwrap();
    bench.take_scans();
    for exposure in [1_282, 2_999, 2_000, 1_500].map(Duration::from_micros) {
        sensor.set_exposure(exposure).unwrap();
        let info = sensor.next_line(&mut line).unwrap();
        assert_right(&bench, &line, info, exposure);
        assert!((info.timestamp() - last.timestamp()).abs_diff(PERIOD).as_nanos() <= 20);
        assert_eq!(bench.take_scans().len(), 1);
        last = info;
    }
}

#[test]
fn without_a_line_period_the_lead_lies_between_the_exposures() {
    let (bench, mut sensor) = wire(CONFIG.hold_ahead(LEAD).checked());
    let mut line = [0; PIXELS];
    let [first, second] = [(); 2].map(|()| sensor.next_line(&mut line).unwrap());
    assert_right(&bench, &line, second, EXPOSURE);
    let period = sensor.schedule().line_period();
    assert_eq!(period, EXPOSURE + LEAD + Duration::from_micros(18));
    assert!((second.timestamp() - first.timestamp()).abs_diff(period).as_nanos() <= 20);
}

/// Polls until HOLD has risen.
fn hold(bench: &Board, sensor: &mut Driver) {
    sensor.start(Request::Capture).unwrap();
    for time in [EXPOSURE, Duration::ZERO] {
        assert_eq!(sensor.poll(&mut [0; PIXELS]), Err(nb::Error::WouldBlock));
        bench.advance(time - Duration::from_micros(1_300).min(time));
    }
}

#[test]
fn a_late_readout_keeps_the_exposure_and_is_flagged_only_beyond_100_ms() {
    let (bench, mut sensor) = wire(CONFIG.hold_ahead(LEAD).checked());
    let mut line = [0; PIXELS];
    hold(&bench, &mut sensor);
    bench.advance(Duration::from_millis(90));
    let info = sensor.poll(&mut line).unwrap();
    assert_right(&bench, &line, info, EXPOSURE);

    hold(&bench, &mut sensor);
    bench.advance(Duration::from_millis(101));
    assert_eq!(sensor.poll(&mut line).unwrap().flags(), Flags::SLOW_CLOCK);
    let broken: Vec<_> = bench.take_violations().iter().map(|it| it.rule.name).collect();
    assert_eq!(broken, ["longest hold"]);
}

#[test]
fn a_line_that_is_abandoned_while_held_is_followed_by_a_right_one() {
    let (bench, mut sensor) = wire(CONFIG.hold_ahead(LEAD).checked());
    hold(&bench, &mut sensor);
    bench.advance(Duration::from_secs(1));
    let mut line = [0; PIXELS];
    let info = sensor.capture(&mut line).unwrap();
    assert_right(&bench, &line, info, EXPOSURE);
}

#[test]
fn what_cannot_be_held_is_refused() {
    let ms = Duration::from_millis;
    let fast = CONFIG.clock(Hertz::mhz(8));
    for (config, words) in [
        (CONFIG.part(tsl1410r::Part::Tsl1402r).hold_ahead(LEAD), "needs a part with a HOLD pin"),
        (fast.hold_ahead(Duration::MAX), "lead of HOLD must be at most 99.82225 ms"),
        (CONFIG.hold_ahead(ms(98)), "exposure must be at most 2 ms"),
        (CONFIG.line_period(ms(5)).hold_ahead(LEAD), "line period must be at least 5.018 ms"),
        (CONFIG.line_period(ms(101)).hold_ahead(LEAD), "line period must be at most 100 ms"),
        (CONFIG.exposure(ms(1)).hold_ahead(LEAD), "exposure must be at least 1.282 ms"),
    ] {
        let error = config.check().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }

    // Other engines take any pins, and are refused when they play.
    let bench = board();
    let pins = Pins::new(bench.pin("CLK"), bench.pin("SI"));
    let engine = connect(&bench, pins, CONFIG.checked()).into_engine();
    let mut sensor = linescan_core::Sensor::with_engine(engine, CONFIG.hold_ahead(LEAD).checked());
    let error = sensor.capture(&mut [0; PIXELS]).unwrap_err().to_string();
    assert!(error.contains("needs the `hold` pin"), "{error}");
}
