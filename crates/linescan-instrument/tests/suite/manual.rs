//! `docs/commands.md` against the instrument.

use std::collections::BTreeSet;

use linescan_instrument::{MAX_COMMAND, Part};

use crate::bench::Lab;

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).expect(path)
}

fn page() -> String {
    read("../../docs/commands.md")
}

/// The cells of each row of the tables whose head begins with `head`.
fn rows(head: &str) -> Vec<Vec<String>> {
    let cells = |row: &str| row.split('|').skip(1).map(|it| it.trim().replace('`', "")).collect();
    let page = page();
    let tables = page.split("\n\n").filter(|table| table.starts_with(head));
    let rows = Vec::from_iter(tables.flat_map(|table| table.lines().skip(2).map(cells)));
    assert!(!rows.is_empty(), "no table has {head}");
    rows
}

fn long_form(header: &str) -> String {
    header.replace(['[', ']', '?'], "")
}

/// The long form of every command, without its question mark.
pub(crate) fn headers() -> Vec<String> {
    rows("| Command |").iter().map(|row| long_form(&row[0])).collect()
}

/// Without its optional parts and its small letters.
fn short_form(header: &str) -> String {
    let needed = header.split(['[', ']']).step_by(2);
    needed.flat_map(str::chars).filter(|letter| !letter.is_lowercase()).collect()
}

#[test]
fn it_lists_the_commands_of_the_source_and_no_others() {
    let source = read("src/instrument/commands.rs") + &read("src/settings/keys.rs");
    let texts = source.split('"');
    let is_header = |text: &&str| {
        let is_word = text.chars().all(|it| it.is_ascii_alphabetic() || "*:[]".contains(it));
        let is_root = ["ABORt", "FETCh", "READ", "STReam"].contains(text);
        is_word && text.len() > 3 && (text.contains([':', '*']) || is_root)
    };
    let served = BTreeSet::from_iter(texts.filter(is_header).map(long_form));
    assert_eq!(BTreeSet::from_iter(headers()), served);
}

#[test]
fn each_command_is_known_in_its_long_and_its_short_form() {
    for row in rows("| Command |") {
        for form in [row[0].replace(['[', ']'], ""), short_form(&row[0])] {
            let (mut host, _) = Lab::with("TYPE TSL1401CL");
            host.send(format!("{form}\nABORT\n")).receive();
            assert!(host.errors().iter().all(|error| !error.starts_with("-113,")), "{form}");
        }
    }
}

#[test]
fn each_setting_has_its_default_and_takes_its_own_answer() {
    let (mut host, _) = Lab::with("TYPE TSL1410R");
    let settings = rows("| Command | Default |");
    assert_eq!(settings.len(), host.ask("*LRN?").split(';').count());
    for row in settings {
        let (header, default) = (long_form(&row[0]), &row[1]);
        let answer = host.ask(&format!("{header}?"));
        assert!(default.is_empty() || *default == answer, "{header} is {answer}");
        assert_eq!(host.tell(&format!("{header} {answer}")).ask(&format!("{header}?")), answer);
        host.tell(&format!("{header} DEF")).tell("TYPE TSL1410R");
    }
}

#[test]
fn def_restores_every_setting() {
    let (mut host, _) = Lab::with("TYPE TSL1410R");
    let usual = host.ask("*LRN?");
    host.tell("EXP 5ms;AVER 2;WIR:PIN CLK,9;INV SI;SECT PAR;ADC:INP 2,1");
    let rows = rows("| Command | Default |");
    let settings = rows.iter().map(|row| short_form(&row[0])).filter(|header| header != "TYPE");
    let commands = String::from_iter(settings.map(|header| format!(":{header} DEF;")));
    assert_eq!(host.tell(&commands).ask("*LRN?"), usual);
}

#[test]
fn it_has_every_sensors_pins() {
    let rows = rows("| Sensors |");
    for part in Part::all() {
        let name = if part.name().starts_with("S1012") { "S10121" } else { part.name() };
        let row = rows.iter().find(|row| row[0].contains(name)).expect(name);
        assert_eq!(row[1..3], [&part.outputs().join(", "), part.proof().unwrap_or("")]);
    }
}

#[test]
fn it_has_every_error() {
    let (source, rows) = (read("src/error.rs"), rows("| Number |"));
    let codes = source.lines().filter_map(|line| line.trim().strip_suffix(',')?.split_once(" = "));
    assert_eq!(codes.clone().count(), rows.len());
    for ((code, number), row) in codes.zip(rows) {
        assert_eq!(row[0], number);
        assert!(source.contains(&format!("Self::{code} => \"{}\"", row[1])), "{code}");
    }
    assert!(page().contains(&format!("at most {MAX_COMMAND} bytes")));
}

#[test]
fn its_session_goes_as_shown() {
    let (page, (mut host, _)) = (page(), Lab::with(""));
    let session = page.split("```").nth(1).unwrap();
    let (mut shown, mut answered) = (String::new(), Vec::new());
    for line in session.lines().skip(1) {
        match line.strip_prefix("> ") {
            Some(commands) => answered.extend(host.send(commands).send("\n").receive()),
            None => shown += &format!("{line}\n"),
        }
    }
    assert_eq!((String::from_utf8(answered).unwrap(), host.errors()), (shown, vec![]));
}
