//! linescan-linux on the simulated board, and the fixture's own checks.
#![cfg(target_os = "linux")]

use std::io::ErrorKind;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, thread};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::MODE_2;
use linescan_core::Hertz;
use linescan_core::adc::{Channels, Input, SpiAdc};
use linescan_fake_pi::{Board, Converter, Run, Sensor};
use linescan_linux::{Chip, Delay, Error, open_spi, open_spi_in_mode};

const SPI: &str = "/dev/spidev0.0";

fn board() -> Board {
    Board::new(Sensor::Tsl1410r).wire(17, "CLK").converter(SPI, Converter::Mcp3208, 5.0, &[0])
}

/// Runs the calling test again on `board`, where this calls `program` and goes no further.
fn run(board: Board, program: impl FnOnce()) -> Run {
    if env::var_os("LINESCAN_FAKE_PI").is_some() {
        program();
        std::process::exit(42);
    }
    let test = thread::current().name().unwrap().to_owned();
    let mut command = Command::new(env::current_exe().unwrap());
    let run = board.run(command.args(["--exact", &test, "--test-threads=1", "--nocapture"]));
    assert_eq!(run.code, 42, "{}{}", run.stdout, run.stderr);
    run
}

#[track_caller]
fn assert_fails<T>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("an error");
    assert_eq!(error.kind(), kind);
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn a_chip_is_found_by_its_label() {
    run(board().label("my-board"), || {
        Chip::open("my-board").unwrap().output(17).unwrap();
        let found = r#"has "gpio-brcmstb@107d508500", "my-board""#;
        assert_fails(Chip::open("other"), ErrorKind::NotFound, found);
        assert_fails(Chip::raspberry_pi(), ErrorKind::NotFound, found);
    });
}

#[test]
fn the_header_of_each_model_is_found() {
    for label in ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"] {
        run(board().label(label), || drop(Chip::raspberry_pi().unwrap().output(17).unwrap()));
    }
}

#[test]
fn a_forbidden_chip_does_not_hide_another() {
    run(board().deny("/dev/gpiochip0"), || {
        Chip::raspberry_pi().unwrap();
        assert_fails(Chip::open("other"), ErrorKind::PermissionDenied, "/dev/gpiochip0");
    });
}

#[test]
fn a_line_must_exist_and_be_free() {
    run(board().busy(8, "spi0 CS0"), || {
        let mut header = Chip::raspberry_pi().unwrap();
        assert_fails(header.output(28), ErrorKind::NotFound, "no line 28");
        assert_fails(header.input(8), ErrorKind::ResourceBusy, r#"by "spi0 CS0""#);
        let pin = header.output(17).unwrap();
        assert_fails(header.output(17), ErrorKind::ResourceBusy, r#"by "linescan""#);
        drop(pin);
        header.output(17).unwrap();
    });
}

#[test]
fn a_kernel_without_the_gpio_interface_is_named() {
    run(board().without_gpio_v1(), || {
        let mut header = Chip::raspberry_pi().unwrap();
        assert_fails(header.output(17), ErrorKind::Unsupported, "CONFIG_GPIO_CDEV_V1");
        assert_fails(header.input(22), ErrorKind::Unsupported, "CONFIG_GPIO_CDEV_V1");
    });
}

#[test]
fn an_ad7476_at_16_mhz_needs_mode_2() {
    let run = run(board().converter(SPI, Converter::Ad7476, 5.0, &[0]), || {
        let clock = Hertz::mhz(16);
        for spi in [open_spi_in_mode(SPI, clock, MODE_2), open_spi(SPI, clock)] {
            SpiAdc::ad7476(spi.unwrap()).sample_channel(0).unwrap();
        }
    });
    let complaint = "at 16000000 Hz in mode 0, the Ad7476 is read before its data are valid";
    assert_eq!(run.broken, [complaint]);
}

#[test]
fn an_spi_device_must_exist_and_take_the_settings() {
    run(board(), || {
        assert_fails(open_spi("/dev/spidev1.0", Hertz::mhz(1)), ErrorKind::NotFound, "Enable SPI");
        let not_spi = open_spi("/dev/gpiochip0", Hertz::mhz(1));
        assert_fails(not_spi, ErrorKind::Other, "as an SPI device at 1000000 Hz");
    });
}

#[test]
fn the_delay_keeps_time_where_a_sleep_does_not() {
    run(board(), || {
        let took = |wait: &dyn Fn()| {
            let start = Instant::now();
            wait();
            start.elapsed().as_micros()
        };
        assert_eq!(took(&|| Delay.delay_us(1)), 1);
        assert_eq!(took(&|| Delay.delay_ms(60_000)) / 10, 6_000_000);
        assert_eq!(took(&|| thread::sleep(Duration::from_micros(1))), 81);
    });
}

#[test]
fn broken_rules_are_reported() {
    let run = run(board().costs(Duration::from_nanos(10), Duration::ZERO), || {
        let mut clk = Chip::raspberry_pi().unwrap().output(17).unwrap();
        clk.set_high().and_then(|()| clk.set_low()).unwrap();
        let spi = open_spi(SPI, Hertz::mhz(3)).unwrap();
        SpiAdc::mcp3208(spi, [Input::Ch0]).sample_channel(0).unwrap();
    });
    let [converter, sensor] = &run.broken[..] else { panic!("{:?}", run.broken) };
    assert_eq!(converter, "3000000 Hz is too fast for the Mcp3208");
    assert!(sensor.contains("CLK high was 10 ns"), "{sensor}");
}
