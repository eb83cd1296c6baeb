//! `--board`, with the binary's GPIO and SPI calls answered by the simulator.

use std::process::Command;
use std::time::Duration;

use linescan_fake_pi::{Board, Converter, Run, Sensor};

use crate::instrument::support::{assert_pattern, await_rows, is_lit};
use crate::{Desk, assert_near, assert_says};

const PINS: &str = "[pins]\nCLK = 17\nSI = 27\n";
const ADC: &str = "[adc]\npart = \"mcp3208\"\ndevice = \"/dev/spidev0.0\"\n";
const SPI: &str = "/dev/spidev0.0";
const EXPOSURE: Duration = Duration::from_millis(80);

fn light(pixels: usize) -> Vec<f64> {
    (0..pixels).map(|pixel| 0.1 + (pixel * pixel % 101) as f64 / 200.0).collect()
}

fn tsl(sensor: Sensor) -> Board {
    let board = Board::new(sensor).wire(17, "CLK").light(light(1280), EXPOSURE);
    board.converter(SPI, Converter::Mcp3208, 5.0, &[0])
}

#[track_caller]
fn capture(desk: &Desk, board: &Board, file: &str, args: &str, status: i32) -> Run {
    desk.write("board.toml", file);
    let args =
        format!("capture --board board.toml --exposure 80ms --lines 2 -o a.csv --sensor {args}");
    let run = board.run(&mut desk.command(&args));
    assert_eq!(run.code, status, "{}", run.stderr);
    assert_eq!(run.broken, [""; 0]);
    run
}

/// Holds the file against what the sensor put out.
#[track_caller]
fn assert_true(desk: &Desk, run: &Run, code: impl Fn(f64) -> f64) {
    let rows = desk.rows("a.csv");
    assert_eq!((rows.len(), run.scans.len()), (2, 2));
    for (row, scan) in rows.iter().zip(&run.scans) {
        assert_near(row.exposure_ns / scan.exposure.as_nanos() as f64, 1.0, 0.01);
        assert_eq!(row.pixels.len(), scan.volts.len());
        row.pixels
            .iter()
            .zip(&scan.volts)
            .for_each(|(&read, &volts)| assert_near(read, code(volts), 1.0));
    }
}

#[test]
fn a_tsl1410r_is_read_and_proven() {
    let (desk, board) = (Desk::new(), tsl(Sensor::Tsl1410r).wire(27, "SI").wire(22, "SO"));
    let run = capture(&desk, &board, &format!("{PINS}SO = 22\n{ADC}"), "tsl1410r", 0);
    assert_true(&desk, &run, |volts| volts / 5.0 * 4096.0);
    assert_eq!(run.stderr, "");
}

#[test]
fn every_key_of_the_file_takes_effect() {
    let desk = Desk::new();
    let board = tsl(Sensor::Tsl1410rParallel).wire_inverted(27, "SI").label("other");
    let board = board.converter(SPI, Converter::Mcp3008, 5.0, &[0, 1, 1, 0]);
    let adc = ADC.replace("3208", "3008");
    let file = format!(
        "[gpio]\nchip = 'other'\ninverted = ['SI']\n{PINS}{adc}inputs = [3, 2]\nclock = '2MHz'\n\
         inverted = true\nsettling = '5us'\ndark = 10\nsaturation = 800\n"
    );
    let run = capture(&desk, &board, &file, "tsl1410r --wiring parallel", 0);
    assert_true(&desk, &run, |volts| 1023.0 - volts / 5.0 * 1024.0);
    assert_says(&run.stderr, &["pixels saturated"]);
}

#[test]
fn a_cmos1421_on_a_slow_converter_is_flagged() {
    let (mut board, mut file) = (Board::new(Sensor::Cmos1421), String::from("[pins]\n"));
    for (line, pin) in (2..).zip(["TCK", "TX", "TDI", "PD", "TRSTN"]) {
        board = board.wire(line, pin);
        file += &format!("{pin} = {line}\n");
    }
    let board = board.strap_high("IMODE0").light(light(2048), EXPOSURE);
    let board = board.converter(SPI, Converter::Ad7476, 2.0, &[0]);
    let file = file + &ADC.replace("mcp3208", "ad7476") + "clock = '16MHz'\n";
    let (desk, us) = (Desk::new(), Duration::from_micros);
    let run = capture(&desk, &board.clone().costs(us(1), us(2)), &file, "cmos1421 --mode mrdi", 0);
    assert_true(&desk, &run, |volts| volts / 2.0 * 4096.0);

    let run = capture(&desk, &board, &file, "cmos1421 --mode mrdi", 1);
    assert_says(&run.stderr, &["2 of 2 lines flagged SLOW_CLOCK"]);
    assert_eq!(desk.rows("a.csv")[1].flags, "SLOW_CLOCK");
}

