//! The Raspberry Pi examples, unmodified, on boards wired as their tables say.
//!
//! Cargo does not build another package's examples for a test, so these tests are ignored.
//! `.ci/steps/40-raspberry-pi` builds the examples and runs them.
#![cfg(target_os = "linux")]

use std::process::Command;
use std::time::Duration;

use linescan_fake_pi::{Board, Converter, Run, Scan, Sensor};

const SPI: &str = "/dev/spidev0.0";
const VOLTS: f64 = 3.3;
const PEDESTAL: f64 = 1024.0;
const EXPOSURE: Duration = Duration::from_millis(20);

/// An example and its board.
struct Rig(&'static str, Board);

fn tsl1410r() -> Rig {
    let board = wired(Sensor::Tsl1410r, &[(17, "CLK"), (27, "SI"), (22, "SO")]);
    Rig("pi_tsl1410r", board.converter(SPI, Converter::Mcp3208, VOLTS, &[0]))
}

fn cmos1421() -> Rig {
    let pins = ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1"];
    let wires: Vec<_> = [17, 27, 22, 23, 24, 5, 6].into_iter().zip(pins).collect();
    let board = wired(Sensor::Cmos1421, &wires);
    Rig("pi_cmos1421", board.converter(SPI, Converter::Ad7476, VOLTS, &[0]))
}

fn ccd143a() -> Rig {
    let board = wired(Sensor::Ccd143a, &[]).wire_inverted(17, "PHI_T").wire_inverted(27, "PHI_X");
    let board = board.converter(SPI, Converter::Ad7476, 4.0 * VOLTS, &[0]);
    Rig("pi_ccd143a", board.converter("/dev/spidev0.1", Converter::Ad7476, 4.0 * VOLTS, &[1]))
}

fn s1012x() -> Rig {
    let board = wired(Sensor::S10121, &[(17, "CLK"), (27, "ST"), (22, "INT"), (23, "RESET")]);
    Rig("pi_s1012x", board.converter(SPI, Converter::Mcp3208, 2.0 * VOLTS, &[0]))
}

/// A sensor under light that differs widely from each pixel to the next.
fn wired(sensor: Sensor, wires: &[(u32, &str)]) -> Board {
    let light = (0..2048).map(|pixel| 0.05 + f64::from(pixel * pixel % 1009) / 2000.0).collect();
    let board = Board::new(sensor).light(light, EXPOSURE);
    wires.iter().fold(board, |board, &(line, pin)| board.wire(line, pin))
}

impl Rig {
    fn with(self, change: impl FnOnce(Board) -> Board) -> Self {
        Self(self.0, change(self.1))
    }

    fn run(&self) -> Run {
        let test = std::env::current_exe().unwrap();
        self.1.run(&mut Command::new(test.with_file_name("../examples").join(self.0)))
    }

    /// Runs the example, which must print a line with its true exposure and break no minimum.
    fn line(&self) -> Line {
        let mut run = self.run();
        assert_eq!(run.code, 0, "{}", run.stderr);
        assert_eq!(run.broken, [""; 0]);

        let (facts, codes) = run.stdout.split_once('\n').unwrap();
        let (us, flags) =
            facts.trim_start_matches("# exposure ").split_once(" us, flags ").unwrap();
        let truth = run.scans.pop().expect("a readout");
        assert_close(Duration::from_micros(us.parse().unwrap()), truth.exposure);
        let slow = flags.contains("SLOW_CLOCK");
        assert_eq!(slow, !run.too_slow.is_empty(), "{flags}: {:?}", run.too_slow.first());
        assert_eq!(slow, run.stderr.starts_with("warning"), "{}", run.stderr);
        let codes = codes.lines().map(|code| code.parse().unwrap()).collect();
        Line { codes, flags: flags.into(), truth }
    }

    /// The same on a board that is fast enough, so the line must be as asked.
    fn good_line(&self) -> Line {
        let line = self.line();
        assert_eq!(line.flags, "[]");
        assert_close(line.truth.exposure, EXPOSURE);
        let (least, most) = (line.codes.iter().min().unwrap(), line.codes.iter().max().unwrap());
        assert!(most - least > 200, "the line is too flat to prove anything");
        line
    }

    #[track_caller]
    fn assert_fails_with(&self, words: &str) {
        let Run { code, stdout, stderr, .. } = self.run();
        assert_eq!((code, stdout.as_str()), (1, ""), "{}: {stderr}", self.0);
        assert!(stderr.starts_with("error: ") && stderr.contains(words), "{}: {stderr}", self.0);
    }
}

struct Line {
    codes: Vec<u16>,
    flags: String,
    truth: Scan,
}

impl Line {
    /// Each code must be its pixel's signal on top of `level`, give or take `slack` codes.
    #[track_caller]
    fn assert_signals(&self, span: f64, level: f64, slack: f64) {
        assert_eq!(self.codes.len(), self.truth.signals.len());
        for (pixel, (&code, volts)) in self.codes.iter().zip(&self.truth.signals).enumerate() {
            let expected = level + volts / span * 4096.0;
            assert!(
                (f64::from(code) - expected).abs() <= slack,
                "pixel {pixel}: {code}, not {expected}"
            );
        }
    }
}

#[track_caller]
fn assert_close(exposure: Duration, expected: Duration) {
    assert!(exposure.abs_diff(expected) < expected / 100, "{exposure:?} is not {expected:?}");
}

fn spi_cost(us: u64) -> impl FnOnce(Board) -> Board {
    move |board| board.costs(Duration::from_micros(1), Duration::from_micros(us))
}

#[test]
#[ignore = "needs the examples"]
fn tsl1410r_reads_each_pixel() {
    let line = tsl1410r().good_line();
    assert_eq!(line.codes, line.truth.codes(12, VOLTS));
}

#[test]
#[ignore = "needs the examples"]
fn tsl1410r_flags_a_line_that_linux_interrupts() {
    let line = tsl1410r().with(|board| board.stall(600, Duration::from_millis(1))).line();
    assert_eq!(line.flags, "[SLOW_CLOCK]");
}

#[test]
#[ignore = "needs the examples"]
fn tsl1410r_notices_a_loose_wire() {
    let loose = wired(Sensor::Tsl1410r, &[(17, "CLK"), (22, "SO")]);
    Rig(tsl1410r().0, loose.converter(SPI, Converter::Mcp3208, VOLTS, &[0]))
        .assert_fails_with("check the wiring");
}

#[test]
#[ignore = "needs the examples"]
fn cmos1421_reads_each_pixel_above_100_khz() {
    let line = cmos1421().with(spi_cost(5)).good_line();
    assert_eq!(line.codes, line.truth.codes(12, VOLTS));
}

#[test]
#[ignore = "needs the examples"]
fn cmos1421_flags_a_board_under_100_khz() {
    let line = cmos1421().with(spi_cost(7)).line();
    assert!(line.flags.contains("SLOW_CLOCK"), "{}", line.flags);
}

#[test]
#[ignore = "needs the examples"]
fn ccd143a_reads_each_pixel_through_inverting_shifters() {
    // The dark cells take away the dark signal too: 1 mV in each millisecond, or 6 codes. The slack
    // is rounding, the 1 % of a packet that the registers pass to the next by the end of the line,
    // and what a straight line through the dark cells leaves of the registers' own dark signal.
    ccd143a().good_line().assert_signals(4.0 * VOLTS, PEDESTAL - 6.0, 6.0);
}

#[test]
#[ignore = "needs the examples"]
fn s1012x_reads_each_pixel_less_its_reset_level() {
    // The slack is rounding, and the 25 µs of light between a sample and the rise of INT.
    s1012x().good_line().assert_signals(2.0 * VOLTS, PEDESTAL, 3.5);
}

/// The table "Which Pi" of `docs/raspberry-pi.md`.
#[test]
#[ignore = "needs the examples"]
fn only_the_cmos1421_is_too_fast_for_an_older_pi() {
    for (gpio_us, spi_us) in [(1, 14), (5, 50)] {
        let [gpio, spi] = [gpio_us, spi_us].map(Duration::from_micros);
        let is_slow = |rig: Rig| rig.with(|it| it.costs(gpio, spi)).line().flags.contains("SLOW");
        let slow = [tsl1410r(), cmos1421(), ccd143a(), s1012x()].map(is_slow);
        assert_eq!(slow, [false, true, false, false], "with SPI calls of {spi:?}");
    }
}

#[test]
#[ignore = "needs the examples"]
fn each_example_refuses_the_answer_of_another_converter() {
    let sixteen_clocks = |board: Board| board.converter(SPI, Converter::Ads7883, 0.1, &[0]);
    let microchip = |board: Board| board.converter(SPI, Converter::Mcp3208, VOLTS, &[0]);
    tsl1410r().with(sixteen_clocks).assert_fails_with("BadFrame");
    s1012x().with(sixteen_clocks).assert_fails_with("BadFrame");
    cmos1421().with(microchip).assert_fails_with("BadFrame");
    ccd143a().with(microchip).assert_fails_with("BadFrame");
}

#[test]
#[ignore = "needs the examples"]
fn each_example_says_what_to_do_about_a_device() {
    for rig in [tsl1410r, cmos1421, ccd143a, s1012x] {
        rig().with(Board::without_gpio).assert_fails_with("there is no /dev/gpiochip*. Run this");
        rig().with(Board::without_gpio_v1).assert_fails_with("CONFIG_GPIO_CDEV_V1");
        rig().with(|board| board.label("other")).assert_fails_with("by its label");
        rig().with(|board| board.deny("/dev/gpiochip")).assert_fails_with("usermod -aG gpio");
        rig().with(|board| board.busy(17, "w1")).assert_fails_with("in use by \"w1\". Stop");
        rig().with(Board::without_spi).assert_fails_with("raspi-config nonint do_spi 0");
        rig().with(|board| board.deny(SPI)).assert_fails_with("usermod -aG spi");
    }
}
