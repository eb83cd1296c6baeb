use std::io::ErrorKind;

use cmos1421::{Cmos1421, Config, Error, Jtag, Pins, PowerDown, Wake, adc};
use embedded_hal_mock::eh1::MockError;
use embedded_hal_mock::eh1::delay::{CheckedDelay, NoopDelay, Transaction as Delay};
use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use linescan_core::gpio::GpioError;

type Wired = Pins<Mock, Mock, Mock, Mock, Mock, Mock, Mock>;

/// TCK, TX, TDI, PD, TRSTN, IMODE0 and IMODE1, each expecting the levels of its digits.
fn pins(levels: [&str; 7]) -> Wired {
    let level = |digit| Transaction::set(if digit == '1' { State::High } else { State::Low });
    let [tck, tx, tdi, pd, trstn, imode0, imode1] =
        levels.map(|digits| Mock::new(&digits.chars().map(level).collect::<Vec<_>>()));
    Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1)
}

fn done(Pins { tck, tx, tdi, pd, trstn, imode0, imode1, .. }: Wired) {
    [tck, tx, tdi, pd, trstn, imode0, imode1].iter_mut().for_each(Mock::done);
}

fn no_adc() -> impl adc::Channels<Error = ()> {
    adc::channels_from_fn(2, |_| Err(()))
}

#[test]
fn a_reset_selects_the_modes_of_tables_3_and_4() {
    for (config, pd, tx) in [
        (Config::rai(), "000", "00"),
        (Config::roi(), "000", "10"),
        (Config::mrdi(1), "100", "00"),
        (Config::brai(), "100", "10"),
    ] {
        for (config, imode0, imode1) in [(config, "1", "0"), (config.dual_port(), "0", "1")] {
            let pins = pins(["010", tx, "0", pd, "01", imode0, imode1]);
            let mut sensor = Cmos1421::new(pins, no_adc(), NoopDelay, config.checked());
            sensor.run(&mut Wake).unwrap();
            done(sensor.release().0);
        }
    }
}

#[test]
fn power_down_is_one_clock_and_waking_is_a_reset() {
    let reset = |owed: u32| [owed + 1_010, 2_010, 10, 500, 500, 10];
    let delays = [&reset(0)[..], &[10, 500], &reset(500)].concat();
    let delay = CheckedDelay::new(&delays.into_iter().map(Delay::delay_ns).collect::<Vec<_>>());
    let pins = pins(["01010010", "0000", "00", "001000", "0101", "11", "00"]);
    let mut sensor = Cmos1421::new(pins, no_adc(), delay, Config::rai().checked());
    sensor.run(&mut PowerDown).unwrap();
    sensor.run(&mut Wake).unwrap();
    let (pins, _, mut delay, _) = sensor.release();
    done(pins);
    delay.done();
}

#[test]
fn what_the_mode_or_the_board_cannot_do_moves_no_pin() {
    let mut sensor = Cmos1421::new(pins([""; 7]), no_adc(), NoopDelay, Config::rai().checked());
    let mut refusal = |config: Config<'static>, mut jtag: Jtag| {
        sensor.set_timing(config.checked());
        sensor.run(&mut jtag).unwrap_err().to_string()
    };
    let (programmed, bypass) = (Config::programmed_rai(), Jtag::instruction(7, 3));
    for (message, words) in [
        (refusal(Config::rai(), bypass), "programmed_rai"),
        (refusal(programmed, bypass), "needs the `tms` pin"),
        (refusal(programmed, Jtag::instruction(0, 0)), "instruction must be at least 1"),
        (refusal(programmed, Jtag::instruction(0, 33)), "instruction must be at most 32"),
        (refusal(programmed, bypass.data(0, 129)), "data must be at most 128"),
        (refusal(programmed.outputs_apart().dual_port(), bypass), "channels must be at least 4"),
    ] {
        assert!(message.contains(words), "{message}");
    }
    done(sensor.release().0);
}

#[test]
fn a_failure_keeps_its_source_and_the_pins() {
    let broken = MockError::Io(ErrorKind::NotConnected);
    let mut pins = pins([""; 7]);
    pins.trstn.update_expectations(&[Transaction::set(State::Low).with_error(broken.clone())]);
    let mut sensor = Cmos1421::new(pins, no_adc(), NoopDelay, Config::roi().checked());
    assert_eq!(sensor.capture(&mut [0; 2048]), Err(Error::Engine(GpioError::Pin(broken))));
    done(sensor.release().0);
}
