use std::time::Duration;

use cmos1421::{Config, Error, Flags, Gain, Hertz, Jtag, Pins, PowerDown, Switch, Timing, Wake};
use embedded_hal::digital::{ErrorType, InputPin};
use linescan_sim::cmos1421::{self as model, Cmos1421, FrontEnd, Mode, Ports, TapState};
use linescan_sim::{Bench, Input, Model, Pin, Scene};

use crate::{Simulated, connect, deviation, mean};

const EXPOSURE: Duration = Duration::from_millis(10);

pub(crate) type Board = Bench<Cmos1421>;
pub(crate) type Driver<'a> =
    Simulated<Timing<'a>, Pins<Pin, Pin, Pin, Pin, Pin, Pin, Pin, Pin, Input>>;

pub(crate) fn outputs(bench: &Board) -> Pins<Pin, Pin, Pin, Pin, Pin, Pin, Pin, Pin> {
    let [tck, tx, tdi, pd, trstn, imode0, imode1, tms] =
        ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"].map(|it| bench.pin(it));
    Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1).tms(tms)
}

pub(crate) fn wire<'a>(chip: Cmos1421, config: Config<'a>) -> (Board, Driver<'a>) {
    let bench = Bench::new(chip);
    let pins = outputs(&bench).tdo(bench.input("TDO"));
    let sensor = connect(bench.log_edges(), pins, config.checked());
    (bench, sensor)
}

pub(crate) fn ideal() -> Cmos1421 {
    Cmos1421::new(FrontEnd::Differential).ideal()
}

fn capture(sensor: &mut Driver<'_>) -> Vec<u16> {
    let mut line = vec![0; 2048];
    sensor.capture(&mut line).unwrap();
    line
}

/// The level of each of `pins` at each rising edge of TCK so far, as digits.
pub(crate) fn clocked<const N: usize>(bench: &Board, pins: [&str; N]) -> [String; N] {
    let edges = bench.take_edges();
    pins.map(|pin| {
        let mut level = '0';
        let digits = edges.iter().filter_map(|edge| {
            if edge.pin == pin {
                level = if edge.high { '1' } else { '0' };
            }
            (edge.pin == "TCK" && edge.high).then_some(level)
        });
        digits.collect()
    })
}

/// The clocks of the last line: from the last TX but one to the next TDI, and to the next TX.
fn last_line(bench: &Board) -> (usize, usize) {
    let [tx, tdi] = clocked(bench, ["TX", "TDI"]);
    let last = tx.rfind('1').unwrap();
    let before = tx[..last].rfind('1').unwrap();
    (tdi[before..].find('1').unwrap(), last - before)
}

#[test]
fn streams_have_the_clocks_of_the_line_rate_equations() {
    // With 20 MHz, 100 µs is 2000 clocks. The resets are those of Tables 11 and 12.
    for (config, microseconds, mode, ports, to_tdi, to_tx) in [
        (Config::rai(), 100, Mode::Rai, Ports::Single, 400 + 2000, 4453),
        (Config::rai().dual_port(), 100, Mode::Rai, Ports::Dual, 800 + 2000, 4853),
        (Config::brai(), 100, Mode::Brai, Ports::Single, 600 + 2000, 2601),
        (Config::brai(), 10, Mode::Brai, Ports::Single, 600 + 200, 2053),
        (Config::brai().dual_port(), 100, Mode::Brai, Ports::Dual, 1200 + 2000, 3201),
        (Config::roi(), 100, Mode::Roi, Ports::Single, 0, 250 + 2000),
        (Config::roi().dual_port(), 100, Mode::Roi, Ports::Dual, 0, 500 + 2000),
        (Config::mrdi(1), 100, Mode::Mrdi, Ports::Single, 200 + 2000, 4253),
        (Config::mrdi(1).dual_port(), 100, Mode::Mrdi, Ports::Dual, 400 + 2000, 4453),
    ] {
        let config = config.clock(Hertz::mhz(20)).exposure(Duration::from_micros(microseconds));
        let (bench, mut sensor) = wire(ideal(), config);
        for _ in 0..3 {
            assert_eq!(sensor.next_line(&mut [0; 2048]).unwrap().flags(), Flags::empty());
        }
        // Where pulses fall within an exposure, their set-up times stand in for one clock of it.
        let (tdi, tx) = last_line(&bench);
        let slack = usize::from(matches!(mode, Mode::Brai | Mode::Roi));
        assert!(to_tdi - tdi <= slack && to_tx - tx <= slack, "{config:?}: {tdi} and {tx}");
        assert_eq!(bench.take_violations(), []);
        let chip = bench.model();
        assert_eq!((chip.mode(), chip.ports()), (Some(mode), ports));
    }
}

