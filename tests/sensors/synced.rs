//! Each sensor's own modes, with a trigger and a strobe.

use std::time::Duration;

use cmos1421::{FowlerSampler, Gain, Hertz, LineSensor, Signal, Switch};
use hamamatsu_s1012x::VariableIntegration;
use linescan_core::sync::{Edge, Strobe, Trigger, Untriggered};
use linescan_core::{Error, Flags};
use linescan_sim::{Bench, Model, Scene, Time};

use crate::{ccd143a as ccd, cmos1421 as cmos, fowler, s1012x, tsl1410r as tsl};

const EDGE: Trigger = Trigger::edge(Edge::Rising).timeout(ms(500));
const BLIP: Duration = Duration::from_micros(100);
/// How often the engine looks at the trigger while it waits.
const POLLING: Duration = Duration::from_micros(10);

const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

/// Pulses the trigger so long from now, and gives the time of that.
fn pulse(bench: &Bench<impl Model + 'static>, after: Duration, width: Duration) -> Duration {
    let time = bench.now() + Time::from(after);
    bench.pulse_trigger(time, width);
    time.as_duration()
}

#[track_caller]
fn assert_near(time: Duration, expected: Duration) {
    assert!(time.abs_diff(expected) <= POLLING, "{time:?} is not {expected:?}");
}

#[test]
fn hold_ends_a_triggered_exposure_and_its_light_ahead_of_the_readout() {
    let (bench, sensor) = tsl::wire(tsl::CONFIG.hold_ahead(tsl::LEAD).checked());
    bench.set_scene(Scene::dark());
    let lamp = bench.strobe(Scene::flat(0.1).per(ms(1)));
    let mut sensor = sensor.with_sync_pins(bench.trigger(), lamp);
    sensor.set_strobe(Some(Strobe::whole_exposure())).unwrap();
    let mut line = [0; tsl1410r::PIXELS];
    for (trigger, exposure) in [(EDGE, ms(3)), (Trigger::gate(Edge::Rising), ms(7))] {
        sensor.set_trigger(Some(trigger)).unwrap();
        let (schedule, edge) = (sensor.schedule(), pulse(&bench, ms(20), ms(7)));
        let info = sensor.capture(&mut line).unwrap();
        assert_eq!((info.flags(), info.is_lit()), (Flags::empty(), true));
        assert_near(info.timestamp(), edge + schedule.trigger_latency().unwrap());
        assert_near(info.exposure(), exposure);
        let volts = 0.1 + 4.7 * 0.1 * exposure.as_secs_f64() * 1e3;
        assert!(line.iter().all(|code| code.abs_diff(bench.code(volts)) < 100), "{}", line[0]);
        if trigger == EDGE {
            // The last 20 µs are owed to the chip, and not waited for.
            let busy = bench.now().as_duration() - edge + Duration::from_micros(15);
            assert_near(busy, schedule.line_period());
        }
        assert_eq!(bench.take_violations(), []);
        bench.advance(ms(10));
    }
}

#[test]
fn an_encoder_raises_hold_and_the_readout_follows() {
    let (bench, sensor) = tsl::wire(tsl::CONFIG.hold_ahead(tsl::LEAD).checked());
    let mut sensor = sensor.with_sync_pins(bench.trigger(), linescan_core::NoPin);
    sensor.set_trigger(Some(Trigger::encoder(Edge::Rising, 1))).unwrap();
    let edges = [10, 20, 25, 37].map(|time| pulse(&bench, ms(time), BLIP));
    let mut line = [0; tsl1410r::PIXELS];
    for edge in &edges[1..] {
        let info = sensor.next_line(&mut line).unwrap();
        assert_near(info.timestamp() + info.exposure(), *edge);
        tsl::assert_right(&bench, &line, info, info.exposure());
    }
}

#[test]
fn a_held_stream_on_a_beat_takes_no_trigger_or_strobe() {
    let (_, sensor) = tsl::wire(tsl::CONFIG.line_period(ms(6)).hold_ahead(tsl::LEAD).checked());
    let mut sensor = sensor.synced();
    for refusal in
        [sensor.set_trigger(Some(EDGE)), sensor.set_strobe(Some(Strobe::whole_exposure()))]
    {
        assert!(refusal.unwrap_err().to_string().contains("line period"));
    }
    let mut line = [0; tsl1410r::PIXELS];
    let [first, second] = [(); 2].map(|()| sensor.next_line(&mut line).unwrap());
    assert_near(second.timestamp() - first.timestamp(), ms(6));
}

