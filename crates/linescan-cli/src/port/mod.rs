//! The way to an instrument: a serial port or a socket, and the talk over it.

mod address;
mod connection;
mod link;
mod state;
pub(crate) mod usb;

pub(crate) use address::{Address, Patience};
pub(crate) use link::Link;
pub(crate) use state::{Identity, State, with_strobe};
