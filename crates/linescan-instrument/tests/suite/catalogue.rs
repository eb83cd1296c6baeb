//! Every sensor, chosen by command.

use std::time::Duration;

use linescan_instrument::Part;

use crate::bench::Lab;

#[test]
fn no_pin_is_driven_until_a_sensor_is_chosen() {
    let (mut host, lab) = Lab::with("*RST");
    assert_eq!(host.ask("TYPE?;PIX?"), "\"NONE\";0");
    assert!(host.pixels("READ?").is_empty());
    assert!(host.error().contains("no sensor is chosen"));
    assert_eq!(lab.connections.get(), 0);
    host.tell("TYPE TSL1410R");
    assert!(lab.is_connected());
    host.tell("TYPE NONE");
    assert!(!lab.is_connected());
}

#[test]
fn every_listed_part_gives_each_pixel_in_its_place() {
    let (mut host, lab) = Lab::with("");
    let names = host.ask("SENS:TYPE:CAT?");
    assert_eq!(names.split(',').count(), Part::all().count());
    for name in names.trim_matches('"').split(',') {
        host.tell(&format!("SENS:TYPE \"{name}\""));
        if let Some(proof) = Part::find(name).unwrap().proof() {
            host.tell(&format!("WIR:PIN {proof},12"));
        }
        let (facts, line) = host.line();
        assert_eq!(host.errors(), [""; 0], "{name}");
        assert_eq!(host.ask("SENS:PIX?"), line.len().to_string());
        lab.assert_shows(&line, facts.exposure);
        let (facts, line) = host.stream(2).remove(1);
        lab.assert_shows(&line, facts.exposure);
    }
}

#[test]
fn every_mode_and_wiring_gives_each_pixel_in_its_place() {
    for settings in [
        "TYPE TSL1410R;WIR:SECT PARALLEL",
        "TYPE TSL1410R;FLUSHES 3;PERIOD 50ms;WIR:SETTLING 2us",
        "TYPE CMOS1421;MODE BRAI",
        "TYPE CMOS1421;MODE ROI",
        "TYPE CMOS1421;MODE MRDI;WIR:PORTS DUAL",
        "TYPE CMOS1421;GAIN LOW",
        "TYPE CCD143A;WIR:ADC:CHANNELS 1",
        "TYPE TCD1304;CLOCK 4MHz;WIR:SUPPLY 5V",
        "TYPE TCD1304;EXP 5ms;FLUSHES 8",
        "TYPE C12880MA;CLOCK 1MHz;PERIOD 20ms",
    ] {
        println!("{settings}");
        let (mut host, lab) = Lab::with(settings);
        let (facts, line) = host.line();
        lab.assert_shows(&line, facts.exposure);
    }
}

#[test]
fn inverters_on_the_board_are_undone() {
    for (part, pins) in [("TSL1401CL", "CLK"), ("TCD1304", "PHI_M,SH,ICG"), ("C12880MA", "CLK,ST")]
    {
        let plain = Lab::with(&format!("TYPE {part}")).0.pixels("READ?");
        let (mut host, lab) = Lab::with(&format!("TYPE {part};WIR:INV {pins},VIDEO"));
        let bench = lab.bench();
        pins.split(',').fold(bench.invert_amplifier(), |bench, pin| bench.invert_pin(pin));
        let line = host.pixels("READ?");
        assert!(line.iter().zip(plain).all(|(code, plain)| code.abs_diff(plain) <= 1), "{part}");
        lab.assert_shows(&line, Duration::from_millis(10));
    }
}

#[test]
fn a_raw_line_has_every_cell() {
    let (mut host, _) = Lab::with("TYPE CCD143A;RAW ON");
    assert_eq!(host.pixels("READ?").len(), ccd143a::SLOTS);
    assert_eq!(host.pixels("TYPE TCD1304;RAW ON;READ?").len(), 3694);
}

#[test]
fn names_may_be_shortened() {
    for (given, name) in
        [("tsl1401", "TSL1401CL"), ("cmos-1421", "CMOS 1421"), ("s10121-512", "S10121-512Q-01")]
    {
        assert_eq!(Part::find(given).map(Part::name), Some(name));
    }
    assert!(Part::all().all(|part| Part::find(part.name()) == Some(part)));
    assert_eq!(Part::find(""), None);
}
