//! The converter adapters, against bytes restated from the makers' timing diagrams.

use embedded_hal::spi::{ErrorKind, ErrorType, Operation, SpiDevice};
use embedded_hal_mock::eh1::spi::{Mock, Transaction};
use linescan_core::adc::{self, Adc, Channels, Input, Scale, SpiAdc, SpiAdcError};

const INPUTS: [Input; 3] = [Input::Ch0, Input::Ch5, Input::Ch2];

/// What is sent, what comes back, and the code that this means. Bits that the converter does not
/// drive come back as ones.
type Frame = (&'static [u8], &'static [u8], u16);

const MCP3008: [Frame; 3] = [
    (&[0b1, 0b1000_0000, 0], &[0xff, 0b1111_1010, 0xa5], 0x2a5),
    (&[0b1, 0b1101_0000, 0], &[0xff, 0b1111_1011, 0xff], 0x3ff),
    (&[0b1, 0b1010_0000, 0], &[0xff, 0b1111_1000, 0x00], 0),
];
const MCP3208: [Frame; 3] = [
    (&[0b110, 0b0000_0000, 0], &[0xff, 0b1110_1010, 0x5c], 0xa5c),
    (&[0b111, 0b0100_0000, 0], &[0xff, 0b1110_1111, 0xff], 0xfff),
    (&[0b110, 0b1000_0000, 0], &[0xff, 0b1110_0000, 0x00], 0),
];
/// A slow master can miss the first zero, which chip select alone puts out.
const AD7476: [Frame; 1] = [(&[0, 0], &[0b1000_1010, 0b0101_1101], 0xa5d)];
const ADS7883: [Frame; 1] = [(&[0, 0], &[0b1010_1001, 0b0111_0100], 0xa5d)];

/// A device that expects each frame in a transaction of its own.
fn device(frames: &[Frame]) -> Mock<u8> {
    let steps = frames.iter().flat_map(|&(sent, answer, _)| {
        [
            Transaction::transaction_start(),
            Transaction::transfer_in_place(sent.to_vec(), answer.to_vec()),
            Transaction::transaction_end(),
        ]
    });
    Mock::new(&steps.collect::<Vec<_>>())
}

fn read_all<C: Channels>(adc: &mut C) -> Result<Vec<u16>, C::Error> {
    (0..adc.count()).map(|channel| adc.sample_channel(channel)).collect()
}

#[cfg(feature = "async")]
fn await_all<C: adc::AsyncChannels>(adc: &mut C) -> Result<Vec<u16>, C::Error> {
    (0..adc.count()).map(|channel| pollster::block_on(adc.sample_channel(channel))).collect()
}

/// Reads one frame from each input, blocking and then async.
fn check<const N: usize>(new: fn(Mock<u8>) -> SpiAdc<Mock<u8>, N>, frames: [Frame; N]) {
    let readers = [
        read_all,
        #[cfg(feature = "async")]
        await_all,
    ];
    for read in readers {
        let mut adc = new(device(&frames));
        assert_eq!(read(&mut adc).unwrap(), frames.map(|(.., code)| code));
        adc.release().done();
    }
    assert_checked(new, &frames, Ok(frames.map(|(.., code)| code).to_vec()));
}

#[track_caller]
fn assert_checked<const N: usize>(
    new: fn(Mock<u8>) -> SpiAdc<Mock<u8>, N>,
    frames: &[Frame],
    expected: Result<Vec<u16>, SpiAdcError<ErrorKind>>,
) {
    let readers = [
        read_all,
        #[cfg(feature = "async")]
        await_all,
    ];
    for read in readers {
        let mut adc = new(device(frames)).checked();
        assert_eq!(read(&mut adc), expected);
        adc.release().done();
    }
}

#[test]
fn a_frame_that_is_off_by_one_fails_the_check() {
    let bad = |word| Err(SpiAdcError::BadFrame(word));
    // The first frame of each table above, one bit early and then one bit late.
    for (answer, word) in [(&[0xff, 0xf5, 0x4b], 0xf54b), (&[0xff, 0xfd, 0x52], 0xfd52)] {
        let frame: Frame = (MCP3008[0].0, answer, 0);
        assert_checked(|spi| SpiAdc::mcp3008(spi, INPUTS), &[frame], bad(word));
    }
    for (answer, word) in [(&[0xff, 0xd4, 0xb8], 0xd4b8), (&[0xff, 0xf5, 0x2e], 0xf52e)] {
        let frame: Frame = (MCP3208[0].0, answer, 0);
        assert_checked(|spi| SpiAdc::mcp3208(spi, INPUTS), &[frame], bad(word));
    }
    for (answer, word) in [(&[0x52, 0xe8], 0x52e8), (&[0x14, 0xba], 0x14ba)] {
        assert_checked(SpiAdc::ads7883, &[(&[0, 0], answer, 0)], bad(word));
    }
    assert_checked(SpiAdc::ad7476, &[(&[0, 0], &[0x14, 0xba], 0)], bad(0x14ba));
}

