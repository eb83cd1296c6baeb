//! The code of `docs/adc.md` and `docs/storing.md`. Each feature picks the blocks of one HAL.

#![no_std]
#![deny(warnings)]

macro_rules! block {
    ($label:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $label));
    };
}

macro_rules! hals {
    ($($label:literal),*) => {
        $(#[cfg(feature = $label)] block!($label);)*
    };
}

pub mod spi {
    block!("spi");
}

pub mod generic {
    block!("generic");
}

#[cfg(feature = "embassy-rp")]
pub mod embassy_task {
    block!("embassy-task");
}

#[cfg(feature = "rp2040-hal")]
pub mod rtic_resource {
    block!("rtic");
}

block!("shared");
hals!("embassy-rp", "embassy-stm32", "rp2040-hal", "esp-hal", "stm32f4xx-hal");
