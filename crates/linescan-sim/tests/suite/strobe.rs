//! The strobe output, and the dump of it and the trigger.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use linescan_core::adc::Adc;
use linescan_sim::{Bench, Error, Fault, Model, Scene, Time};

use crate::probe::assert_near;
use crate::tsl14xx::tsl1410r;

const US: Duration = Duration::from_micros(1);

#[test]
fn an_exposure_gets_the_scene_and_its_share_of_every_flash() {
    let lamp = Scene::flat(1.0).per(1000 * US);
    for active in [true, false] {
        let bench = Bench::new(tsl1410r().ideal().with_scene(Scene::flat(0.1).per(1000 * US)));
        let mut strobe =
            if active { bench.strobe(lamp.clone()) } else { bench.active_low_strobe(lamp.clone()) };
        // On for the last 4 µs of every 10.
        for (lit, span) in [(false, 6 * US), (true, 4 * US)].repeat(200) {
            strobe.set_state((lit == active).into()).unwrap();
            assert_eq!(strobe.is_lit(), lit);
            bench.advance(span);
        }
        let wells = |from, to| {
            bench.model().array().mean_electrons(7, &(Time::us(from)..Time::us(to))) / 1e7
        };
        assert_near(wells(0, 6), 0.0006, 1e-12);
        assert_near(wells(8, 17), 0.0009 + 0.003, 1e-12);
        assert_near(wells(0, 1000), 0.1 + 0.4, 1e-12);
        assert_near(wells(2000, 2100), 0.01 + 0.1, 1e-12);
    }
}

#[test]
fn a_write_costs_time_is_logged_and_can_fail() {
    let bench = Bench::new(tsl1410r());
    let mut strobe = bench.set_pin_cost(US).log_edges().strobe(Scene::dark());
    bench.inject(2, Fault::PinError);
    assert_eq!((strobe.set_high(), strobe.set_high()), (Ok(()), Ok(())));
    assert_eq!((strobe.set_low(), strobe.is_lit()), (Err(Error::Pin("STROBE")), true));
    let edges = Vec::from_iter(bench.take_edges().iter().map(|it| (it.time, it.pin, it.high)));
    assert_eq!((edges, bench.now()), (vec![(Time::us(1), "STROBE", true)], Time::us(3)));
}

#[derive(Clone, Default)]
struct Sink(Rc<RefCell<Vec<u8>>>);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Each change of a dump, as `nanoseconds name level`.
fn changes(sink: &Sink) -> Vec<String> {
    let bytes = sink.0.borrow();
    let mut parser = vcd::Parser::new(&bytes[..]);
    let header = parser.parse_header().unwrap();
    let name = |id| {
        let named =
            |name: &&str| header.find_var(&["TSL1410R", name]).is_some_and(|it| it.code == id);
        ["CLK", "SI", "STROBE", "TRIGGER", "SAMPLE"].into_iter().find(named).unwrap()
    };
    let (mut now, mut changes) = (0, Vec::new());
    for command in parser.map(Result::unwrap) {
        match command {
            vcd::Command::Timestamp(ns) => now = ns,
            vcd::Command::ChangeScalar(id, level) => {
                changes.push(format!("{now} {} {level}", name(id)))
            }
            _ => {}
        }
    }
    changes
}

#[test]
fn the_dump_has_trigger_and_strobe_in_order_of_time() {
    let (bench, sink) = (Bench::new(tsl1410r()), Sink::default());
    let mut strobe = bench.set_pin_cost(10 * US).active_low_strobe(Scene::dark());
    bench.pulse_trigger(Time::ZERO, 5 * US).start_vcd(sink.clone()).unwrap();
    bench.pulse_trigger(Time::us(15), 7 * US).pulse_trigger(Time::us(30), 100 * US);
    strobe.set_low().unwrap();
    bench.pin("CLK").set_high().unwrap();
    bench.advance(5 * US);
    bench.adc().channel(0).sample().unwrap();
    bench.advance(15 * US);
    bench.finish_vcd().unwrap();
    assert_eq!(
        changes(&sink).join(", "),
        "0 CLK 0, 0 SI 0, 0 STROBE 1, 0 TRIGGER 1, 0 SAMPLE 0, 5000 TRIGGER 0, 10000 STROBE 0, \
         15000 TRIGGER 1, 20000 CLK 1, 22000 TRIGGER 0, 25000 SAMPLE 1, 25001 SAMPLE 0, \
         30000 TRIGGER 1"
    );
}

#[test]
fn a_dump_leaves_out_what_was_wired_after_it_began() {
    let (bench, sink) = (Bench::new(tsl1410r()), Sink::default());
    bench.start_vcd(sink.clone()).unwrap();
    bench.pulse_trigger(Time::ZERO, US).strobe(Scene::dark()).set_high().unwrap();
    bench.finish_vcd().unwrap();
    assert_eq!(changes(&sink), ["0 CLK 0", "0 SI 0", "0 SAMPLE 0"]);
}
