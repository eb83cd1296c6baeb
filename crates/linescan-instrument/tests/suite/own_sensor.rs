//! A sensor that the caller has built.

use std::time::Duration;

use linescan_instrument::{Blocking, Instrument, Memory, OwnSensor, RamFlash, Store};
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model};
use tsl1410r::{Config, Pins, Tsl1410r};

use crate::bench::pattern;
use crate::host::Host;

#[test]
fn any_line_sensor_is_an_instrument() {
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r).ideal().with_scene(pattern()));
    let timing = Config::serial().window(100..200).exposure(Duration::from_millis(5)).checked();
    let pins = Pins::new(bench.pin("CLK"), bench.pin("SI"));
    let sensor = Tsl1410r::new(pins, bench.adc(), bench.delay(), timing).with_clock(bench.clock());
    let mut host = Host::of(OwnSensor::new("window", Blocking(sensor), 100..3900));
    let expected = |ms| bench.expected_line(Duration::from_millis(ms))[100..200].to_vec();

    assert_eq!(host.ask("TYPE?;PIX?;EXP?;LEV:DARK?"), "\"window\";100;0.005;100");
    host.stream(3);
    assert_eq!(host.pixels("EXP 8ms;READ?"), expected(8));
    assert_eq!(host.pixels("EXP 3ms;AVER 4;READ?"), expected(3));
    assert!(host.refusal("AVER 1;EXP 1us").starts_with("-222,"));
    assert!(host.refusal("CLOCK 2MHz").contains("the sensor is fixed"));
    assert_eq!(host.ask("*SAV 0;*RST;EXP?;*RCL 0;EXP?"), "0.005;0.003");
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn a_sensor_that_outgrows_the_memory_is_refused() {
    let mut memory = Memory::<1000, 8000>::new();
    let board = linescan_instrument::Catalogue::new(crate::bench::Lab::default());
    let mut instrument = Instrument::new(board, Store::new(RamFlash::new([]), 0), &mut memory);
    let error = instrument.configure(&"TYPE TSL1410R".parse().unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "the instrument has memory for 1000 pixels, not 1280");
}
