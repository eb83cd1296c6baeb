//! Settings that are taken, and settings that are refused.

use std::time::Duration;

use linescan_core::Hertz;
use linescan_instrument::{MAX_COMMAND, Part, Settings};

use crate::bench::Lab;

#[test]
fn an_illegal_setting_queues_the_drivers_own_message() {
    let (mut host, lab) = Lab::with("TYPE TSL1410R");
    let config = tsl1410r::Config::serial().clock(Hertz::mhz(1));
    for (command, config) in [
        ("EXP 1us", config.exposure(Duration::from_micros(1))),
        ("CLOCK 9MHz", config.clock(Hertz::mhz(9))),
    ] {
        let message = config.check().unwrap_err().to_string().replace('µ', "u").replace('−', "-");
        assert_eq!(host.refusal(command), format!("-222,\"Data out of range;{message}\""));
    }
    lab.assert_shows(&host.pixels("READ?"), Duration::from_millis(10));
}

#[test]
fn the_settings_of_a_line_are_made_together_or_not_at_all() {
    let (mut host, _) = Lab::with("TYPE TSL1410R");
    // At 1 MHz this exposure is too short.
    host.tell("EXP 300us;CLOCK 8MHz");
    host.refusal("AVER 4;CLOCK 1MHz");
    host.refusal("AVER 4;EXP soon");
    assert_eq!(host.ask("EXP?;CLOCK?;AVER?"), "0.0003;8000000;1");
}

#[test]
fn the_exposure_has_limits_and_a_default() {
    let (mut host, _) = Lab::with("TYPE TSL1410R;CLOCK 2MHz");
    assert_eq!(host.ask("EXP? MIN;EXP? MAXIMUM;EXP?"), "0.000651;0.1;0.01");
    assert_eq!(host.ask("EXP MIN;EXP?;EXP MAX;EXP?;EXP DEF;EXP?"), "0.000651;0.1;0.01");
    let answer = host.ask("CLOCK 50kHz;EXP?;EXP? MIN");
    assert_eq!(answer.split_once(';').map(|(set, least)| set == least), Some(true), "{answer}");
}

#[test]
fn what_a_sensor_lacks_is_refused() {
    for (part, command, reason) in [
        ("TSL1410R", "MODE ROI", "the TSL1410R takes no SENSe:MODE"),
        ("TSL1410R", "WIR:PIN TCK,4", "TCK is none of CLK,SI,HOLD,SO,TRIGGER,STROBE,CS,SCLK,SDATA"),
        ("TSL1410R", "WIR:PIN SI,2", "CLK and SI are both on GPIO 2"),
        ("TSL1410R", "WIR:PIN SI,NONE", "SI must be wired"),
        ("TSL1410R", "WIR:ADC:CHAN 2", "the TSL1410R cannot use 2 channels"),
        ("TSL1410R", "WIR:ADC:BITS 17", "from 8 to 16 bits"),
        ("TSL1410R", "AVER 0", "lines, not 0"),
        ("TSL1410R", "LEV:DARK 3000", "the dark level, 3000, must lie below saturation, 3000"),
        ("TSL1410R", "TYPE TSL1411", "TSL1411 is no sensor"),
        ("CMOS1421", "FLUSHES 2", "the CMOS 1421 takes no SENSe:FLUShes"),
        ("CMOS1421", "FOWLER 2", "Fowler sampling needs SENSe:MODE MRDI"),
        ("CMOS1421", "MODE MRDI;FOWLER 2;EXP:AUTO ON", "auto-exposure cannot"),
        ("C12880MA", "FLUSHES 2", "the C12880MA takes no SENSe:FLUShes"),
        ("CCD143A", "WIR:SUPPLY 5", "the CCD143A takes no WIRing:SUPPly"),
        ("TCD1304", "CLOCK 4MHz", "2.4 MHz"),
        ("NONE", "EXP 1ms", "no sensor is chosen"),
    ] {
        let error = Lab::with(&format!("TYPE {part}")).0.refusal(command);
        assert!(error.contains(reason), "{command}: {error}");
    }
}

#[test]
fn what_the_board_refuses_leaves_the_sensor_working() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL");
    for (command, reason) in [
        ("WIR:PIN CLK,23", "the board has no such GPIO"),
        ("TYPE CCD143A;WIR:PIN PHI_X,99", "the board has no such GPIO"),
        ("PERIOD 1001", "the board cannot time so long a line"),
    ] {
        let error = host.refusal(command);
        assert!(error.contains(reason), "{error}");
        lab.assert_shows(&host.pixels("READ?"), Duration::from_millis(10));
    }
}

#[test]
fn only_new_wiring_makes_a_new_engine() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL");
    host.tell("EXP 2ms;CLOCK 2MHz;AVER 2").tell("TYPE tsl1401").tell("*RST");
    assert_eq!(lab.connections.get(), 1);
    host.tell("WIR:PIN SI,9");
    assert_eq!(lab.connections.get(), 2);
}

#[test]
fn what_is_learnt_can_be_sent_back_to_any_instrument() {
    let (mut other, _) = Lab::with("TYPE CCD143A;AVER 9");
    for part in Part::all() {
        let settings = format!("TYPE \"{}\";AVER 3;WIR:INV VIDEO,STROBE", part.name());
        let learnt = Lab::with(&settings).0.ask("*LRN?");
        assert!(learnt.len() < MAX_COMMAND / 2, "too little room is left for long values");
        assert_eq!(other.tell(&learnt).ask("*LRN?"), learnt);
        let parsed: Settings = learnt.parse().unwrap();
        assert_eq!((parsed.part, parsed.average), (Some(part), 3));
    }
}
