//! Streams of the sensors whose clock never stops, with any trigger and strobe, held against the
//! simulator's models. The emulator's proof has a few clock rates; this has all.

extern crate std;

use core::convert::Infallible;
use core::time::Duration;
use std::vec;
use std::vec::Vec;

use linescan_core::engine::{Engine, Pass, Record, Samples, Waveform};
use linescan_core::sync::{Edge, Mode, Strobe, Synced, Trigger};
use linescan_core::waveform::Protocol;
use linescan_core::{Error, Hertz, Sensor};
use linescan_sim::{Model, Time};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::deck::{CYCLE_NS, PARALLEL, Played, STROBE, on_chip, play};
use crate::board::Converter;

const LINES: usize = 3;
/// The most that the sequencer's own tokens add to a time, beside whole clocks.
const TOKENS_NS: u64 = 200;

/// An engine that plays a whole stream when it is asked for the first line.
struct Deck {
    converter: Converter,
    played: Played,
}

impl Engine for Deck {
    type Error = Infallible;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        _pass: Pass,
        _samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Infallible>> {
        (_, self.played) = play(waveform, self.converter, LINES as u32)?;
        Ok(Record::default())
    }
}

fn triggers() -> impl Strategy<Value = Option<Trigger>> {
    let edge = Edge::Rising;
    let modes = vec![Trigger::edge(edge), Trigger::gate(edge), Trigger::encoder(edge, 2)];
    let delayed = (prop::sample::select(modes), prop_oneof![Just(0), 0..30_000_u64]);
    prop::option::of(delayed.prop_map(|(it, ns)| it.delay(Duration::from_nanos(ns))))
}

fn strobes() -> impl Strategy<Value = Option<Strobe>> {
    let times = (prop_oneof![Just(0), 0..20_000_u64], 1..20_000_u64);
    prop::option::of(times.prop_map(|(delay_ns, width_ns)| {
        Strobe::pulse(Duration::from_nanos(delay_ns), Duration::from_nanos(width_ns))
    }))
}

/// Gives `model` every edge, and returns the times at which the lines' exposures began and ended.
fn exposures(played: &Played, model: &mut dyn Model) -> Vec<[u64; 2]> {
    let mut edges = Vec::new();
    model.power_up();
    for (input, times) in played.edges[..model.inputs().len()].iter().enumerate() {
        model.drive(Time::ZERO, input, false);
        edges.extend(times.iter().zip([true, false].repeat(times.len())).map(|it| (it, input)));
    }
    edges.sort_by_key(|&((&cycle, _), _)| cycle);
    for ((cycle, is_high), input) in edges {
        model.drive(Time::ns(cycle * CYCLE_NS), input, is_high);
    }
    assert_eq!(model.take_violations().first(), None);
    let scans = model.take_scans();
    let exposed = scans[scans.len() - LINES..].iter().map(|scan| scan.exposed.clone().unwrap());
    exposed.map(|span| [span.start.as_ns(), span.end.as_ns()]).collect()
}

