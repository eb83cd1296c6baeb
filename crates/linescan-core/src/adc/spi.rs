//! Converters on an SPI bus.

use embedded_hal::spi::SpiDevice;

use super::Channels;

/// A single-ended input of an MCP3008 or MCP3208.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[allow(missing_docs)]
pub enum Input {
    Ch0,
    Ch1,
    Ch2,
    Ch3,
    Ch4,
    Ch5,
    Ch6,
    Ch7,
}

/// An SPI converter with `N` inputs in use, on a blocking or an async `SpiDevice`.
///
/// Each sample is one transaction. The inputs are the driver's channels, in the order given.
#[derive(Debug)]
pub struct SpiAdc<S, const N: usize = 1> {
    spi: S,
    inputs: [Input; N],
    frame: Frame,
}

#[derive(Clone, Copy, Debug)]
enum Frame {
    Mcp3008,
    Mcp3208,
    /// Sixteen clocks, whose last `padding` bits follow the result.
    Word {
        padding: u8,
    },
}

impl<S, const N: usize> SpiAdc<S, N> {
    /// Microchip's 10-bit MCP3008 or MCP3004, in SPI mode 0 or 3 (DS21295D, section 5).
    pub const fn mcp3008(spi: S, inputs: [Input; N]) -> Self {
        Self { spi, inputs, frame: Frame::Mcp3008 }
    }

    /// Microchip's 12-bit MCP3208 or MCP3204, in SPI mode 0 or 3 (DS21298E, section 5).
    pub const fn mcp3208(spi: S, inputs: [Input; N]) -> Self {
        Self { spi, inputs, frame: Frame::Mcp3208 }
    }

    /// Gives the device back.
    pub fn release(self) -> S {
        self.spi
    }

    /// The bytes to send, and how many of them.
    fn request(&self, channel: u8) -> ([u8; 3], usize) {
        let input = self.inputs.get(usize::from(channel)).map_or(0, |&input| input as u8);
        // A start bit, "single-ended" and the input's number, placed so that the result ends
        // with the last byte.
        match self.frame {
            Frame::Mcp3008 => ([0x01, 0x80 | (input << 4), 0], 3),
            Frame::Mcp3208 => ([0x06 | (input >> 2), input << 6, 0], 3),
            Frame::Word { .. } => ([0; 3], 2),
        }
    }

    fn decode(&self, [first, second, third]: [u8; 3]) -> u16 {
        match self.frame {
            Frame::Mcp3008 => u16::from_be_bytes([second, third]) & 0x03ff,
            Frame::Mcp3208 => u16::from_be_bytes([second, third]) & 0x0fff,
            Frame::Word { padding } => (u16::from_be_bytes([first, second]) >> padding) & 0x0fff,
        }
    }
}

impl<S> SpiAdc<S> {
    /// The 12-bit AD7476 and its kind: 16 clocks, four zeros and then the result.
    ///
    /// Use SPI mode 0 or 2. In mode 3 the first zero is lost, and every code doubles.
    pub const fn ad7476(spi: S) -> Self {
        Self { spi, inputs: [Input::Ch0], frame: Frame::Word { padding: 0 } }
    }

    /// The 12-bit ADS7883 and its kind: 16 clocks, two zeros, the result and two more zeros.
    ///
    /// Use SPI mode 0 or 2, as for the [`ad7476`](Self::ad7476).
    pub const fn ads7883(spi: S) -> Self {
        Self { spi, inputs: [Input::Ch0], frame: Frame::Word { padding: 2 } }
    }
}

impl<S: SpiDevice, const N: usize> Channels for SpiAdc<S, N> {
    type Error = S::Error;

    fn count(&self) -> u8 {
        u8::try_from(N).unwrap_or(u8::MAX)
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, S::Error> {
        let (mut bytes, length) = self.request(channel);
        self.spi.transfer_in_place(&mut bytes[..length])?;
        Ok(self.decode(bytes))
    }
}

#[cfg(feature = "async")]
impl<S: embedded_hal_async::spi::SpiDevice, const N: usize> super::AsyncChannels for SpiAdc<S, N> {
    type Error = S::Error;

    fn count(&self) -> u8 {
        u8::try_from(N).unwrap_or(u8::MAX)
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, S::Error> {
        let (mut bytes, length) = self.request(channel);
        self.spi.transfer_in_place(&mut bytes[..length]).await?;
        Ok(self.decode(bytes))
    }
}
