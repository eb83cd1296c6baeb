//! The board: costs, wiring, faults and traces.

use std::cell::RefCell;
use std::io::{self, Write};
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Waker};
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use linescan_core::adc::{Adc, AsyncChannels, Channels};
use linescan_core::clock::Clock;
use linescan_sim::{Bench, Error, Fault, Model, Scene, Time};
use vcd::{Command, Value};

use crate::tsl14xx::tsl1410r;

fn ns(ns: u64) -> Duration {
    Duration::from_nanos(ns)
}

fn bench() -> Bench {
    Bench::new(Box::new(tsl1410r().ideal()))
}

fn edges(bench: &Bench) -> Vec<(u64, &'static str, bool)> {
    bench.take_edges().iter().map(|edge| (edge.time.as_ns(), edge.pin, edge.high)).collect()
}

#[test]
fn each_operation_has_its_cost() {
    let bench = bench();
    bench.set_pin_cost(ns(100)).set_adc_cost(ns(2000)).set_clock_cost(ns(7)).log_edges();
    bench.pin("clk").set_high().unwrap();
    bench.pin("CLK").set_high().unwrap();
    assert_eq!(edges(&bench), [(100, "CLK", true)]);
    assert!(bench.input("SO").is_low().unwrap());
    bench.adc().channel(0).sample().unwrap();
    assert_eq!((bench.clock().now_ns(), bench.operations()), (2307, 4));
    bench.delay().delay_ns(3);
    bench.set_delay_granularity(ns(1000)).set_delay_overhead(ns(50)).delay().delay_ns(1001);
    assert_eq!(bench.now(), Time::ns(4360));
    bench.advance(Duration::MAX);
    bench.delay().delay_ms(1);
    assert_eq!(bench.now(), Time::MAX);
}

#[test]
fn the_adc_samples_before_its_cost() {
    let bench = bench();
    bench.set_adc_cost(ns(120));
    bench.pin("SI").set_high().unwrap();
    bench.pin("CLK").set_high().unwrap();
    let [early, settled, again] = [(); 3].map(|()| bench.adc().channel(0).sample());
    assert!(early != settled && settled == again);
}

#[test]
fn codes_follow_bits_reference_and_polarity() {
    let bench = bench();
    bench.set_scene(Scene::flat(100.0));
    assert_eq!(bench.expected_code(0, Duration::from_millis(5)), 2007);
    assert_eq!([-1.0, 2.5, 9.0].map(|volts| bench.code(volts)), [0, 2048, 4095]);
    assert_eq!(bench.set_adc_bits(16).set_adc_reference(4.0).code(1.0), 16384);

    assert_eq!(bench.invert_amplifier().code(1.0), 49152);
    assert_eq!(Channels::sample_channel(&mut bench.adc(), 0), Ok(65535));
    assert_eq!(Channels::sample_channel(&mut bench.adc(), 1), Err(Error::NoChannel(1)));
}

#[test]
fn a_fault_strikes_once_at_the_first_operation_that_it_can() {
    let failures = |after, fault| {
        let bench = bench();
        bench.inject(after, fault);
        let (mut clk, mut so, mut adc) =
            (bench.pin("CLK"), bench.input("SO"), bench.adc().channel(0));
        [clk.set_high().err(), adc.sample().err(), so.is_high().err(), adc.sample().err()]
    };
    assert_eq!(failures(0, Fault::PinError), [Some(Error::Pin("CLK")), None, None, None]);
    assert_eq!(failures(1, Fault::PinError), [None, None, Some(Error::Pin("SO")), None]);
    assert_eq!(failures(0, Fault::AdcError), [None, Some(Error::Adc), None, None]);
    assert_eq!(failures(2, Fault::AnyError), [None, None, Some(Error::Pin("SO")), None]);
    assert_eq!(failures(3, Fault::AnyError), [None, None, None, Some(Error::Adc)]);
}