#[test]
fn every_configuration_gives_its_pixels_in_order_at_its_fastest_clock() {
    let modes =
        [(Config::rai(), 20), (Config::brai(), 40), (Config::roi(), 40), (Config::mrdi(1), 40)];
    let boards = [
        (1, FrontEnd::Differential),
        (2, FrontEnd::Differential),
        (1, FrontEnd::Apart),
        (2, FrontEnd::Apart),
    ];
    let exposure = Duration::from_micros(60);
    for ((mode, mhz), (ports, front_end)) in
        modes.into_iter().flat_map(|it| boards.map(|board| (it, board)))
    {
        let mut config = mode.clock(Hertz::mhz(mhz * ports)).exposure(exposure).pedestal(0);
        config = if ports == 2 { config.dual_port() } else { config };
        config = if front_end == FrontEnd::Apart { config.outputs_apart() } else { config };
        let scene = Scene::from_fn(|at| (at.pixel * 37 % 101) as f64 / 128.0).per(exposure);
        let (bench, mut sensor) = wire(Cmos1421::new(front_end).ideal().with_scene(scene), config);
        let mut line = [0; 2048];
        let info = sensor.capture(&mut line).unwrap();
        assert!(info.exposure().abs_diff(exposure) < exposure / 100);
        let mut pairs = line.into_iter().zip(bench.expected_line(info.exposure()));
        assert!(pairs.all(|(code, expected)| code.abs_diff(expected) <= 2), "{config:?}");
        // No conversion is wasted, but for the dummy pixels around a dual-port RAI line.
        let per_pixel = sensor.schedule().sample_rate().as_hz() / (mhz * ports * 1_000_000);
        let pixels = 2048 + u32::from(mhz == 20 && ports == 2);
        assert_eq!(bench.take_scans().pop().unwrap().samples, pixels * per_pixel, "{config:?}");
        assert_eq!(bench.take_violations(), []);
    }
}

#[test]
fn tck_may_run_at_100_khz_and_a_slower_board_is_flagged() {
    let (bench, mut sensor) =
        wire(ideal(), Config::roi().clock(Hertz::khz(100)).exposure(EXPOSURE * 2));
    assert_eq!(sensor.capture(&mut [0; 2048]).unwrap().flags(), Flags::empty());
    assert_eq!(bench.take_violations(), []);
    // The clock is played a tenth faster, which leaves the board 1 µs.
    bench.set_adc_cost(Duration::from_nanos(1_001));
    assert!(sensor.capture(&mut [0; 2048]).unwrap().flags().contains(Flags::SLOW_CLOCK));
    assert_ne!(bench.take_violations(), []);
}

#[test]
fn no_pulse_takes_tck_under_100_khz() {
    // BRAI's next reset begins late in the readout, at its first pixel, and before that.
    let brai = [100, 14_510, 45_000].map(|us| Config::brai().exposure(Duration::from_micros(us)));
    let others = [
        Config::rai(),
        Config::roi(),
        Config::mrdi(2),
        Config::programmed_rai(),
        Config::programmed_mrdi(),
    ];
    for config in brai.into_iter().chain(others.map(|it| it.exposure(EXPOSURE * 5))) {
        for config in [config, config.dual_port()] {
            let (bench, mut sensor) = wire(ideal(), config.clock(Hertz::khz(100)));
            capture(&mut sensor);
            for _ in 0..2 {
                let flags = sensor.next_line(&mut [0; 2048]).unwrap().flags();
                assert!(!flags.contains(Flags::SLOW_CLOCK), "{config:?}");
            }
            assert_eq!(bench.take_violations(), [], "{config:?}");
        }
    }
}

