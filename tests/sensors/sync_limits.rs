//! What a trigger or a strobe is refused for, and how a line with them is abandoned.

use std::time::Duration;

use linescan_core::sync::{Edge, Strobe, Synced, Trigger};
use linescan_core::{ConfigError, Error, NoPin, Request};
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Pin, Scene};
use tsl1410r::{Config, PIXELS, Pins, Timing};

use crate::{Simulated, connect};

const EXPOSURE: Duration = Duration::from_millis(5);
const CONFIG: Config = Config::serial().exposure(EXPOSURE);
const EDGE: Trigger = Trigger::edge(Edge::Rising);
const ENCODER: Trigger = Trigger::encoder(Edge::Rising, 1);
const WHOLE: Strobe = Strobe::whole_exposure();

fn wire(room: Scene) -> (Bench<Tsl14xx>, Simulated<Timing, Pins<Pin, Pin>>) {
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r).ideal().with_scene(room));
    let sensor = connect(&bench, Pins::new(bench.pin("CLK"), bench.pin("SI")), CONFIG.checked());
    (bench, sensor)
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, ConfigError>, reason: &str) {
    let message = outcome.err().expect("it was accepted").to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn a_request_that_makes_no_sense_is_refused_with_the_reason() {
    let tsl = Synced::new(CONFIG.checked());
    let pulse = |delay, width| Some(Strobe::pulse(delay, width));
    assert_refused(tsl.with_trigger(Some(Trigger::encoder(Edge::Rising, 0))), "number of edges");
    assert_refused(tsl.with_trigger(Some(EDGE.delay(Duration::MAX))), "the trigger's delay");
    assert_refused(tsl.with_strobe(pulse(EXPOSURE / 2, Duration::ZERO)), "needs a width");
    assert_refused(tsl.with_strobe(pulse(EXPOSURE / 2, EXPOSURE)), "must lie within");
    assert_refused(tsl.with_strobe(pulse(Duration::MAX, Duration::MAX)), "must lie within");
    assert_refused(tsl.with_trigger(Some(ENCODER)).unwrap().with_strobe(Some(WHOLE)), "go off");
    let on_a_beat = Synced::new(CONFIG.line_period(4 * EXPOSURE).checked());
    assert_refused(on_a_beat.with_trigger(Some(EDGE)), "line period");
}

#[test]
fn a_rolling_exposure_with_no_common_time_takes_no_strobe() {
    let (bench, sensor) = crate::s1012x::wire(crate::s1012x::chip(Scene::dark()));
    let mut sensor = sensor.with_sync_pins(NoPin, bench.strobe(Scene::dark()));
    let shortest = sensor.schedule().min_exposure();
    let flash = Some(Strobe::pulse(Duration::ZERO, Duration::from_micros(100)));
    sensor.set_exposure(shortest).unwrap();
    assert_refused(sensor.set_strobe(flash), "common to all");

    sensor.set_exposure(10 * shortest).unwrap();
    sensor.set_strobe(flash).unwrap();
    assert_refused(sensor.set_exposure(shortest), "common to all");
    sensor.set_exposure(sensor.schedule().min_exposure()).unwrap();
    assert!(sensor.capture(&mut [0; 128]).unwrap().is_lit());
}

#[test]
fn a_missing_pin_is_named_and_no_other_moves() {
    for (trigger, strobe, pin) in [(Some(EDGE), None, "trigger"), (None, Some(WHOLE), "strobe")] {
        let (bench, sensor) = wire(Scene::dark());
        let mut sensor = sensor.with_sync_pins(NoPin, NoPin);
        sensor.set_trigger(trigger).and(sensor.set_strobe(strobe)).unwrap();
        let Err(Error::Config(error)) = sensor.capture(&mut [0; PIXELS]) else { panic!("{pin}") };
        assert_refused::<()>(Err(error), &format!("needs a {pin} pin"));
        assert_eq!(bench.operations(), 0);
    }
}

#[test]
fn a_polled_line_is_halted_with_its_lamp_off() {
    let (bench, sensor) = wire(Scene::dark());
    let mut sensor = sensor.with_sync_pins(bench.trigger(), bench.strobe(Scene::dark()));
    sensor.set_strobe(Some(WHOLE)).unwrap();
    bench.log_edges();
    let lamp = || {
        let edges = bench.take_edges().into_iter().filter(|edge| edge.pin == "STROBE");
        edges.map(|edge| edge.high).collect::<Vec<_>>()
    };
    let mut line = [0; PIXELS];
    sensor.start(Request::Capture).unwrap();
    assert_eq!((sensor.poll(&mut line), lamp()), (Err(nb::Error::WouldBlock), vec![true]));
    sensor.halt().unwrap();
    assert_eq!(lamp(), [false]);
    assert_eq!(sensor.poll(&mut line), Err(nb::Error::Other(Error::NotStarted)));
    assert_eq!(sensor.capture(&mut line).unwrap().exposure(), EXPOSURE);
}

#[test]
fn a_lit_line_of_a_stream_less_a_dark_one_is_all_of_the_lamp() {
    let (bench, sensor) = wire(Scene::flat(0.2).per(EXPOSURE));
    let mut sensor = sensor.with_sync_pins(NoPin, bench.strobe(Scene::flat(0.5).per(EXPOSURE)));
    sensor.set_strobe(Some(WHOLE.alternate())).unwrap();
    // The output spans 4.7 V.
    let lamp = bench.code(0.5 * 4.7);
    let [mut lit, mut dark] = [[0; PIXELS]; 2];
    for _ in 0..3 {
        assert!(sensor.next_line(&mut lit).unwrap().is_lit());
        assert!(!sensor.next_line(&mut dark).unwrap().is_lit());
        let worst = lit.iter().zip(dark).map(|(lit, dark)| (lit - dark).abs_diff(lamp)).max();
        assert!(worst <= Some(lamp / 1000), "{worst:?} codes from {lamp}");
    }
}
