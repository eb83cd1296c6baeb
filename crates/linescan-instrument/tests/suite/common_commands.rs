//! IEEE 488.2's common commands, and the error queue.

use crate::bench::Lab;

#[test]
fn identity_has_four_fields() {
    let (mut host, _) = Lab::with("");
    assert_eq!(host.ask("*IDN?"), concat!("linescan,bench,7,", env!("CARGO_PKG_VERSION")));
    assert_eq!(host.ask("*OPC?;*TST?;*WAI;SYST:VERS?"), "1;0;1999.0");
}

#[test]
fn events_are_cleared_by_reading() {
    let (mut host, _) = Lab::with("TYPE TSL1401CL");
    assert_eq!(host.ask("*ESR?;*ESR?"), "128;0");
    for (command, events) in [("*OPC", "1"), ("NONSENSE", "32"), ("EXP 1ns", "16")] {
        assert_eq!(host.ask(&format!("{command};*ESR?")), events, "{command}");
    }
    assert_eq!(host.ask("NONSENSE;*CLS;*ESR?;SYST:ERR:COUNT?"), "0;0");
}

#[test]
fn the_status_byte_sums_up_what_is_enabled() {
    let (mut host, _) = Lab::with("*CLS");
    assert_eq!(host.ask("*STB?;*STB?"), "0;16");
    assert_eq!(host.ask("NONSENSE;*STB?"), "4");
    assert_eq!(host.ask("*ESE 32;*STB?"), "36");
    assert_eq!(host.ask("*SRE 255;*STB?"), "100");
    assert_eq!(host.ask("*RST;*CLS;*STB?;*ESE?;*SRE?"), "0;32;191");
    assert!(host.refusal("*ESE 256").starts_with("-222,"));
}

#[test]
fn reset_keeps_the_hardware_and_the_errors() {
    let (mut host, _) = Lab::with("TYPE TSL1401CL;EXP 2ms;AVER 4;CLOCK 2MHz;WIR:PIN CLK,20");
    host.send("NONSENSE;*RST\n");
    assert_eq!(host.ask("TYPE?;EXP?;AVER?;CLOCK?"), "\"TSL1401CL\";0.01;1;1000000");
    assert!(host.ask("WIR:PIN?").starts_with("CLK,20,SI,3,"));
    assert!(host.error().starts_with("-113,"));
}

#[test]
fn a_full_queue_keeps_its_oldest_errors_and_says_so() {
    let (mut host, _) = Lab::with("");
    (0..20).for_each(|number| drop(host.send(format!("WRONG{number}\n")).receive()));
    assert_eq!(host.ask("SYSTem:ERRor:COUNt?"), "8");
    assert_eq!(host.ask("SYSTem:ERRor:NEXT?"), "-113,\"Undefined header;WRONG0 is no command\"");
    let rest = host.errors();
    assert!(rest[5].contains("WRONG6") && rest[6].starts_with("-350,"), "{rest:?}");
    assert_eq!(rest.len(), 7);
}
