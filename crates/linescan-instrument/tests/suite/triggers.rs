//! Triggers and strobes, and the waits that they bring.

use std::time::Duration;

use linescan_core::Flags;
use linescan_sim::{Fault, Scene, Time};

use crate::bench::Lab;
use crate::host::{Host, blocks};

const EDGE: &str = "TYPE TSL1401CL;TRIG:MODE EDGE";
const PULSE: Duration = Duration::from_micros(50);

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

#[track_caller]
fn assert_near(time: Duration, expected: Duration) {
    assert!(time.abs_diff(expected) < Duration::from_micros(250), "{time:?} is not {expected:?}");
}

/// Sends a command that gets no answer for a minute, and returns the time then.
#[track_caller]
fn begin_wait(host: &mut Host, lab: &Lab, command: &str) -> Time {
    let until = lab.bench().now() + Time::ms(60_000);
    host.send(command).send("\n").run_until(|sent| {
        assert_eq!(sent, 0, "{command} did not wait");
        lab.bench().now() > until
    });
    lab.bench().now()
}

#[test]
fn a_line_waits_for_its_edge_and_the_delay() {
    for (slope, edge) in [("POS", 40), ("NEG", 45)] {
        let (mut host, lab) = Lab::with(&format!("{EDGE};SLOPE {slope};DELAY 3ms"));
        let latency = Duration::from_secs_f64(host.ask("TRIG:LATENCY?").parse().unwrap());
        assert_near(latency, ms(3));
        let start = begin_wait(&mut host, &lab, "READ:LINE?");
        lab.bench().pulse_trigger(start + Time::ms(40), ms(5));
        let [(facts, line)] = blocks(&host.receive()).try_into().unwrap();
        assert_eq!(facts.timestamp, Duration::from_nanos(start.as_ns()) + ms(edge) + latency);
        lab.assert_shows(&line, ms(10));
    }
}

#[test]
fn every_driver_follows_a_trigger() {
    for name in ["TSL1410R", "CMOS1421", "CCD143A", "S10121-128", "TCD1304", "C12880MA"] {
        let (mut host, lab) = Lab::with(&format!("TYPE {name};TRIG:MODE EDGE"));
        lab.bench().pulse_trigger(Time::ms(100), PULSE);
        let (facts, line) = host.line();
        assert!((ms(100)..ms(130)).contains(&facts.timestamp), "{name}");
        lab.assert_shows(&line, facts.exposure);
    }
}

#[test]
fn a_gate_and_an_encoder_set_the_exposure() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;TRIG:MODE GATE");
    lab.bench().pulse_trigger(Time::ms(20), ms(7));
    let (facts, line) = host.line();
    assert_near(facts.exposure, ms(7));
    lab.assert_shows(&line, facts.exposure);

    host.tell("TRIG:MODE ENCODER;EVERY 2");
    for time in [100, 102, 105, 110, 117] {
        lab.bench().pulse_trigger(Time::ms(time), PULSE);
    }
    for ((facts, line), exposure) in host.stream(2).into_iter().zip([5, 12]) {
        assert_near(facts.exposure, ms(exposure));
        assert_eq!(facts.flags, Flags::empty());
        lab.assert_shows(&line, facts.exposure);
    }
}

#[test]
fn an_edge_that_comes_too_soon_is_counted() {
    let (mut host, lab) = Lab::with(EDGE);
    for time in [20, 25, 50] {
        lab.bench().pulse_trigger(Time::ms(time), PULSE);
    }
    let (facts, _) = host.stream(2).remove(1);
    assert_eq!((facts.missed, facts.flags), (1, Flags::GAP));
}

#[test]
fn a_wait_for_the_trigger_can_always_be_ended() {
    let endings: [fn(&mut Host); 5] = [
        |host| drop(host.send("ABORT\n").receive()),
        |host| assert!(host.send("*IDN?\n").receive().ends_with(b".0\n")),
        |host| drop(host.send([0xff; 5000]).send("\n").receive()),
        |host| drop(host.close()),
        Host::pull_cable,
    ];
    for wait in ["READ?", "READ:LINE?", "STREAM?", "STREAM? 5", "EXP:AUTO ONCE"] {
        for end in endings {
            let (mut host, lab) = Lab::with(EDGE);
            let before = host.ask("*LRN?");
            begin_wait(&mut host, &lab, wait);
            end(&mut host);
            assert_eq!(host.ask("*LRN?"), before, "{wait}");
            lab.bench().pulse_trigger(lab.bench().now() + Time::ms(20), PULSE);
            lab.assert_shows(&host.pixels("READ?"), ms(10));
        }
    }
}

