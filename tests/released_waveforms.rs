//! The drivers play what 0.1.0 played, edge for edge and sample for sample.
//!
//! Each fingerprint is a hash of every edge, conversion and input read of a tour, with their times,
//! and of the lines that it gave. They were taken by running this file on commit fe2151d.
//!
//! What has been corrected since is left out: the TSL1410R's second flush, TMS during the CMOS 1421's
//! reset, clocks within a tenth of a chip's least rate, and S1012x settings that cut INT short.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use linescan_core::engine::Engine;
use linescan_core::waveform::Protocol;
use linescan_core::{Hertz, Nanos, Sensor, adc};

#[derive(Default)]
struct Tape {
    now_ns: u64,
    levels: [bool; 8],
    hash: u64,
}

impl Tape {
    /// FNV-1a, on whole words.
    fn note(&mut self, event: u64) {
        for word in [self.now_ns, event] {
            self.hash = (self.hash ^ word).wrapping_mul(0x100_0000_01b3);
        }
    }
}

/// An output of the board, by its number; or the input, or the delay.
#[derive(Clone, Copy)]
struct Wire<'a>(&'a RefCell<Tape>, usize);

impl Wire<'_> {
    fn drive(&self, high: bool) -> Result<(), Infallible> {
        let tape = &mut *self.0.borrow_mut();
        if std::mem::replace(&mut tape.levels[self.1], high) != high {
            tape.note(self.1 as u64);
        }
        Ok(())
    }
}

impl ErrorType for Wire<'_> {
    type Error = Infallible;
}

impl OutputPin for Wire<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.drive(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.drive(true)
    }
}

impl InputPin for Wire<'_> {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        self.0.borrow_mut().note(100);
        Ok(self.0.borrow().hash >> 40 & 1 == 1)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl DelayNs for Wire<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.borrow_mut().now_ns += u64::from(ns);
    }
}

/// Builds a sensor whose pins `$pins` makes of the numbered wires, and gives the hash of `$play`.
macro_rules! fingerprint {
    ($config:expr, |$wire:ident| $pins:expr, |$sensor:ident, $tape:ident| $play:expr) => {{
        let $tape = &RefCell::new(Tape::default());
        let $wire = |number| Wire($tape, number);
        let adc = adc::channels_from_fn(4, |channel| {
            $tape.borrow_mut().note(200 + u64::from(channel));
            Ok::<_, Infallible>(1_000 + ($tape.borrow().hash >> 55) as u16)
        });
        let sensor = Sensor::new($pins, adc, $wire(0), $config.check().unwrap());
        let $sensor = &mut sensor.with_clock(|| $tape.borrow().now_ns);
        $play;
        $tape.borrow().hash
    }};
}

/// Captures, streams, changes the exposure and captures again.
fn tour<P: Protocol, E: Engine>(sensor: &mut Sensor<P, E>, tape: &RefCell<Tape>) {
    let mut line = vec![0; sensor.pixels()];
    for stop in 0..8 {
        if stop == 5 {
            sensor.set_exposure(sensor.schedule().exposure() * 5 / 4).unwrap();
        }
        let captures = matches!(stop, 0 | 1 | 7);
        let info = if captures { sensor.capture(&mut line) } else { sensor.next_line(&mut line) };
        let values = line.iter().map(|&code| u64::from(code));
        let exposure_ns = info.map_or(0, |info| info.exposure_ns());
        values.chain([exposure_ns]).for_each(|value| tape.borrow_mut().note(value));
    }
}

/// One hash for all.
fn join(hashes: impl IntoIterator<Item = u64>) -> u64 {
    hashes.into_iter().fold(0, |all, hash| all.rotate_left(7) ^ hash)
}

const fn us(microseconds: u64) -> Duration {
    Duration::from_micros(microseconds)
}

#[test]
fn tsl1410r() {
    use tsl1410r::{Config, Part, Pins};
    let (serial, parallel) = (Config::serial().flushes(1), Config::parallel().flushes(1));
    let configs = [
        serial,
        serial.clock(Hertz::mhz(8)).exposure(us(178)).inverted(4095),
        serial.part(Part::Tsl1401cl).settling(Nanos::us(20)).flushes(3),
        serial.window(0..1).skip_clock(Hertz::mhz(7)).line_period(us(20_000)),
        serial.cascade(2).window(18..2000).clock(Hertz::mhz(3)),
        parallel,
        parallel.window(100..900).skip_clock(Hertz::mhz(8)),
        parallel.window(630..650),
        parallel.window(640..1280),
    ];
    let hashes = configs.into_iter().flat_map(|config| {
        let plain = fingerprint!(config, |wire| Pins::new(wire(0), wire(1)), |sensor, tape| {
            tour(sensor, tape)
        });
        let wired = fingerprint!(
            config,
            |wire| Pins::new(wire(0), wire(1)).hold(wire(2)).so(wire(3)),
            |sensor, tape| tour(sensor, tape)
        );
        [plain, wired]
    });
    assert_eq!(join(hashes), 0x51fa_acad_db2c_68f4);
}