#[test]
fn a_pi_is_too_slow_for_a_c12880ma_and_its_lines_say_so() {
    let board = Board::new(Sensor::C12880ma).wire(17, "CLK").wire(27, "ST").wire(22, "EOS");
    let board = board.light(light(288), EXPOSURE).converter(SPI, Converter::Mcp3208, 5.0, &[0]);
    let (desk, file) = (Desk::new(), format!("[pins]\nCLK = 17\nST = 27\nEOS = 22\n{ADC}"));
    let run = capture(&desk, &board, &file, "c12880ma", 1);
    assert_says(&run.stderr, &["2 of 2 lines flagged SLOW_CLOCK"]);
    let (line, scan) = (desk.rows("a.csv").remove(1).pixels, run.scans.last().unwrap());
    assert_eq!((line.len(), scan.volts.len()), (288, 288));
    line.iter().zip(&scan.volts).for_each(|(&code, volts)| assert_near(code, volts * 819.2, 1.0));
}

#[test]
fn so_it_is_for_a_tcd1304_behind_inverters() {
    let mut board = Board::new(Sensor::Tcd1304);
    let mut file = String::from("[gpio]\ninverted = ['PHI_M', 'SH', 'ICG']\n[pins]\n");
    for (line, pin) in (2..).zip(["PHI_M", "SH", "ICG"]) {
        board = board.wire_inverted(line, pin);
        file += &format!("{pin} = {line}\n");
    }
    let stripes = Vec::from_iter((0..3648).map(|at| if is_lit(at) { 0.2 } else { 0.02 }));
    let board = board.light(stripes, EXPOSURE).converter(SPI, Converter::Ad7476, 3.3, &[0]);
    let (desk, file) = (Desk::new(), file + &ADC.replace("mcp3208", "ad7476") + "clock = '16MHz'");
    let board = board.costs(Duration::from_nanos(300), Duration::from_micros(2));
    let run = capture(&desk, &board, &file, "tcd1304", 1);
    assert_says(&run.stderr, &["2 of 2 lines flagged SLOW_CLOCK"]);
    assert_pattern(&desk.rows("a.csv")[1].pixels, 3648);
}

#[test]
fn an_unwired_pin_is_diagnosed_or_disproven() {
    let (desk, board) = (Desk::new(), tsl(Sensor::Tsl1410r).wire(22, "SO"));
    let run = capture(&desk, &board, &format!("{PINS}{ADC}"), "tsl1410r", 0);
    assert_says(&run.stderr, &["stuck"]);
    let before = desk.read("a.csv");
    let run = capture(&desk, &board, &format!("{PINS}SO = 22\n{ADC}"), "tsl1410r", 1);
    assert_says(&run.stderr, &["line 0 failed", "did not confirm the scan", "stuck"]);
    assert_eq!(desk.read("a.csv"), before);
}

#[test]
fn a_frame_that_is_a_bit_early_ends_the_run_unless_the_file_allows_it() {
    let (desk, board) = (Desk::new(), tsl(Sensor::Tsl1410r).wire(27, "SI"));
    let file = format!("{PINS}{}clock = '16MHz'\n", ADC.replace("mcp3208", "ads7883"));
    let sound = board.clone().converter(SPI, Converter::Ads7883, 5.0, &[0]);
    let run = capture(&desk, &sound, &file, "tsl1410r", 0);
    assert_true(&desk, &run, |volts| volts / 5.0 * 4096.0);

    let early = board.converter(SPI, Converter::Ads7883OneZero, 5.0, &[0]);
    let run = capture(&desk, &early, &file, "tsl1410r", 1);
    assert_says(&run.stderr, &["line 0 failed", "a one where a zero belongs", "part number"]);
    capture(&desk, &early, &format!("{file}check_frames = false\n"), "tsl1410r", 0);
}