#[test]
fn a_wait_ends_at_its_timeout() {
    let (mut host, lab) = Lab::with(&format!("{EDGE};TIMEOUT 2"));
    assert!(host.pixels("READ?").is_empty());
    assert!(host.error().starts_with("102,\"No trigger;"));
    assert!((Time::ms(2000)..Time::ms(2010)).contains(&lab.bench().now()));
}

#[test]
fn lamp_on_less_lamp_off_is_the_lamp() {
    for inverted in ["NONE", "STROBE"] {
        let (mut host, lab) =
            Lab::with(&format!("TYPE TSL1401CL;WIR:INV {inverted};:STROB:MODE ALT"));
        let lamp = lab.bench().expected_line(ms(10));
        let dark = lab.bench().expected_code(0, Duration::ZERO);
        lab.bench().set_scene(Scene::flat(0.2).per(ms(10)));
        for pair in host.stream(4).chunks(2) {
            let [(lit_facts, lit), (unlit_facts, unlit)] = pair else { unreachable!() };
            assert!(lit_facts.is_lit && !unlit_facts.is_lit);
            for ((lit, unlit), lamp) in lit.iter().zip(unlit).zip(&lamp) {
                assert!((lit - unlit).abs_diff(lamp - dark) <= 4, "{lit} {unlit} {lamp}");
            }
        }
        assert!(!lab.is_lit());
    }
}

#[test]
fn a_pulse_has_its_delay_and_width() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;STROB:MODE ON;DELAY 2ms;WIDTH 3ms");
    lab.bench().log_edges();
    let (facts, _) = host.line();
    let edges = lab.bench().take_edges().into_iter().filter(|edge| edge.pin == "STROBE");
    let [on, off] = Vec::from_iter(edges).try_into().unwrap();
    assert_near(Duration::from_nanos(on.time.as_ns()), facts.timestamp + ms(2));
    assert_near(Duration::from_nanos(off.time.as_ns()), facts.timestamp + ms(5));
    assert!(host.ask("FETCH:INFO?").ends_with(",0,0,1,\"\""));
}

#[test]
fn no_ending_leaves_the_lamp_on() {
    let endings: [fn(&mut Host, &Lab); 3] = [
        |host, _| drop(host.send("ABORT\n").receive()),
        |host, _| host.pull_cable(),
        |host, lab| {
            lab.bench().inject(0, Fault::AdcError);
            host.receive();
        },
    ];
    for wait in ["READ?\n", "STREAM?\n"] {
        for end in endings {
            let (mut host, lab) = Lab::with("TYPE TSL1401CL;STROB:MODE ON");
            host.send(wait).run_until(|_| lab.is_lit());
            end(&mut host, &lab);
            assert!(!lab.is_lit());
        }
    }
}

#[test]
fn what_cannot_be_met_is_refused() {
    let (mut host, _) = Lab::with("TYPE TSL1401CL");
    for (command, reason) in [
        ("STROB:MODE ON;WIDTH 20ms", "must lie within it"),
        ("STROB:MODE ON;DELAY 1ms", "needs a STROBe:WIDTh"),
        ("STROB:MODE ALT;:AVER 2", "would mix the lit and unlit lines"),
        ("STROB:MODE ON;:WIR:PIN STROBE,2", "CLK and STROBE are both on GPIO 2"),
        ("TRIG:MODE EDGE;:PERIOD 1", "without a line period"),
        ("TRIG:LATENCY?", "no trigger is set"),
        ("TRIG:MODE ENC;EVERY 0", "edges to a line"),
        ("TRIG:MODE GATE;:EXP:AUTO ON", "so auto-exposure cannot"),
    ] {
        let error = host.refusal(command);
        assert!(error.contains(reason), "{command}: {error}");
    }
}
