//! What lies between the instrument and the device's interrupt.

use core::convert::Infallible;

use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex as Mutex;
use embassy_sync::pipe::Pipe;
use embassy_sync::signal::Signal;
use embassy_sync::zerocopy_channel::{Channel, Receiver, Sender};
use embedded_io_async::{ErrorType, Write};
use static_cell::{ConstStaticCell, StaticCell};

/// The most bytes of a bulk packet at full speed.
pub const PACKET: usize = 64;
/// They last for about 2 ms, which is several times what a line's copy and checksum take.
const QUEUED_PACKETS: usize = 32;

pub type Bytes = Pipe<Mutex, PACKET>;
pub type Packets = Receiver<'static, Mutex, Packet>;

pub static FROM_HOST: Bytes = Pipe::new();
/// After it has raised the first, the device leaves both queues alone until the second.
pub static HUNG_UP: Signal<Mutex, ()> = Signal::new();
pub static READY: Signal<Mutex, ()> = Signal::new();

#[derive(Clone, Copy)]
pub struct Packet {
    bytes: [u8; PACKET],
    length: usize,
}

impl Packet {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// The two ends of the way to the host.
pub fn to_host() -> (Output, Packets) {
    static PACKETS: ConstStaticCell<[Packet; QUEUED_PACKETS]> =
        ConstStaticCell::new([Packet { bytes: [0; PACKET], length: 0 }; QUEUED_PACKETS]);
    static QUEUE: StaticCell<Channel<'static, Mutex, Packet>> = StaticCell::new();
    let (queue, packets) = QUEUE.init(Channel::new(PACKETS.take())).split();
    (Output { queue, is_transfer_open: false }, packets)
}

/// A packet is queued whole or not at all, so a write or a flush may be dropped.
pub struct Output {
    queue: Sender<'static, Mutex, Packet>,
    /// A host holds full packets back from its program until a short one follows.
    is_transfer_open: bool,
}

impl Output {
    pub(super) fn clear(&mut self) {
        self.queue.clear();
        self.is_transfer_open = false;
    }
}

impl ErrorType for Output {
    type Error = Infallible;
}

impl Write for Output {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let (packet, length) = (self.queue.send().await, bytes.len().min(PACKET));
        packet.bytes[..length].copy_from_slice(&bytes[..length]);
        (packet.length, self.is_transfer_open) = (length, length == PACKET);
        self.queue.send_done();
        Ok(length)
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        if self.is_transfer_open {
            self.write(&[]).await?;
        }
        Ok(())
    }
}
