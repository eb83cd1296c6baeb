//! Runs an unmodified Linux binary on a simulated Raspberry Pi with a sensor wired to it.
//!
//! This is a test fixture. On other systems it is empty.
#![cfg(target_os = "linux")]
//!
//! [`Board::run`] preloads this library into the binary. It answers the GPIO and spidev calls from
//! a `linescan-sim` model, and hides the machine's real devices.
//!
//! ```no_run
//! use std::process::Command;
//! use std::time::Duration;
//!
//! use linescan_fake_pi::{Board, Converter, Sensor};
//!
//! let run = Board::new(Sensor::Tsl1410r)
//!     .wire(17, "CLK")
//!     .wire(27, "SI")
//!     .converter("/dev/spidev0.0", Converter::Mcp3208, 5.0, &[0])
//!     .light(vec![0.5; 1280], Duration::from_millis(50))
//!     .run(Command::new("my-binary").arg("--lines=1"));
//!
//! assert_eq!(run.code, 0, "{}", run.stderr);
//! assert_eq!(run.broken, [""; 0]);
//! let scan = run.scans.last().unwrap();
//! println!("{:?} gave {:?}", scan.exposure, scan.codes(12, 5.0));
//! ```
//!
//! Depend on it by path alone, under `[target.'cfg(target_os = "linux")'.dev-dependencies]`.
//! Cargo then builds the shared library beside the test.
//!
//! # Time is virtual
//!
//! The monotonic clock and sleeping are answered too. Time passes only by what each call
//! [costs](Board::costs), so a single-threaded binary gives the same run on any machine under any
//! load. Timeouts on locks and channels are the kernel's, and expire at once.
//!
//! # The board
//!
//! `/dev/gpiochip0` is a chip with nothing on it, and `/dev/gpiochip4` is the header, with 28
//! lines and the label `pinctrl-rp1`. Both speak version 1 of the GPIO interface. The sensor has no
//! noise, and its inputs start low.

mod board;
mod preload;
mod run;
mod sensor;

pub use board::{Board, Converter};
pub use run::{Run, Scan};
pub use sensor::Sensor;