#[test]
fn mcp3008_frames() {
    check(|spi| SpiAdc::mcp3008(spi, INPUTS), MCP3008);
}

#[test]
fn mcp3208_frames() {
    check(|spi| SpiAdc::mcp3208(spi, INPUTS), MCP3208);
}

#[test]
fn sixteen_clock_frames() {
    check(SpiAdc::ad7476, AD7476);
    check(SpiAdc::ads7883, ADS7883);
}

/// A device whose every transaction fails, which the mock cannot do.
struct Broken;

impl ErrorType for Broken {
    type Error = ErrorKind;
}

impl SpiDevice for Broken {
    fn transaction(&mut self, _: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        Err(ErrorKind::Overrun)
    }
}

#[cfg(feature = "async")]
impl embedded_hal_async::spi::SpiDevice for Broken {
    async fn transaction(&mut self, _: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        Err(ErrorKind::ModeFault)
    }
}

#[test]
fn a_bus_error_is_handed_on() {
    let mut adc = SpiAdc::mcp3208(Broken, INPUTS);
    assert_eq!(read_all(&mut adc), Err(ErrorKind::Overrun));
    #[cfg(feature = "async")]
    assert_eq!(await_all(&mut adc), Err(ErrorKind::ModeFault));
    assert_eq!(read_all(&mut adc.checked()), Err(SpiAdcError::Bus(ErrorKind::Overrun)));
}

#[test]
fn the_inputs_of_a_pair_follow_one_another() {
    let readers = [
        read_all,
        #[cfg(feature = "async")]
        await_all,
    ];
    for read in readers {
        let mut pair = (SpiAdc::ad7476(device(&AD7476)), SpiAdc::mcp3208(device(&MCP3208), INPUTS));
        assert_eq!(read(&mut pair), Ok(vec![0xa5d, 0xa5c, 0xfff, 0]));
        pair.0.release().done();
        pair.1.release().done();
    }
}

#[test]
fn a_closure_is_called_once_for_each_sample() {
    let mut results = [Ok(7), Err("stuck"), Ok(9)].into_iter();
    let mut adc = adc::from_fn(|| results.next().unwrap());
    assert_eq!(adc.sample(), Ok(7));
    assert_eq!(adc.sample(), Err("stuck"));
    assert_eq!(read_all(&mut adc), Ok(vec![9]));
}

#[test]
fn an_nb_closure_is_polled_until_it_has_a_code_or_an_error() {
    let busy = Err(nb::Error::WouldBlock);
    let mut results = [busy, busy, Ok(7), busy, Err(nb::Error::Other("stuck"))].into_iter();
    let mut adc = adc::from_nb(|| results.next().unwrap());
    assert_eq!(adc.sample(), Ok(7));
    assert_eq!(adc.sample(), Err("stuck"));
}

#[test]
fn a_closure_of_several_inputs_is_told_which() {
    let convert = |channel| if channel < 2 { Ok(100 + u16::from(channel)) } else { Err(channel) };
    assert_eq!(read_all(&mut adc::channels_from_fn(2, convert)), Ok(vec![100, 101]));
    assert_eq!(read_all(&mut adc::channels_from_fn(3, convert)), Err(2));
}

#[cfg(feature = "async")]
#[test]
fn async_and_blocking_closures_serve_the_async_engine() {
    let mut results = [Ok(7), Err("stuck")].into_iter();
    let awaited = adc::from_async_fn(async || results.next().unwrap());
    let blocking = adc::Blocking(adc::channels_from_fn(2, |channel| Ok(channel.into())));
    let mut pair = (blocking, awaited);
    assert_eq!(await_all(&mut pair), Ok(vec![0, 1, 7]));
    assert_eq!(await_all(&mut pair), Err("stuck"));
}

#[test]
fn a_scale_turns_codes_into_volts() {
    assert_eq!(Scale::new(12, 4.096).volts(1000), 1.0);
    assert_eq!(Scale::new(10, 5.0).volts(-512), -2.5);
    assert_eq!(Scale::new(16, 2.0).volts(65_536), 2.0);
    assert!(Scale::new(u8::MAX, 3.3).volts(i32::MAX).is_finite());
}