#[test]
fn a_change_of_mode_restores_the_gains() {
    let mask: [u8; 256] = std::array::from_fn(|byte| (byte * 37 + 1) as u8);
    let (bench, mut sensor) = wire(ideal(), Config::rai());
    let low_gains = || (0..2048).map(|pixel| bench.model().gain(pixel) == model::Gain::Low);
    for (config, mode) in [(Config::rai(), Mode::Rai), (Config::mrdi(2).dual_port(), Mode::Mrdi)] {
        sensor.set_timing(config.gain_mask(&mask).checked());
        capture(&mut sensor);
        assert_eq!(bench.model().mode(), Some(mode));
        assert!(low_gains().eq((0..2048).map(|pixel| mask[pixel / 8] >> (pixel % 8) & 1 == 1)));
    }
    for gain in [Gain::Low, Gain::High] {
        sensor.set_timing(sensor.timing().config().gain(gain).checked());
        sensor.run(&mut Wake).unwrap();
        assert!(low_gains().all(|low| low == (gain == Gain::Low)));
    }
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn gains_and_ports_switch_without_a_reset() {
    let mask: [u8; 256] = std::array::from_fn(|byte| (byte * 37 + 1) as u8);
    let exposure = Duration::from_micros(250);
    let modes = [
        (Config::rai(), 20),
        (Config::brai(), 40),
        (Config::brai(), 1),
        (Config::roi(), 40),
        (Config::mrdi(1), 40),
        (Config::mrdi(3), 40),
    ];
    for ((mode, mhz), streams) in modes.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let single = mode.clock(Hertz::mhz(mhz)).exposure(exposure).pedestal(0);
        let dual = single.dual_port().clock(Hertz::mhz(2 * mhz));
        let scene = Scene::from_fn(|at| (at.pixel * 37 % 101) as f64 / 128.0).per(exposure);
        let (bench, mut sensor) = wire(ideal().with_scene(scene), single);
        let mut line = [0; 2048];
        sensor.next_line(&mut line).unwrap();
        bench.take_edges();
        for (config, ports, low_pixels) in [
            (dual, Ports::Dual, 0),
            (single.gain(Gain::Low), Ports::Single, 2048),
            (dual.gain_mask(&mask), Ports::Dual, 1024),
            (single.gain_mask(&mask), Ports::Single, 1024),
            (single, Ports::Single, 0),
        ] {
            sensor.run(&mut Switch::to(config.checked())).unwrap();
            assert_eq!(sensor.timing().config(), config);
            let take = if streams { Driver::next_line } else { Driver::capture };
            let info = take(&mut sensor, &mut line).unwrap();
            let mut pairs = line.into_iter().zip(bench.expected_line(info.exposure()));
            assert!(pairs.all(|(code, expected)| code.abs_diff(expected) <= 2), "{config:?}");
            let chip = bench.model();
            let low = (0..2048).filter(|&pixel| chip.gain(pixel) == model::Gain::Low).count();
            assert_eq!((chip.ports(), low), (ports, low_pixels));
        }
        assert!(bench.take_edges().iter().all(|edge| edge.pin != "TRSTN"), "{mode:?}");
        assert_eq!(bench.take_violations(), [], "{mode:?}");
    }
}

#[test]
fn a_switch_that_is_refused_or_fails_leaves_the_old_timing() {
    let (bench, mut sensor) = wire(ideal(), Config::rai());
    for config in [Config::brai(), Config::programmed_rai()] {
        let error = sensor.run(&mut Switch::to(config.checked())).unwrap_err();
        assert!(error.to_string().contains("set_timing"), "{error}");
    }
    assert_eq!(bench.take_edges(), []);
    bench.unwire("TDO");
    let low = Config::rai().gain(Gain::Low).checked();
    assert_eq!(sensor.run(&mut Switch::to(low)), Err(Error::Unproven));
    assert_eq!(sensor.timing().config(), Config::rai());
    sensor.run(&mut Wake).unwrap();
    assert_eq!(bench.model().gain(7), model::Gain::High);
}

#[test]
fn tdo_shows_gains_that_did_not_arrive() {
    for pin in ["TDI", "TDO"] {
        let (bench, mut sensor) = wire(ideal(), Config::rai().gain(Gain::Low));
        bench.unwire(pin);
        assert_eq!(sensor.run(&mut Wake), Err(Error::Unproven));
    }
}

