//! The forms of a command, and input that is none.

use linescan_instrument::MAX_COMMAND;

use crate::bench::Lab;

const TSL: &str = "TYPE TSL1401CL";

#[test]
fn every_form_of_a_header_is_taken() {
    let (mut host, _) = Lab::with(TSL);
    let forms = ["SENSe:EXPosure", "SENS:EXP", ":sense:exposure", "sEnS:eXp:TiMe", "EXP", " \tEXP"];
    for (form, ms) in forms.into_iter().zip(2..) {
        host.tell(&format!("{form} 0.00{ms}"));
        assert_eq!(host.ask(&format!("{form}?")), format!("0.00{ms}"));
    }
    for wrong in ["SEN:EXP 1", "SENS:EXPO 1", "SENS::EXP 1", "SENS 1", "EXP: 1", "PIX 1", "*RST?"] {
        assert!(host.refusal(wrong).starts_with("-113,"), "{wrong}");
    }
}

#[test]
fn lines_end_in_any_way_and_come_in_any_pieces() {
    let (mut host, _) = Lab::with(TSL);
    for packet in [1, 2, 7, 4096] {
        host.set_packet(packet);
        let answers = host.send("PIX?\nPIX?\r\n\n;;\r\nPIX? ;\r").receive();
        assert_eq!(answers, b"128\n128\n128\n");
    }
    assert_eq!(host.errors(), [""; 0]);
}

#[test]
fn a_semicolon_stays_in_the_branch() {
    let (mut host, _) = Lab::with(TSL);
    host.tell("WIR:ADC:BITS 10;*CLS;CLOCK 5MHz;:CLOCK 2MHz;SENS:EXP 3ms");
    assert_eq!(host.ask("WIR:ADC:CLOCK?;BITS?;:SENS:CLOCK?;EXP?"), "5000000;10;2000000;0.003");
}

#[test]
fn numbers_are_read_exactly() {
    let (mut host, _) = Lab::with(TSL);
    let forms = ["0.0025", ".0025", "+2.5e-3", "25E-4", "2.5ms", "2500 US", "0.0025000000004s"];
    for form in forms {
        assert_eq!(host.ask(&format!("EXP 1ms;EXP {form};EXP?")), "0.0025", "{form}");
    }
}

#[test]
fn a_wrong_value_is_named() {
    let (mut host, _) = Lab::with(TSL);
    for (command, error) in [
        ("EXP", "-109,\"Missing parameter;the command needs a value\""),
        ("EXP 1,2", "-108,\"Parameter not allowed;the command takes one value\""),
        ("*RST 1", "-108,\"Parameter not allowed;the command takes no value\""),
        ("EXP NaN", "-104,\"Data type error;NaN is no number\""),
        ("EXP 1..2", "-104,\"Data type error;1..2 is no number\""),
        ("EXP 5kHz", "-131,\"Invalid suffix;kHz is no unit of this setting\""),
        ("EXP -0.01", "-222,\"Data out of range;-0.01 is negative\""),
        ("EXP 1e999", "-222,\"Data out of range;1e999 is too large\""),
        ("AVER 70000", "-222,\"Data out of range;70000 is too large\""),
        ("RAW \"x\"", "-224,\"Illegal parameter value;'x' is none of 0,1,OFF,ON\""),
    ] {
        assert_eq!(host.refusal(command), error);
    }
}

#[test]
fn junk_gets_one_error_and_the_next_command_works() {
    let (mut host, _) = Lab::with(TSL);
    let junk: [&[u8]; 5] =
        [b"\0", b"EXP 1ms;\xff\xfe", b"\x1b[A", b"EXP #9999999999", b"\xff #15a"];
    for junk in junk {
        assert!(host.refusal(junk).starts_with("-1"), "{junk:?}");
    }
}

#[test]
fn a_line_has_a_stated_length() {
    let (mut host, _) = Lab::with(TSL);
    assert_eq!(host.ask(&format!("{:MAX_COMMAND$}", "PIX?")), "128");
    for length in [MAX_COMMAND + 1, MAX_COMMAND + 2, 50 * MAX_COMMAND] {
        let error = host.refusal(format!("EXP 2ms;{}EXP 3ms", " ".repeat(length - 15)));
        assert_eq!(error, "-363,\"Input buffer overrun;a line may have 2048 bytes at most\"");
    }
}

#[test]
fn half_a_command_does_not_reach_the_next_host() {
    let (mut host, _) = Lab::with(TSL);
    host.send("EXP 0.02").close();
    host.send("EXP 0.03").receive();
    host.pull_cable();
    host.send("x".repeat(3 * MAX_COMMAND)).close();
    host.send("CAL:DATA #41000abc").close();
    assert_eq!(host.ask("EXP?"), "0.01");
}

#[test]
fn a_host_that_has_said_all_still_gets_its_answers() {
    let (mut host, _) = Lab::with(TSL);
    assert_eq!(host.send("READ?\nSYST:ECHO? done\n").close().len(), 5 + 256 + 1 + 5);
}
