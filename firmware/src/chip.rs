//! What the Pico and the Pico 2 do not share. The RP2040's core is the one without atomics.

use core::fmt::Write;

use embassy_rp::flash::Blocking;
use embassy_rp::peripherals::FLASH;

/// The flash that both boards have.
const FLASH_BYTES: usize = 2 << 20;
/// Where the settings and the calibration lie. A UF2 leaves them alone, so this must never move.
pub const STORE: u32 = 0x1f_0000;

pub type Flash = embassy_rp::flash::Flash<'static, FLASH, Blocking, FLASH_BYTES>;

pub const MODEL: &str = if cfg!(target_has_atomic = "32") { "Pico 2" } else { "Pico" };

pub type SerialNumber = heapless::String<16>;

pub fn serial_number(flash: &mut Flash) -> SerialNumber {
    let mut text = SerialNumber::new();
    // Sixteen digits always fit.
    let _ = write!(text, "{:016X}", unique_id(flash).unwrap_or(0));
    text
}

/// The RP2040 has no id of its own, but its flash chip does.
#[cfg(not(target_has_atomic = "32"))]
fn unique_id(flash: &mut Flash) -> Option<u64> {
    let mut id = [0; 8];
    flash.blocking_unique_id(&mut id).ok().map(|()| u64::from_be_bytes(id))
}

#[cfg(target_has_atomic = "32")]
fn unique_id(_: &mut Flash) -> Option<u64> {
    embassy_rp::otp::get_chipid().ok()
}
