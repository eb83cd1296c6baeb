//! The serial port on USB. It pays no heed to DTR, the baud rate or any other line setting.

use core::ops::Range;

use embassy_executor::Spawner;
use embassy_rp::peripherals::USB;
use embassy_rp::{Peri, bind_interrupts, usb};
use embassy_sync::blocking_mutex::raw::ThreadModeRawMutex;
use embassy_sync::signal::Signal;
use embassy_usb::class::cdc_acm::{CdcAcmClass, CdcAcmError, Receiver, Sender, State};
use embassy_usb::{Builder, Config, Handler, UsbDevice};
use embedded_io_async::{ErrorType, Read, Write};
use linescan_instrument::{MANUFACTURER, USB_PRODUCT, USB_VENDOR};
use static_cell::StaticCell;

const PACKET: usize = 64;

type Driver = usb::Driver<'static, USB>;

bind_interrupts!(struct Irqs {
    USBCTRL_IRQ => usb::InterruptHandler<USB>;
});

static HANG_UP: Signal<ThreadModeRawMutex, ()> = Signal::new();

/// embassy-rp's endpoints report no error when the host lets go of the device, so this does.
struct Watcher;

impl Handler for Watcher {
    fn reset(&mut self) {
        HANG_UP.signal(());
    }

    fn configured(&mut self, _: bool) {
        HANG_UP.signal(());
    }
}

/// Waits until the host resets the bus, or configures the device anew.
pub async fn hang_up() {
    HANG_UP.wait().await;
}

pub struct Port {
    pub input: Input,
    pub output: Output,
}

impl Port {
    /// Puts the device on the bus.
    pub fn start(spawner: Spawner, usb: Peri<'static, USB>, serial_number: &'static str) -> Self {
        static BUFFERS: StaticCell<[[u8; 128]; 3]> = StaticCell::new();
        static HANDLERS: StaticCell<(Watcher, State<'static>)> = StaticCell::new();
        let [configuration, capabilities, control] = BUFFERS.init([[0; 128]; 3]);
        let (watcher, state) = HANDLERS.init((Watcher, State::new()));

        let mut config = Config::new(USB_VENDOR, USB_PRODUCT);
        config.manufacturer = Some(MANUFACTURER);
        config.product = Some("linescan instrument");
        config.serial_number = Some(serial_number);
        // In mA: the sensor and its amplifiers may draw on the port too.
        config.max_power = 500;
        let driver = Driver::new(usb, Irqs);
        let mut builder =
            Builder::new(driver, config, configuration, capabilities, &mut [], control);
        builder.handler(watcher);
        let (sender, receiver) = CdcAcmClass::new(&mut builder, state, PACKET as u16).split();
        spawner.spawn(answer_requests(builder.build()).expect("there is one USB controller"));
        let output = Output { sender, is_transfer_open: false };
        Self { input: Input { receiver, packet: [0; PACKET], unread: 0..0 }, output }
    }

    /// Waits until a host has configured the device.
    pub async fn connect(&mut self) {
        self.input.receiver.wait_connection().await;
        self.input.unread = 0..0;
        self.output.is_transfer_open = false;
        HANG_UP.reset();
    }
}

#[embassy_executor::task]
async fn answer_requests(mut device: UsbDevice<'static, Driver>) {
    device.run().await
}

/// It never ends: an empty packet, which some hosts send after a full one, is passed over.
pub struct Input {
    receiver: Receiver<'static, Driver>,
    packet: [u8; PACKET],
    unread: Range<usize>,
}

impl ErrorType for Input {
    type Error = CdcAcmError;
}

impl Read for Input {
    async fn read(&mut self, bytes: &mut [u8]) -> Result<usize, CdcAcmError> {
        while self.unread.is_empty() {
            let length = self.receiver.read_packet(&mut self.packet).await;
            self.unread = 0..length.map_err(|_| CdcAcmError::NotConnected)?;
        }
        let count = bytes.len().min(self.unread.len());
        bytes[..count].copy_from_slice(&self.packet[self.unread.start..][..count]);
        self.unread.start += count;
        Ok(count)
    }
}

/// A packet is handed over whole or not at all, so a write or a flush may be dropped.
pub struct Output {
    sender: Sender<'static, Driver>,
    /// A host holds full packets back from its program until a short one follows.
    is_transfer_open: bool,
}

impl ErrorType for Output {
    type Error = CdcAcmError;
}

impl Write for Output {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, CdcAcmError> {
        let sent = self.sender.write(bytes).await?;
        self.is_transfer_open = sent == PACKET;
        Ok(sent)
    }

    async fn flush(&mut self) -> Result<(), CdcAcmError> {
        if self.is_transfer_open {
            self.write(&[]).await?;
        }
        Ok(())
    }
}
