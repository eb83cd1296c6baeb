//! Reads a TSL1410R through an MCP3208 on a Raspberry Pi.
//!
//! Both chips run on **3.3 V**. On 5 V the sensor would not take the Pi's levels for high, and
//! its SO and the converter's DOUT would put 5 V on the Pi.
//!
//! | Pi (header pin) | TSL1410R | MCP3208 |
//! |---|---|---|
//! | 3.3 V (1) | VDD | VDD, VREF |
//! | Ground (6) | GND, VPP | AGND, DGND |
//! | GPIO17 (11) | CLK1, CLK2 | |
//! | GPIO27 (13) | SI1, HOLD1, HOLD2 | |
//! | GPIO22 (15) | SO2 | |
//! | | SO1 to SI2 | |
//! | | AO1, AO2 | CH0 |
//! | SCLK (23), MOSI (19), MISO (21), CE0 (24) | | CLK, DIN, DOUT, CS |

mod pi;
use pi::main;

#[cfg(target_os = "linux")]
fn sensor() -> pi::Result<impl tsl1410r::LineSensor> {
    use std::time::Duration;

    use linescan_linux::{Chip, Delay, Monotonic, open_spi};
    use tsl1410r::adc::{Input, SpiAdc};
    use tsl1410r::{Config, Hertz, Pins, Timing, Tsl1410r};

    // Reading 1280 pixels takes about 50 ms, but the flush before it converts nothing.
    const TIMING: Timing = Config::serial().exposure(Duration::from_millis(20)).checked();

    let mut gpio = Chip::raspberry_pi()?;
    let pins = Pins::new(gpio.output(17)?, gpio.output(27)?).so(gpio.input(22)?);
    let adc = SpiAdc::mcp3208(open_spi("/dev/spidev0.0", Hertz::mhz(1))?, [Input::Ch0]).checked();
    Ok(Tsl1410r::new(pins, adc, Delay, TIMING).with_clock(Monotonic::new()))
}
