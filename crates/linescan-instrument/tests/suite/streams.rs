//! Streams, and the hosts that are slow to read them or leave.

use std::time::Duration;

use linescan_core::Flags;
use linescan_sim::{Fault, Scene};

use crate::bench::Lab;
use crate::host::{blocks, sent_bytes};

const TSL: &str = "TYPE TSL1401CL";
const EXPOSURE: Duration = Duration::from_millis(10);
const BLOCK: usize = sent_bytes(128);

#[test]
fn lines_follow_each_other_at_the_period() {
    let (mut host, lab) = Lab::with(TSL);
    let period: f64 = host.ask("PERIOD?").parse().unwrap();
    let lines = host.stream(200);
    for (sequence, (facts, line)) in (0..).zip(&lines) {
        assert_eq!((facts.sequence, facts.missed, facts.flags), (sequence, 0, Flags::empty()));
        lab.assert_shows(line, EXPOSURE);
    }
    let span = lines[199].0.timestamp - lines[0].0.timestamp;
    assert!((span.as_secs_f64() / 199.0 / period - 1.0).abs() < 1e-3);
    assert_eq!(host.stream(0), []);
}

#[test]
fn a_block_has_the_layout_of_the_manual() {
    let (mut host, lab) = Lab::with(TSL);
    host.line();
    let block = host.block("READ:LINE?");
    let (body, checksum) = block.split_last_chunk::<4>().unwrap();
    assert_eq!(body[..16], *b"LINE\x2c\0\0\0\x80\0\0\0\x01\0\0\0");
    let opened = u64::from_le_bytes(body[16..24].try_into().unwrap());
    assert!((10_000_000..lab.bench().now().as_ns() - 10_000_000).contains(&opened));
    assert_eq!(body[24..32], 10_000_000_u64.to_le_bytes());
    assert_eq!(body[32..44], [0; 12]);
    assert_eq!(body[44..], host.block("FETCH?"));
    let zlib = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    assert_eq!(*checksum, zlib.checksum(body).to_le_bytes());
}

#[test]
fn any_command_ends_a_stream_and_is_carried_out() {
    for (command, answer) in [("ABOR\n", ""), ("SYST:ECHO? 42\n", "42\n")] {
        let (mut host, _) = Lab::with(TSL);
        host.send("STREAM?\r\n").run_until(|sent| sent > 5 * BLOCK);
        let sent = host.send(command).receive();
        let lines = blocks(sent.strip_suffix(answer.as_bytes()).unwrap());
        assert!(lines.len() < 9 && lines.last().unwrap().1.is_empty());
        assert_eq!(host.errors(), [""; 0]);
    }
}

#[test]
fn a_slow_host_gets_counted_gaps_and_whole_lines() {
    for average in [1, 3] {
        let (mut host, lab) = Lab::with(&format!("TYPE TSL1410R;AVER {average}"));
        let bench = lab.bench();
        host.send("STREAM?\n");
        // It stalls within a block, at the end of one, and until the stream is ended.
        for room in [1000, 12 * sent_bytes(1280) - 1000, 30_001] {
            host.set_room(room);
            let until = bench.now() + (EXPOSURE * 30 * average).into();
            host.run_until(|_| bench.now() > until);
        }
        let mut sent = host.send("ABORT\n").receive();
        host.set_room(usize::MAX);
        sent.extend(host.receive());
        let mut lines = blocks(&sent);
        let (end, _) = lines.pop().unwrap();
        let mut next = 0;
        for (facts, line) in &lines {
            assert_eq!(facts.sequence, next + facts.missed);
            assert_eq!(facts.flags, if facts.missed > 0 { Flags::GAP } else { Flags::empty() });
            lab.assert_shows(line, EXPOSURE);
            next = facts.sequence + average;
        }
        assert!(lines.iter().filter(|(facts, _)| facts.missed > 0).count() >= 2);
        let last: u32 = host.ask("FETCH:INFO?").split(',').next().unwrap().parse().unwrap();
        assert!(end.missed > 0);
        assert_eq!(next + end.missed, last + average);
    }
}

#[test]
fn a_host_that_leaves_does_not_affect_the_next() {
    let (mut host, lab) = Lab::with(TSL);
    host.send("STREAM?\n").run_until(|sent| sent > BLOCK);
    assert!(blocks(&host.close()).last().unwrap().1.is_empty());
    for command in ["STREAM?\n", "READ?\n"] {
        host.set_room(100);
        host.send(command).run_until(|sent| sent == 100);
        host.pull_cable();
        lab.assert_shows(&host.pixels("READ?"), EXPOSURE);
    }
    assert_eq!(blocks(&host.send("STREAM? 3\n").close()).len(), 4);
}

#[test]
fn a_failure_ends_the_stream_and_keeps_the_lines_before_it() {
    let (mut host, lab) = Lab::with(TSL);
    lab.bench().inject(2000, Fault::AdcError);
    let mut lines = blocks(&host.send("STREAM?\n").receive());
    assert!(lines.pop().unwrap().1.is_empty() && lines.len() > 1);
    lines.iter().for_each(|(_, line)| lab.assert_shows(line, EXPOSURE));
    assert!(host.error().starts_with("100,"));

    assert_eq!(blocks(&host.send("STREAM? many\n").receive()).len(), 1);
    assert!(host.error().starts_with("-104,"));
}

#[test]
fn auto_exposure_settles_within_a_stream() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;EXP:AUTO ON");
    lab.bench().set_scene(Scene::flat(0.2).per(EXPOSURE));
    let lines = host.stream(16);
    for (facts, line) in &lines {
        assert!(line[64].abs_diff(lab.bench().expected_code(64, facts.exposure)) <= 1);
    }
    assert!((2150..2400).contains(&lines[15].1[64]), "{}", lines[15].1[64]);
}