/// The CMOS 1421's required pins.
fn seven<W>(wire: impl Fn(usize) -> W) -> cmos1421::Pins<W, W, W, W, W, W, W> {
    cmos1421::Pins::new(wire(0), wire(1), wire(2), wire(3), wire(4), wire(5), wire(6))
}

#[test]
fn cmos1421() {
    use cmos1421::{Config, Gain, Jtag, PowerDown};
    static MASK: cmos1421::GainMask = [0b0110_1000; 256];
    let modes = [
        Config::rai().exposure(us(1)),
        Config::rai().gain(Gain::Low).line_period(us(20_000)),
        Config::brai().gain_mask(&MASK),
        Config::brai().exposure(us(1)),
        Config::brai().exposure(us(503)).clock(Hertz::mhz(2)),
        Config::roi().inverted(4095),
        Config::mrdi(1).clock(Hertz::mhz(40)),
        Config::mrdi(3),
    ];
    let wirings = |config: Config<'static>| {
        let dual = config.dual_port();
        [config, config.outputs_apart(), dual, dual.outputs_apart()]
    };
    let mut hashes = Vec::new();
    for config in modes.into_iter().flat_map(wirings) {
        hashes.push(fingerprint!(config, |wire| seven(wire), |sensor, tape| {
            tour(sensor, tape);
            sensor.run(&mut PowerDown).unwrap()
        }));
        hashes.push(fingerprint!(config, |wire| seven(wire).tdo(wire(7)), |sensor, tape| {
            tour(sensor, tape)
        }));
    }
    let programmed = [Config::programmed_rai(), Config::programmed_mrdi().exposure(us(2))];
    for config in programmed.into_iter().flat_map(wirings) {
        hashes.push(fingerprint!(
            config,
            |wire| seven(wire).tms(wire(7)).tdo(wire(7)),
            |sensor, tape| {
                sensor.run(&mut cmos1421::Wake).unwrap();
                tape.borrow_mut().hash = 0;
                for bits in [0, 9, 32, 70] {
                    let mut jtag =
                        Jtag::instruction(0b101, 3).data(0x1234_5678_9abc_def0_1234, bits);
                    let captured = sensor.run(&mut jtag).unwrap();
                    tape.borrow_mut()
                        .note(u64::from(captured.instruction) ^ (captured.data >> 8) as u64);
                }
                for _ in 0..2 {
                    sensor.capture(&mut [0; cmos1421::PIXELS]).unwrap();
                }
            }
        ));
    }
    assert_eq!(join(hashes), 0xe17e_9ce9_b46a_7b2d);
}

#[test]
fn ccd143a() {
    use ccd143a::{Config, Layout, Pin, Pins};
    let odd = Layout::new(17, [9, 2070]);
    let hashes = [Config::two_channels(), Config::multiplexed(), Config::external_reset()]
        .into_iter()
        .flat_map(|config| {
            [
                config,
                config.raw().clock(Hertz::mhz(3)).exposure(us(400)),
                config.layout(odd).transfer_while_high().flushes(2).line_period(us(30_000)),
                config.inverting_shifter(Pin::PhiT).inverting_shifter(Pin::PhiRb),
            ]
        })
        .map(|config| {
            fingerprint!(
                config,
                |wire| Pins::new(wire(0), wire(1)).phi_ra(wire(2)).phi_rb(wire(3)),
                |sensor, tape| tour(sensor, tape)
            )
        });
    assert_eq!(join(hashes), 0x87c4_94b5_128b_6f8c);
}

#[test]
fn s1012x() {
    use hamamatsu_s1012x::{Config, Part, Pins, VariableIntegration};
    let short = Config::new(Part::S10122_128);
    let multiples: [u8; 128] = std::array::from_fn(|pixel| 1 + pixel as u8 % 3);
    let configs = [
        short,
        short.digital_cds().switches_active_low().flushes(2).clock(Hertz::khz(333)),
        short.inverted(4095).line_period(us(20_000)).settling(Nanos::ns(400)),
        Config::new(Part::S10121_128),
    ];
    let hashes = configs.map(|config| {
        fingerprint!(
            config,
            |wire| Pins::new(wire(0), wire(1), wire(2)).reset(wire(3)).clamp(wire(4)),
            |sensor, tape| {
                tour(sensor, tape);
                let (mut line, mut sums) = ([0; 128], [0; 128]);
                sensor
                    .run(&mut VariableIntegration::new(4, &multiples, &mut line, &mut sums))
                    .unwrap();
                sums.into_iter().for_each(|sum| tape.borrow_mut().note(sum.into()))
            }
        )
    });
    assert_eq!(join(hashes), 0x3f69_b7e3_39f0_edb8);
}
