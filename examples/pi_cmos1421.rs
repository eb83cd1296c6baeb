//! Reads a CMOS 1421 through an AD7476A on a Raspberry Pi.
//!
//! TCK must stay above 100 kHz, so a pixel has 10 µs for two GPIO calls and one SPI call. That
//! takes a 16-clock converter such as the AD7476A or ADS7883, and a mode with one conversion to a
//! pixel. An MCP3208 needs 24 µs for its clocks alone. A Pi 3 or older cannot keep up, and a Pi 4 or
//! 5 has not been tried. Where the board falls behind, the line is flagged `SLOW_CLOCK` and this
//! program warns.
//!
//! Both chips run on **3.3 V**; over 4 V harms the sensor. Put 330 Ω in series with each of its
//! digital inputs.
//!
//! | Pi (header pin) | CMOS 1421 | AD7476A |
//! |---|---|---|
//! | 3.3 V (1) | DVDD, AVDD | VDD |
//! | Ground (6) | GND, TMS | GND |
//! | GPIO17 (11) | TCK | |
//! | GPIO27 (13) | TX | |
//! | GPIO22 (15) | TDI | |
//! | GPIO23 (16) | PD | |
//! | GPIO24 (18) | TRSTN | |
//! | GPIO5 (29) | IMODE0 | |
//! | GPIO6 (31) | IMODE1 | |
//! | | AEP and AEN, joined | VIN |
//! | SCLK (23), MISO (21), CE0 (24) | | SCLK, SDATA, CS |

mod pi;
use pi::main;

#[cfg(target_os = "linux")]
fn sensor() -> pi::Result<impl cmos1421::LineSensor> {
    use std::time::Duration;

    use cmos1421::adc::SpiAdc;
    use cmos1421::{Cmos1421, Config, Hertz, Pins, Timing};
    use embedded_hal::spi::MODE_2;
    use linescan_linux::{Chip, Delay, Monotonic, open_spi_in_mode};

    const TIMING: Timing = Config::roi().exposure(Duration::from_millis(20)).checked();

    let mut gpio = Chip::raspberry_pi()?;
    let [tck, tx, tdi, pd, trstn, imode0, imode1] =
        [17, 27, 22, 23, 24, 5, 6].map(|line| gpio.output(line));
    let pins = Pins::new(tck?, tx?, tdi?, pd?, trstn?, imode0?, imode1?);
    // At this rate, mode 0 would read each bit before it is valid.
    let spi = open_spi_in_mode("/dev/spidev0.0", Hertz::mhz(16), MODE_2)?;
    let adc = SpiAdc::ad7476(spi).checked();
    Ok(Cmos1421::new(pins, adc, Delay, TIMING).with_clock(Monotonic::new()))
}
