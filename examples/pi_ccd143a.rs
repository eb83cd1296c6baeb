//! Reads a CCD143A through two AD7476As on a Raspberry Pi.
//!
//! **No pin of the CCD may touch the Pi or a converter.** Its clocks swing 11.5 V into up to
//! 700 pF, so each needs a level shifter: here an inverting MOSFET driver that takes 3.3 V logic.
//! Its video sits at up to 11 V, so each output needs a buffer and a 4:1 divider. The converters
//! run on 3.3 V. Supply and bias the CCD as its datasheet says, with φRA and φRB tied to V(DD).
//!
//! | Pi (header pin) | Through | CCD143A | AD7476A |
//! |---|---|---|---|
//! | 3.3 V (1) | | | VDD of both |
//! | Ground (6) | | V(SS) | GND of both |
//! | GPIO17 (11) | inverting driver | φT | |
//! | GPIO27 (13) | inverting driver | φX | |
//! | | buffer and divider | VIDEO OUT A | VIN of the first |
//! | | buffer and divider | VIDEO OUT B | VIN of the second |
//! | SCLK (23), MISO (21) | | | SCLK and SDATA of both |
//! | CE0 (24), CE1 (26) | | | CS of the first, and of the second |

mod pi;
use pi::main;

#[cfg(target_os = "linux")]
fn sensor() -> pi::Result<impl ccd143a::LineSensor> {
    use std::time::Duration;

    use ccd143a::adc::SpiAdc;
    use ccd143a::{Ccd143a, Config, Hertz, Pin, Pins, Timing};
    use embedded_hal::spi::MODE_2;
    use linescan_linux::{Chip, Delay, Monotonic, open_spi_in_mode};

    const TIMING: Timing = Config::two_channels()
        .inverting_shifter(Pin::PhiT)
        .inverting_shifter(Pin::PhiX)
        .exposure(Duration::from_millis(20))
        .checked();

    let mut gpio = Chip::raspberry_pi()?;
    let pins = Pins::new(gpio.output(17)?, gpio.output(27)?);
    // Dark signal gathers in the registers while they are read, so the converters must be quick.
    // At this rate, mode 0 would read each bit before it is valid.
    let open = |path| open_spi_in_mode(path, Hertz::mhz(16), MODE_2);
    let converter = |path| open(path).map(|spi| SpiAdc::ad7476(spi).checked());
    let adc = (converter("/dev/spidev0.0")?, converter("/dev/spidev0.1")?);
    Ok(Ccd143a::new(pins, adc, Delay, TIMING).with_clock(Monotonic::new()))
}