/// No rule is broken, each trigger is answered when the schedule says, and each flash is whole and
/// within its exposure.
fn check<P: Protocol + Clone>(
    (timing, khz): (P, u32),
    (trigger, strobe): (Option<Trigger>, Option<Strobe>),
    converter: Converter,
    mut model: impl Model,
) {
    let timing = Synced::new(timing).with_trigger(trigger).unwrap().with_strobe(strobe).unwrap();
    let latency_ns = timing.schedule().trigger_latency().unwrap_or_default().as_nanos() as u64;
    let line = &mut vec![0; timing.pixels()];
    let mut sensor = Sensor::with_engine(Deck { converter, played: Played::default() }, timing);
    sensor.next_line(line).unwrap();
    let played = sensor.into_engine().played;
    let exposures = exposures(&played, &mut model);
    let clock_ns = CYCLE_NS * played.periods().last().unwrap();
    let asked_ns = 1_000_000 / u64::from(khz);

    let firings = played.firings.iter().rev().map(|cycle| cycle * CYCLE_NS);
    assert_eq!(firings.len() >= LINES, trigger.is_some());
    for (fired_ns, &[opened_ns, closed_ns]) in firings.zip(exposures.iter().rev()) {
        let closes = matches!(trigger.unwrap().mode(), Mode::Encoder { .. });
        let took_ns = if closes { closed_ns } else { opened_ns } - fired_ns;
        // The PIO may have slowed the clock, and each of three delays may then end a clock later.
        let most_ns = if clock_ns == asked_ns {
            latency_ns + clock_ns
        } else {
            (latency_ns.div_ceil(asked_ns) + 1 + 3) * clock_ns
        };
        let least_ns =
            latency_ns.saturating_sub(if clock_ns == asked_ns { 1 } else { 3 } * clock_ns);
        assert!((least_ns..=most_ns + TOKENS_NS).contains(&took_ns), "{took_ns} {latency_ns}");
    }
    for (released, &[_, closed_ns]) in played.releases.iter().zip(&exposures) {
        assert!(released * CYCLE_NS < closed_ns);
    }

    let flashes = played.edges[STROBE].chunks(2);
    assert_eq!(played.edges[STROBE].len(), if strobe.is_some() { 2 * LINES } else { 0 });
    for (flash, [opened_ns, closed_ns]) in flashes.zip(exposures) {
        let (strobe, [on_ns, off_ns]) = (strobe.unwrap(), [0, 1].map(|at| flash[at] * CYCLE_NS));
        assert!(opened_ns + strobe.delay_ns() <= on_ns && off_ns <= closed_ns);
        let width_ns = strobe.width_ns().unwrap();
        assert!((width_ns..=width_ns + clock_ns + TOKENS_NS).contains(&(off_ns - on_ns)));
    }
}

/// `PROPTEST_CASES`, divided by so much. Each run has the same cases.
fn seeded(divisor: u32) -> ProptestConfig {
    let usual = ProptestConfig::default();
    let (cases, rng_seed) = (usual.cases / divisor, RngSeed::Fixed(1304));
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..usual }
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn a_c12880ma_keeps_its_clock_and_its_duty(
        (converter, khz) in prop_oneof![
            (Just(PARALLEL), 200..=5_000_u32),
            (Just(on_chip()), 200..=500_u32),
            // The PIO makes this clock exactly.
            (Just(PARALLEL), 250..=250_u32),
        ],
        exposure_us in 300..900_u64,
        sync in (triggers(), strobes()),
    ) {
        let config = c12880ma::Config::new().clock(Hertz::khz(khz));
        let timing = config.exposure(Duration::from_micros(exposure_us)).check().unwrap();
        // A clock within a ninth of the least is raised to that.
        check((timing, khz.max(223)), sync, converter, linescan_sim::c12880ma::C12880ma::new().clock_never_stops());
    }
}

proptest! {
    // Its lines are forty times as long.
    #![proptest_config(seeded(8))]

    #[test]
    fn a_tcd1304_keeps_its_clock(
        converter in prop_oneof![Just(PARALLEL), Just(on_chip())],
        khz in prop_oneof![3 => 800..=4_000_u32, 1 => Just(1_250)],
        exposure_us in prop_oneof![50..900_u64, 3_000..25_000_u64],
        sync in (triggers(), strobes()),
    ) {
        use linescan_sim::tcd1304::{Part, Tcd1304};
        let config = tcd1304::Config::new(tcd1304::Part::Tcd1304).supply_mv(5_000);
        let config = config.clock(Hertz::khz(khz)).exposure(Duration::from_micros(exposure_us));
        let model = Tcd1304::new(Part::Tcd1304).supply(5.0).clock_never_stops();
        check((config.check().unwrap(), khz.max(889)), sync, converter, model);
    }
}
