//! The spidev interface, as `linux/spi/spidev.h` declares it.

use std::ffi::{c_int, c_void};

use linescan_sim::Time;

use super::machine::{Answer, Machine};
use crate::board::Attachment;

const MESSAGE_OF_ONE: u32 = 0x4020_6b00;
const WR_MODE: u32 = 0x4001_6b01;
const WR_BITS_PER_WORD: u32 = 0x4001_6b03;
const WR_MAX_SPEED_HZ: u32 = 0x4004_6b04;

#[repr(C)]
struct Transfer {
    sent: u64,
    received: u64,
    length: u32,
    hertz: u32,
    unused: [u8; 8],
}

#[derive(Clone, Debug)]
pub(super) struct Spidev {
    attachment: Attachment,
    mode: u8,
    hertz: u32,
}

impl Spidev {
    /// A device as a Raspberry Pi's device tree leaves it, too fast for any converter.
    pub(super) fn new(attachment: Attachment) -> Self {
        Self { attachment, mode: 0, hertz: 125_000_000 }
    }

    /// Only bytes in messages of one transfer are simulated.
    ///
    /// # Safety
    ///
    /// `argument` points to what `request` takes.
    pub(super) unsafe fn ioctl(
        &mut self,
        machine: &mut Machine,
        request: u32,
        argument: *mut c_void,
    ) -> Answer {
        // SAFETY: each request names the type that is read.
        unsafe {
            match request {
                MESSAGE_OF_ONE => return self.transfer(machine, &*argument.cast()),
                WR_MODE => self.mode = argument.cast::<u8>().read() & 3,
                WR_BITS_PER_WORD if *argument.cast::<u8>() == 8 => {}
                WR_MAX_SPEED_HZ if *argument.cast::<u32>() > 0 => self.hertz = *argument.cast(),
                _ => return Err(libc::EINVAL),
            }
        }
        Ok(0)
    }

    /// # Safety
    ///
    /// Each of the transfer's buffers is null or has its length.
    unsafe fn transfer(&self, machine: &mut Machine, transfer: &Transfer) -> Answer {
        let Attachment { converter, volts, channels } = &self.attachment;
        let hertz = if transfer.hertz == 0 { self.hertz } else { transfer.hertz };
        if hertz > converter.fastest_hz() {
            machine.complain(format!("{hertz} Hz is too fast for the {converter:?}"));
        }
        if converter.is_read_too_soon(self.mode, hertz) {
            machine.complain(format!(
                "at {hertz} Hz in mode {}, the {converter:?} is read before its data are valid",
                self.mode
            ));
        }
        let mut bytes = vec![0; transfer.length as usize];
        if transfer.sent != 0 {
            // SAFETY: the buffer has this length.
            unsafe { bytes.as_mut_ptr().copy_from(transfer.sent as *const u8, bytes.len()) };
        }

        let clocks = |count: usize| Time::ps(count as u64 * 1_000_000_000_000 / u64::from(hertz));
        let mut clocks_left = 8 * bytes.len();
        // The call's cost comes after the clocks, so that it hides no missing settling time.
        converter.exchange(self.mode, hertz, &mut bytes, |clock, input| {
            machine.spend(clocks(clock));
            clocks_left -= clock;
            channels.get(input).map_or(0.0, |&channel| machine.sample(channel) / volts)
        });
        machine.spend(clocks(clocks_left) + machine.board.spi_cost.into());

        if transfer.received != 0 {
            // SAFETY: the buffer has this length.
            unsafe { bytes.as_ptr().copy_to(transfer.received as *mut u8, bytes.len()) };
        }
        Ok(bytes.len() as c_int)
    }
}
