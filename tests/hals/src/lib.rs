//! The code of `docs/adc.md`. Each feature picks the block of one HAL.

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

block!("shared");
hals!("embassy-rp", "embassy-stm32", "rp2040-hal", "esp-hal", "stm32f4xx-hal");