#[test]
fn the_ccds_gates_are_pulsed_in_a_triggered_line() {
    let (bench, sensor) = ccd::wire_gates(ccd::ragged(), ccd::CONFIG.sample_and_hold());
    let mut sensor = sensor.with_sync_pins(bench.trigger(), bench.strobe(Scene::dark()));
    let [mut expected, mut line] = [[0; ccd143a::PIXELS]; 2];
    sensor.capture(&mut expected).unwrap();
    sensor.set_trigger(Some(EDGE)).unwrap();
    sensor.set_strobe(Some(Strobe::pulse(BLIP, BLIP))).unwrap();
    let edge = pulse(&bench, ms(20), BLIP);
    let info = sensor.capture(&mut line).unwrap();
    assert_near(info.timestamp(), edge + sensor.schedule().trigger_latency().unwrap());
    assert!(line.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 4));
    assert_eq!((info.is_lit(), bench.take_violations()), (true, vec![]));
}

#[test]
fn variable_integration_runs_untriggered_and_unlit() {
    let (bench, sensor) = s1012x::wire(s1012x::chip(Scene::flat(0.1)).ideal());
    let mut sensor = sensor.with_sync_pins(bench.trigger(), bench.strobe(Scene::flat(0.5)));
    sensor.set_trigger(Some(EDGE)).unwrap();
    sensor.set_strobe(Some(Strobe::whole_exposure())).unwrap();
    let (mut line, mut sums) = ([0; 128], [0; 128]);
    let frames = VariableIntegration::new(5, &s1012x::STREAMED, &mut line, &mut sums);
    let mut frames = Untriggered(frames.streaming());
    for _ in 0..2 {
        assert_eq!(sensor.run(&mut frames), Ok(Flags::empty()));
        s1012x::assert_whole(&bench, &frames.0);
    }
    assert_eq!(sensor.capture(&mut [0; 128]), Err(Error::NoTrigger));
}

#[test]
fn an_edge_starts_each_exposure_of_fowler_sampling() {
    let config = fowler::fowler(4);
    let (bench, sensor) = cmos::wire(fowler::lit(), config);
    let mut sensor = sensor.with_sync_pins(bench.trigger(), bench.strobe(Scene::dark()));
    let refusals = [
        sensor.set_trigger(Some(Trigger::gate(Edge::Rising))),
        sensor.set_trigger(Some(Trigger::encoder(Edge::Rising, 1))),
        sensor.set_strobe(Some(Strobe::whole_exposure())),
    ];
    assert!(refusals.iter().all(|it| it.unwrap_err().to_string().contains("one read")));

    sensor.set_trigger(Some(EDGE)).unwrap();
    let latency = sensor.schedule().trigger_latency().unwrap();
    let mut sampler = FowlerSampler::new(sensor, &config.checked(), [Signal::ZERO; 2048], 50_000);
    let mut line = [0; 2048];
    for _ in 0..2 {
        let edge = pulse(&bench, ms(2), BLIP);
        let info = sampler.next_line(&mut line).unwrap();
        assert_near(info.timestamp(), edge + latency);
        assert_near(info.exposure(), ms(10));
        fowler::assert_right(&bench, &line, info.exposure());
        assert_eq!((info.flags(), bench.take_violations()), (Flags::empty(), vec![]));
    }
}

#[test]
fn a_switch_keeps_the_trigger_and_is_refused_if_the_strobe_does_not_fit() {
    let config = cmos1421::Config::rai().clock(Hertz::mhz(10)).exposure(ms(1));
    let (bench, sensor) = cmos::wire(cmos::ideal(), config);
    let mut sensor = sensor.with_sync_pins(bench.trigger(), bench.strobe(Scene::dark()));
    sensor.set_trigger(Some(EDGE)).unwrap();
    sensor.set_strobe(Some(Strobe::pulse(BLIP, BLIP))).unwrap();
    let switch = |config: cmos1421::Config<'static>| Untriggered(Switch::to(config.checked()));
    let error = sensor.run(&mut switch(config.exposure(BLIP))).unwrap_err();
    assert!(error.to_string().contains("strobe"), "{error}");
    assert_eq!((sensor.timing().timing().config(), bench.take_edges()), (config, vec![]));

    let low = config.gain(Gain::Low).dual_port();
    sensor.run(&mut switch(low)).unwrap();
    let edge = pulse(&bench, ms(2), BLIP);
    let info = sensor.capture(&mut [0; 2048]).unwrap();
    assert_near(info.timestamp(), edge + sensor.schedule().trigger_latency().unwrap());
    assert_eq!(bench.model().gain(7), linescan_sim::cmos1421::Gain::Low);
    assert_eq!((sensor.timing().timing().config(), info.is_lit()), (low, true));
    assert_eq!(bench.take_violations(), []);
}