#[test]
fn codes_give_back_the_electrons_at_either_gain() {
    for gain in [Gain::High, Gain::Low] {
        let mut chip = ideal().with_scene(Scene::flat(0.5).per(EXPOSURE));
        let physics = chip.array_mut().physics_mut();
        (physics.dark_current, physics.nonlinearity) = (0.0, 0.0);
        let (_, mut sensor) = wire(chip, Config::rai().gain(gain).pedestal(0));
        let volts = cmos1421::adc::Scale::new(16, 2.0).volts(capture(&mut sensor)[9].into());
        assert!((cmos1421::electrons(volts, gain) - 2_600.0).abs() < 3.0);
    }
}

#[test]
fn the_chip_sleeps_until_the_next_line() {
    let (bench, mut sensor) = wire(ideal(), Config::brai().gain(Gain::Low));
    bench.set_scene(Scene::flat(5.0).per(EXPOSURE));
    let before = capture(&mut sensor);
    sensor.run(&mut PowerDown).unwrap();
    assert!(bench.model().is_powered_down());
    assert_eq!(capture(&mut sensor), before);
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn mrdi_hands_out_each_read_with_its_time() {
    let chip = ideal().with_scene(Scene::flat(0.8).per(EXPOSURE));
    let (bench, mut sensor) = wire(chip, Config::mrdi(4));
    let (mut line, mut starts) = ([0; 2048], Vec::new());
    for number in (0..4).cycle().take(6) {
        let info = sensor.next_line(&mut line).unwrap();
        assert_eq!((info.read(), info.flags()), (number, Flags::empty()));
        assert!(info.exposure().abs_diff(EXPOSURE / 4 * (number + 1)) < Duration::from_micros(2));
        assert_eq!(line[..], bench.expected_line(info.exposure()));
        starts.push(info.timestamp());
    }
    assert!(starts[0] == starts[3] && starts[3] < starts[4]);
    sensor.set_exposure(EXPOSURE * 2).unwrap();
    assert_eq!(sensor.next_line(&mut line).unwrap().read(), 0);
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn a_brai_stream_restarts_only_where_a_longer_exposure_needs_an_earlier_tx() {
    let microseconds = Duration::from_micros;
    let (bench, mut sensor) = wire(ideal(), Config::brai().exposure(microseconds(900)));
    sensor.next_line(&mut [0; 2048]).unwrap();
    for (exposure, restarts) in [(500, false), (1_000, true), (2_000, true), (3_000, false)] {
        bench.take_edges();
        sensor.set_exposure(microseconds(exposure)).unwrap();
        sensor.next_line(&mut [0; 2048]).unwrap();
        assert_eq!(bench.take_edges().iter().any(|edge| edge.pin == "TRSTN"), restarts);
    }
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn rai_removes_the_fixed_pattern_and_reads_zero_far_above_saturation() {
    let pattern = |front_end, config| {
        let mut chip = Cmos1421::new(front_end);
        chip.array_mut().physics_mut().noise = false;
        deviation(capture(&mut wire(chip, config).1))
    };
    let single_ended = pattern(FrontEnd::Differential, Config::roi());
    assert!(pattern(FrontEnd::Differential, Config::rai()) < single_ended / 3.0);
    assert!(pattern(FrontEnd::Apart, Config::rai().outputs_apart()) < single_ended / 3.0);

    let blinded = ideal().with_scene(Scene::flat(1e5).per(EXPOSURE));
    assert_eq!(mean(capture(&mut wire(blinded, Config::rai().pedestal(300)).1)), 300.0);
}

#[test]
fn programmed_mode_starts_with_table_2() {
    for (config, bits) in
        [(Config::programmed_rai(), "100"), (Config::programmed_mrdi().dual_port(), "010")]
    {
        let (bench, mut sensor) = wire(ideal(), config);
        for _ in 0..2 {
            assert_eq!(sensor.next_line(&mut [0; 2048]).unwrap().flags(), Flags::EXPOSURE_UNKNOWN);
        }
        // Clock 0 selects the acquisition mode.
        let [tms, tdi, tx, imode0, imode1] =
            clocked(&bench, ["TMS", "TDI", "TX", "IMODE0", "IMODE1"]);
        assert_eq!(&tms[1..19], "111110110000111000");
        assert_eq!(tdi[1..19], format!("0000000000{bits}00000"));
        assert_eq!(&tx[1..19], "000000000000000001");
        let pulses = |digits: &str| -> Vec<_> {
            digits[19..].split('0').map(str::len).filter(|&n| n > 0).collect()
        };
        assert_eq!(
            [&tms, &tdi, &tx, &imode0, &imode1].map(|it| pulses(it)),
            [vec![], vec![2, 2], vec![1], vec![], vec![]]
        );
        assert_eq!(bench.take_violations(), []);
    }
}

#[test]
fn raw_shifts_walk_the_tap_and_leave_it_programmed() {
    const DATA: u128 = 0xfeed_c0de_1234_5678_9abc_def0_0f1e_2d3c;
    let (bench, mut sensor) = wire(ideal(), Config::programmed_rai().dual_port().gain(Gain::Low));
    bench.set_scene(Scene::shadow(0.5, 700.0, 90.0).per(EXPOSURE));
    let before = capture(&mut sensor);
    for bits in [0, 1, 32, 33, 70, 128] {
        // The model captures 001, and has one bypass bit behind any instruction but Table 2's.
        let captured = sensor.run(&mut Jtag::instruction(0b111_101, 6).data(DATA, bits)).unwrap();
        let delayed = (DATA << 1) & u128::MAX.checked_shr(128 - u32::from(bits)).unwrap_or(0);
        assert_eq!((captured.instruction, captured.data), (0b101_001, delayed));
        let chip = bench.model();
        assert_eq!((chip.instruction(), chip.tap_state()), (0b010, TapState::ShiftDr));
    }
    assert_eq!(capture(&mut sensor), before);
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn a_stuck_tdo_fails_a_readout_except_in_programmed_mode() {
    for (config, outcome) in
        [(Config::rai(), Err(Error::Unproven)), (Config::programmed_rai(), Ok(()))]
    {
        for level in [false, true] {
            let bench = Bench::new(ideal());
            let pins = outputs(&bench).tdo(Stuck(level));
            let line = connect(&bench, pins, config.checked()).capture(&mut [0; 2048]);
            assert_eq!(line.map(drop), outcome);
        }
    }
}

/// An input that always reads this level.
struct Stuck(bool);

impl ErrorType for Stuck {
    type Error = linescan_sim::Error;
}

impl InputPin for Stuck {
    fn is_high(&mut self) -> Result<bool, Self::Error> {
        Ok(self.0)
    }

    fn is_low(&mut self) -> Result<bool, Self::Error> {
        Ok(!self.0)
    }
}

#[test]
fn a_pause_between_lines_is_flagged_only_where_the_chip_exposes_meanwhile() {
    let least_roi = Config::roi().exposure(Duration::from_micros(1803));
    for (config, stalls) in [(Config::rai(), false), (Config::mrdi(1), false), (least_roi, true)] {
        let (bench, mut sensor) = wire(ideal(), config);
        sensor.next_line(&mut [0; 2048]).unwrap();
        bench.advance(Duration::from_micros(10));
        let flags = sensor.next_line(&mut [0; 2048]).unwrap().flags();
        assert_eq!(
            (flags.contains(Flags::SLOW_CLOCK), bench.take_violations().len()),
            (stalls, stalls.into())
        );
    }
}

#[test]
fn a_slow_board_keeps_the_pulses_of_a_capture() {
    let exposure = Duration::from_micros(2_000);
    for (config, tx_pulses, had) in [(Config::brai(), 1, 2_000), (Config::roi(), 2, 1803 * 5)] {
        let (bench, mut sensor) = wire(ideal(), config.exposure(exposure).inverted(u16::MAX));
        sensor.run(&mut Wake).unwrap();
        bench.set_pin_cost(Duration::from_micros(2)).invert_amplifier().take_edges();
        let mut line = [0; 2048];
        let info = sensor.capture(&mut line).unwrap();
        assert!(info.exposure().as_micros().abs_diff(had) < 20, "{info:?}");
        assert_eq!(line[0], u16::MAX - bench.expected_code(0, info.exposure()));
        let [tx, tdi] = clocked(&bench, ["TX", "TDI"]);
        assert_eq!((tx.matches('1').count(), tx == tdi), (tx_pulses, tx_pulses == 2));
        assert_eq!(bench.take_violations(), []);
    }
}
