//! Converters on an SPI bus.

use core::fmt;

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
///
/// It ignores the bits around the result. [`checked`](Self::checked) looks at them too.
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
    Ad7476,
    Ads7883,
}

impl Frame {
    /// The result, from the last 16 bits of an answer.
    const fn code(self, word: u16) -> u16 {
        match self {
            Self::Mcp3008 => word & 0x03ff,
            Self::Mcp3208 | Self::Ad7476 => word & 0x0fff,
            Self::Ads7883 => (word >> 2) & 0x0fff,
        }
    }

    /// Which of those bits the converter drives low. The first zero of a 16-clock frame is not
    /// among them: chip select alone puts it out, so a sound board may miss it.
    const fn zeros(self) -> u16 {
        match self {
            Self::Mcp3008 => 0b0000_0100_0000_0000,
            Self::Mcp3208 => 0b0001_0000_0000_0000,
            Self::Ad7476 => 0b0111_0000_0000_0000,
            Self::Ads7883 => 0b0100_0000_0000_0011,
        }
    }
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

    /// Makes a sample fail if a bit that the converter drives low comes back high.
    ///
    /// That shows a wrong part, a wrong SPI mode, or a data line that floats high. A frame that
    /// comes one bit early, and so doubles each code, is found as soon as the input passes half
    /// the range. An AD7476 that is read one bit late cannot be found, for its frame then begins
    /// with five zeros: keep to the [modes and rates](Self::ad7476) that suit it.
    pub const fn checked(self) -> CheckedSpiAdc<S, N> {
        CheckedSpiAdc(self)
    }

    /// The bytes to send, of which a 16-clock converter needs only the last two.
    fn request<'a>(&self, channel: u8, bytes: &'a mut [u8; 3]) -> &'a mut [u8] {
        let input = self.inputs.get(usize::from(channel)).map_or(0, |&input| input as u8);
        // A start bit, "single-ended" and the input's number, placed so that the result ends
        // with the last byte.
        *bytes = match self.frame {
            Frame::Mcp3008 => [0x01, 0x80 | (input << 4), 0],
            Frame::Mcp3208 => [0x06 | (input >> 2), input << 6, 0],
            Frame::Ad7476 | Frame::Ads7883 => return &mut bytes[1..],
        };
        bytes
    }

    /// The last 16 bits of the converter's answer.
    fn exchange(&mut self, channel: u8) -> Result<u16, S::Error>
    where
        S: SpiDevice,
    {
        let mut bytes = [0; 3];
        let request = self.request(channel, &mut bytes);
        self.spi.transfer_in_place(request)?;
        let [_, word @ ..] = bytes;
        Ok(u16::from_be_bytes(word))
    }

    #[cfg(feature = "async")]
    async fn exchange_async(&mut self, channel: u8) -> Result<u16, S::Error>
    where
        S: embedded_hal_async::spi::SpiDevice,
    {
        let mut bytes = [0; 3];
        let request = self.request(channel, &mut bytes);
        self.spi.transfer_in_place(request).await?;
        let [_, word @ ..] = bytes;
        Ok(u16::from_be_bytes(word))
    }
}

impl<S> SpiAdc<S> {
    /// The 12-bit AD7476 and its kind: 16 clocks, four zeros and then the result.
    ///
    /// Use SPI mode 2. Each bit takes up to 40 ns after SCLK falls (AD7476A Rev. F, Table 4, t4),
    /// so mode 0 works only up to 10 MHz, and above that may halve every code. In mode 3 the first
    /// zero is lost, and every code doubles.
    pub const fn ad7476(spi: S) -> Self {
        Self { spi, inputs: [Input::Ch0], frame: Frame::Ad7476 }
    }

    /// The 12-bit ADS7883 and its kind: 16 clocks, two zeros, the result and two more zeros.
    ///
    /// Use SPI mode 2, as for the [`ad7476`](Self::ad7476).
    pub const fn ads7883(spi: S) -> Self {
        Self { spi, inputs: [Input::Ch0], frame: Frame::Ads7883 }
    }
}

impl<S: SpiDevice, const N: usize> Channels for SpiAdc<S, N> {
    type Error = S::Error;

    fn count(&self) -> u8 {
        u8::try_from(N).unwrap_or(u8::MAX)
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, S::Error> {
        self.exchange(channel).map(|word| self.frame.code(word))
    }
}

#[cfg(feature = "async")]
impl<S: embedded_hal_async::spi::SpiDevice, const N: usize> super::AsyncChannels for SpiAdc<S, N> {
    type Error = S::Error;

    fn count(&self) -> u8 {
        u8::try_from(N).unwrap_or(u8::MAX)
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, S::Error> {
        self.exchange_async(channel).await.map(|word| self.frame.code(word))
    }
}

/// An [`SpiAdc`] that checks each answer, from [`SpiAdc::checked`].
#[derive(Debug)]
pub struct CheckedSpiAdc<S, const N: usize = 1>(SpiAdc<S, N>);

impl<S, const N: usize> CheckedSpiAdc<S, N> {
    /// Gives the device back.
    pub fn release(self) -> S {
        self.0.release()
    }

    fn code<E>(&self, answer: Result<u16, E>) -> Result<u16, SpiAdcError<E>> {
        let (word, frame) = (answer.map_err(SpiAdcError::Bus)?, self.0.frame);
        match word & frame.zeros() {
            0 => Ok(frame.code(word)),
            _ => Err(SpiAdcError::BadFrame(word)),
        }
    }
}

impl<S: SpiDevice, const N: usize> Channels for CheckedSpiAdc<S, N> {
    type Error = SpiAdcError<S::Error>;

    fn count(&self) -> u8 {
        self.0.count()
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, Self::Error> {
        let answer = self.0.exchange(channel);
        self.code(answer)
    }
}

#[cfg(feature = "async")]
impl<S, const N: usize> super::AsyncChannels for CheckedSpiAdc<S, N>
where
    S: embedded_hal_async::spi::SpiDevice,
{
    type Error = SpiAdcError<S::Error>;

    fn count(&self) -> u8 {
        super::AsyncChannels::count(&self.0)
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, Self::Error> {
        let answer = self.0.exchange_async(channel).await;
        self.code(answer)
    }
}

/// Why a [`CheckedSpiAdc`] has no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SpiAdcError<E> {
    /// The SPI device failed.
    Bus(E),
    /// A bit that should be zero was one. These are the last 16 bits of the answer.
    BadFrame(u16),
}

impl<E: fmt::Debug> fmt::Display for SpiAdcError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bus(error) => write!(f, "the SPI transfer failed: {error:?}"),
            Self::BadFrame(word) => write!(
                f,
                "the converter answered {word:016b}, which has a one where a zero belongs. \
                 Check its part number, its power and wiring, and the SPI mode and clock"
            ),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for SpiAdcError<E> {}