#[test]
fn a_missing_device_fails_and_a_wrong_file_is_refused() {
    let (desk, board) = (Desk::new(), tsl(Sensor::Tsl1410r).without_spi());
    assert_says(&capture(&desk, &board, &format!("{PINS}{ADC}"), "tsl1410r", 1).stderr, &[SPI]);
    assert_says(&capture(&desk, &board, &format!("{PINS}{ADC}"), "ccd143a", 2).stderr, &["PHI_T"]);
    assert!(!desk.path("a.csv").exists());
}

const SYNC_PINS: &str = "TRIGGER = 5\nstrobe = 6\n";
const FLASH: &str = "--trigger rising --trigger-delay 1ms --strobe --strobe-width 2ms";

fn with_sync_pins() -> Board {
    let ms = Duration::from_millis;
    tsl(Sensor::Tsl1410r).wire(27, "SI").pulse(5, [ms(300)..ms(301), ms(700)..ms(701)]).watch(6)
}

/// The lamp is `on` for 2 ms after each pulse, and at no other time.
#[track_caller]
fn assert_flashes(run: &Run, on: bool) {
    let levels = Vec::from_iter(run.watched.iter().map(|edge| edge.1));
    assert_eq!(levels, [!on, on, !on, on, !on]);
    let ms = Vec::from_iter(run.watched.iter().map(|edge| edge.0.as_secs_f64() * 1e3));
    assert!((301.0..380.0).contains(&ms[1]), "{ms:?}");
    assert_near(ms[3] - ms[1], 400.0, 0.1);
    assert_near(ms[2] - ms[1], 2.0, 0.1);
}

#[test]
fn a_trigger_and_a_strobe_have_their_pins() {
    let (desk, board) = (Desk::new(), with_sync_pins());
    let (file, args) = (format!("{PINS}{SYNC_PINS}{ADC}"), format!("tsl1410r {FLASH}"));
    let run = capture(&desk, &board, &file, &args, 0);
    assert_true(&desk, &run, |volts| volts / 5.0 * 4096.0);
    assert_flashes(&run, true);
    assert_eq!(desk.rows("a.csv")[1].flags, "LIT");
    assert_flashes(
        &capture(&desk, &board, &file, &format!("{args} --strobe-polarity low"), 0),
        false,
    );

    let inverted = format!("[gpio]\ninverted = ['STROBE']\n{file}");
    assert_flashes(&capture(&desk, &board, &inverted, &args, 0), false);
    let unused = capture(&desk, &board, &inverted, "tsl1410r", 0).watched;
    assert!(matches!(unused[..], [(_, true)]), "{unused:?}");
    let refused = capture(&desk, &board, &format!("{PINS}{ADC}"), &args, 2);
    assert_says(&refused.stderr, &["lacks TRIGGER"]);
}

#[test]
fn a_board_is_served() {
    let desk = Desk::new();
    desk.write("board.toml", format!("{PINS}{SYNC_PINS}{ADC}"));
    // The shell tells the server's process, and its address while it runs.
    let mut server = Command::new("sh");
    server.args(["-c", "echo $$ >told; exec \"$@\" >>told", "sh", env!("CARGO_BIN_EXE_linescan")]);
    server.args("serve --listen 127.0.0.1:0 --board board.toml --sensor tsl1410r".split(' '));
    server.current_dir(desk.path(""));
    let served = std::thread::spawn(move || with_sync_pins().run(&mut server));
    while !desk.path("told").exists() && !served.is_finished() {
        std::thread::sleep(Duration::from_millis(10));
    }
    await_rows(&desk, "told", 1);
    let told = desk.read("told");
    let (process, port) = told.trim().split_once("\nlistening on ").unwrap();

    let client =
        |args: &str| desk.command(&format!("{args} --port {port} --port-timeout 1min")).output();
    let captured = client(&format!("capture {FLASH} --exposure 80ms --lines 2 -o a.csv"));
    let rewired = client("instrument setup --pins CLK=4");
    crate::interrupt(process.parse().unwrap());
    let run = served.join().unwrap();
    assert_eq!(String::from_utf8_lossy(&captured.unwrap().stderr), "");
    assert_says(&String::from_utf8_lossy(&rewired.unwrap().stderr), &["board file"]);
    assert_eq!((run.code, &run.broken[..]), (0, &[][..]));
    assert_true(&desk, &run, |volts| volts / 5.0 * 4096.0);
    assert_flashes(&run, true);
}
