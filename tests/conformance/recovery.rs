//! The line after a failure is right.

use std::time::Duration;

use linescan_core::Error;
use linescan_core::Request::{self, Capture, NextLine};
use linescan_sim::Fault;
use proptest::prelude::*;

use crate::board::{Board, ENGINES, Engine};
use crate::case::Case;
use crate::chips::{Chip, Common};
use crate::draw::for_any;
use crate::engines::{AWAITS_LEFT, DROPPED, Outcome};
use crate::rig::Rig;
use crate::verdict::Line;

fn attempt<C: Chip>(rig: &mut Rig<C>, request: Request) -> Outcome {
    rig.attempt(request, &mut vec![0; rig.sensor.pixels()])
}

/// The scan that was cut short may break a maximum, but it is nobody's line.
fn assert_recovers<C: Chip>(rig: &mut Rig<C>, request: Request) -> Line {
    let line = rig.take(request);
    rig.assert_pixels(&line);
    line.assert_exposure();
    line
}

/// Runs the script up to the failure that `arm` prepares, and then takes a line.
fn interrupt<C: Chip>(case: &Case<C>, then: Request, arm: impl Fn(&Rig<C>)) -> Outcome {
    let fail = |rig: &mut Rig<C>| {
        arm(rig);
        case.run(rig, attempt).find(Result::is_err).expect("the fault should strike")
    };
    let mut rehearsal = case.dark_rig();
    let failure = fail(&mut rehearsal);
    let mut rig = case.lit_for([rehearsal.take(then)].into_iter());
    assert_eq!(fail(&mut rig), failure);
    assert_recovers(&mut rig, then);
    failure
}

fn any_interruption<C: Chip>(engine: Engine) -> impl Strategy<Value = (Case<C>, f64, Request)> {
    let case = Case::any(engine).prop_map(|mut case| {
        case.script.truncate(2);
        case
    });
    (case, 0.0..1.0, prop_oneof![Just(Capture), Just(NextLine)])
}

pub(crate) fn a_fault_is_followed_by_a_right_line<C: Chip>() {
    for engine in ENGINES {
        for_any(24, any_interruption::<C>(engine), |(case, when, then)| {
            let mut whole = case.dark_rig();
            let before = whole.bench.operations();
            assert!(case.run(&mut whole, attempt).all(|line| line.is_ok()));
            let after = (when * (whole.bench.operations() - before) as f64) as u64;
            let failure =
                interrupt(&case, then, |rig| _ = rig.bench.inject(after, Fault::AnyError));
            assert!(matches!(failure, Err(Error::Engine(_))));
        });
    }
}

/// Chance seldom finds the few operations around the start of a scan, so this looks for them.
pub(crate) fn so_is_a_fault_at_any_pulse<C: Chip>() {
    const TICK: Duration = Duration::from_secs(100);
    let script = |rig: &mut Rig<C>| [Capture, NextLine, NextLine].map(|it| attempt(rig, it));
    let lit = || {
        let board = Board { timer: None, ..Board::ideal(Engine::Blocking) };
        let mut rig = Rig::new(&C::typical(), board, Common::default());
        let exposure = rig.lengthen(0.5);
        rig.bench.set_scene(crate::rig::random_scene(2, exposure));
        rig
    };
    // With so dear an operation, an edge's time tells its number.
    let mut survey = lit();
    survey.bench.set_pin_cost(TICK).set_adc_cost(TICK).log_edges();
    assert!(script(&mut survey).iter().all(Result::is_ok));
    let edges = survey.bench.take_edges();
    let is_rare = |pin| edges.iter().filter(|edge| edge.pin == pin).nth(64).is_none();
    let pins: Vec<_> = survey.bench.model().inputs().iter().filter(|&&pin| is_rare(pin)).collect();
    let pulses = edges.iter().filter(|edge| pins.contains(&&edge.pin));
    let numbers = pulses.map(|edge| edge.time.as_duration().as_secs() / TICK.as_secs());
    let mut near: Vec<_> =
        numbers.flat_map(|number| number.saturating_sub(3)..number + 4).collect();
    near.sort_unstable();
    near.dedup();
    assert!(near.len() > 20);

    for after in near {
        let mut rig = lit();
        rig.bench.inject(after, Fault::AnyError);
        let requests = [Capture, NextLine, NextLine].into_iter();
        assert!(requests.map(|it| attempt(&mut rig, it)).any(|line| line.is_err()));
        assert_recovers(&mut rig, if after % 2 == 0 { Capture } else { NextLine });
    }
}

pub(crate) fn a_dropped_future_is_followed_by_a_right_line<C: Chip>() {
    for_any(32, (any_interruption::<C>(Engine::Async), 0..4_u64), |((case, when, then), early)| {
        AWAITS_LEFT.set(u64::MAX);
        assert!(case.run(&mut case.dark_rig(), attempt).all(|line| line.is_ok()));
        let awaits = u64::MAX - AWAITS_LEFT.get();
        // The exposure is one await among thousands, and mostly the first.
        let after = if early == 0 { 0 } else { (when * awaits as f64) as u64 };
        assert_eq!(interrupt(&case, then, |_| AWAITS_LEFT.set(after)), DROPPED);
    });
}