#[test]
fn a_failed_write_moves_no_pin_and_a_stall_delays_one() {
    let bench = bench();
    let mut clk = bench.log_edges().pin("CLK");
    bench.inject(0, Fault::AnyError).inject(2, Fault::Stall(ns(900)));
    assert!(clk.set_high().is_err());
    assert_eq!(edges(&bench), []);
    clk.set_high().and(clk.set_low()).unwrap();
    assert_eq!(edges(&bench), [(0, "CLK", true), (900, "CLK", false)]);
    bench.inject(0, Fault::AnyError).clear_faults();
    assert_eq!(clk.set_high(), Ok(()));
}

#[test]
fn wires_can_be_inverted_cut_and_strapped() {
    let bench = bench();
    bench.log_edges().invert_pin("CLK").invert_pin("SO").unwire("SI");
    bench.pin("SI").set_high().unwrap();
    bench.pin("CLK").set_high().unwrap();
    assert_eq!(edges(&bench), [(0, "CLK", false)]);
    assert_eq!(bench.take_violations(), [], "the shifter's level at rest is no edge");
    assert_eq!(bench.input("SO").is_high(), Ok(true));
    assert_eq!(bench.unwire("SO").input("SO").is_high(), Ok(false));
    bench.strap("CLK", true).pin("CLK").set_high().unwrap();
    assert_eq!(edges(&bench), [(0, "CLK", true)]);
}

#[test]
#[should_panic(expected = r#"TSL1410R has the inputs ["CLK", "SI"]"#)]
fn a_wrong_pin_name_lists_the_right_ones() {
    bench().pin("HOLD");
}

#[test]
fn async_operations_are_pending_once_and_do_nothing_if_dropped() {
    let bench = bench();
    let work = || async {
        embedded_hal_async::delay::DelayNs::delay_ns(&mut bench.delay(), 10).await;
        AsyncChannels::sample_channel(&mut bench.adc(), 0).await
    };
    for (polls, ns, operations) in [(1, 0, 0), (2, 10, 0), (3, 20, 1)] {
        let mut future = pin!(work());
        for poll in 1..=polls {
            let state = future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
            assert_eq!(state.is_ready(), poll == 3);
        }
        assert_eq!((bench.now(), bench.operations()), (Time::ns(ns), operations));
    }
    assert_eq!(pollster::block_on(work()), Ok(0), "they wake themselves");
}

/// A file that stays readable after the bench has taken it.
#[derive(Clone, Default)]
struct File(Rc<RefCell<Vec<u8>>>);

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_vcd_holds_the_pins_and_the_sampling_instants() {
    let (bench, file) = (bench(), File::default());
    bench.set_pin_cost(ns(100)).set_adc_cost(ns(50)).start_vcd(file.clone()).unwrap();
    bench.pin("CLK").set_high().unwrap();
    for _ in 0..2 {
        bench.adc().channel(0).sample().unwrap();
    }
    bench.pin("CLK").set_low().unwrap();
    bench.finish_vcd().unwrap();

    let bytes = file.0.take();
    let mut parser = vcd::Parser::new(&bytes[..]);
    let header = parser.parse_header().unwrap();
    assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::NS)));
    let commands: Vec<_> = parser.map(Result::unwrap).collect();
    let changes = |name| {
        let (code, mut now) = (header.find_var(&["TSL1410R", name]).unwrap().code, 0);
        let change = |command: &Command| match *command {
            Command::ChangeScalar(id, value) if id == code => Some((now, value == Value::V1)),
            Command::Timestamp(time) => {
                now = time;
                None
            }
            _ => None,
        };
        commands.iter().filter_map(change).collect::<Vec<_>>()
    };
    assert_eq!(changes("SI"), [(0, false)]);
    assert_eq!(changes("CLK"), [(0, false), (100, true), (300, false)]);
    assert_eq!(
        changes("SAMPLE"),
        [(0, false), (100, true), (101, false), (150, true), (151, false)]
    );
}

#[test]
fn a_full_disk_is_reported_at_the_end_of_the_vcd() {
    let bench = bench();
    bench.set_adc_cost(ns(50)).start_vcd(io::Cursor::new([0; 1000])).unwrap();
    for _ in 0..5000 {
        bench.adc().channel(0).sample().unwrap();
    }
    assert_eq!(bench.finish_vcd().unwrap_err().kind(), io::ErrorKind::WriteZero);
}
