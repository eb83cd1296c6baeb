//! Reads a Hamamatsu S10121-128Q through a charge integrator and an MCP3208 on a Raspberry Pi.
//!
//! The sensor and the integrator's switch run on **5 V**, so the Pi drives them through a buffer
//! that takes 3.3 V logic, such as the 74AHCT125. The converter runs on **3.3 V**: divide the
//! integrator's output by two. The driver subtracts the reset level, so no clamp is needed. Bias
//! OFD and OFG as the sensor's datasheet says.
//!
//! | Pi (header pin) | Through | Sensor and integrator | MCP3208 |
//! |---|---|---|---|
//! | 5 V (2) | | Vdd | |
//! | 3.3 V (1) | | | VDD, VREF |
//! | Ground (6) | | Vss | AGND, DGND |
//! | GPIO17 (11) | buffer | CLK | |
//! | GPIO27 (13) | buffer | ST | |
//! | GPIO22 (15) | buffer | INT | |
//! | GPIO23 (16) | buffer | the switch across Cf, closed when high | |
//! | | integrator and divider | Active Video | CH0 |
//! | SCLK (23), MOSI (19), MISO (21), CE0 (24) | | | CLK, DIN, DOUT, CS |

mod pi;
use pi::main;

#[cfg(target_os = "linux")]
fn sensor() -> pi::Result<impl hamamatsu_s1012x::LineSensor> {
    use std::time::Duration;

    use hamamatsu_s1012x::adc::{Input, SpiAdc};
    use hamamatsu_s1012x::{Config, Hertz, NoPin, Part, Pins, S1012x, Timing};
    use linescan_linux::{Chip, Delay, Monotonic, open_spi};

    // No exposure is shorter than a scan, which takes two conversions a pixel.
    const TIMING: Timing =
        Config::new(Part::S10121_128).digital_cds().exposure(Duration::from_millis(20)).checked();

    let mut gpio = Chip::raspberry_pi()?;
    let [clk, st, int, reset] = [17, 27, 22, 23].map(|line| gpio.output(line));
    let pins = Pins { clk: clk?, st: st?, int: int?, reset: reset?, clamp: NoPin, eos: NoPin };
    let adc = SpiAdc::mcp3208(open_spi("/dev/spidev0.0", Hertz::mhz(1))?, [Input::Ch0]).checked();
    Ok(S1012x::new(pins, adc, Delay, TIMING).with_clock(Monotonic::new()))
}
