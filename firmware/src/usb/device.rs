//! The device on the bus.

use embassy_futures::join::join;
use embassy_futures::select::select3;
use embassy_rp::peripherals::USB;
use embassy_rp::{Peri, bind_interrupts, usb};
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embassy_sync::signal::Signal;
use embassy_usb::class::cdc_acm::{CdcAcmClass, Receiver, Sender, State};
use embassy_usb::{Builder, Config, Handler};
use linescan_instrument::{MANUFACTURER, USB_PRODUCT, USB_VENDOR};

use super::queues::{FROM_HOST, HUNG_UP, PACKET, Packets, READY};

type Driver<'a> = usb::Driver<'a, USB>;

bind_interrupts!(struct Irqs {
    USBCTRL_IRQ => usb::InterruptHandler<USB>;
});

/// embassy-rp's endpoints report no error when the host lets go of the device, so this does.
struct Watcher<'a>(&'a Signal<NoopRawMutex, ()>);

impl Handler for Watcher<'_> {
    fn reset(&mut self) {
        self.0.signal(());
    }

    fn configured(&mut self, _: bool) {
        self.0.signal(());
    }
}

#[embassy_executor::task]
pub async fn run(usb: Peri<'static, USB>, serial_number: &'static str, mut to_host: Packets) {
    let mut config = Config::new(USB_VENDOR, USB_PRODUCT);
    config.manufacturer = Some(MANUFACTURER);
    config.product = Some("linescan instrument");
    config.serial_number = Some(serial_number);
    // In mA: the sensor and its amplifiers may draw on the port too.
    config.max_power = 500;

    let [configuration, capabilities, control] = &mut [[0; 128]; 3];
    let let_go = Signal::new();
    let (mut watcher, mut state) = (Watcher(&let_go), State::new());
    let driver = Driver::new(usb, Irqs);
    let mut builder = Builder::new(driver, config, configuration, capabilities, &mut [], control);
    builder.handler(&mut watcher);
    let (mut sender, mut receiver) =
        CdcAcmClass::new(&mut builder, &mut state, PACKET as u16).split();

    let serve_hosts = async {
        loop {
            receiver.wait_connection().await;
            let_go.reset();
            select3(let_go.wait(), send(&mut to_host, &mut sender), receive(&mut receiver)).await;
            READY.reset();
            HUNG_UP.signal(());
            READY.wait().await;
        }
    };
    join(serve_hosts, builder.build().run()).await;
}

/// It ends only if the host has gone.
async fn send<'a>(packets: &mut Packets, sender: &mut Sender<'a, Driver<'a>>) {
    while sender.write_packet(packets.receive().await.bytes()).await.is_ok() {
        packets.receive_done();
    }
}

/// It ends only if the host has gone.
async fn receive<'a>(receiver: &mut Receiver<'a, Driver<'a>>) {
    let mut packet = [0; PACKET];
    while let Ok(length) = receiver.read_packet(&mut packet).await {
        FROM_HOST.write_all(&packet[..length]).await;
    }
}
