//! The serial port on USB. It pays no heed to DTR, the baud rate or any other line setting.
//!
//! The controller holds one packet, and the bus is idle until it has the next. So the device runs in
//! an interrupt, and goes on sending from a queue while the instrument is busy with a line.

use embassy_executor::InterruptExecutor;
use embassy_rp::peripherals::USB;
use embassy_rp::{Peri, interrupt};

use queues::{Bytes, FROM_HOST, HUNG_UP, Output, READY};

mod device;
mod queues;

static EXECUTOR: InterruptExecutor = InterruptExecutor::new();

#[allow(unsafe_code)]
#[interrupt]
unsafe fn SWI_IRQ_0() {
    // SAFETY: this is the interrupt that the executor was started on, and it is masked until then.
    unsafe { EXECUTOR.on_interrupt() }
}

/// Neither way ever fails or ends.
pub struct Port {
    pub input: &'static Bytes,
    pub output: Output,
}

impl Port {
    /// Puts the device on the bus.
    pub fn start(usb: Peri<'static, USB>, serial_number: &'static str) -> Self {
        let (output, to_host) = queues::to_host();
        let task = device::run(usb, serial_number, to_host).expect("there is one USB controller");
        EXECUTOR.start(interrupt::SWI_IRQ_0).spawn(task);
        Self { input: &FROM_HOST, output }
    }

    /// Follows a [`hang_up`]. Nothing of the last host's reaches the next.
    pub fn start_afresh(&mut self) {
        self.input.clear();
        self.output.clear();
        READY.signal(());
    }
}

/// Waits until the host resets the bus, or configures the device anew.
pub async fn hang_up() {
    HUNG_UP.wait().await;
}
