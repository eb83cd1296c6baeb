//! The blocks in which `STReam?` and `READ:LINE?` send lines, and a reader for hosts.
//!
//! Each block has its line's facts and a checksum, so a host can join at any byte.
//! `docs/commands.md` in the repository gives the layout.
//!
//! ```
//! use linescan_instrument::stream::{Reader, block_bytes};
//!
//! fn print_lines(mut port: impl std::io::Read, pixels: usize) -> std::io::Result<()> {
//!     let mut reader = Reader::new(vec![0; block_bytes(pixels)]);
//!     let mut chunk = [0; 4096];
//!     while let count @ 1.. = port.read(&mut chunk)? {
//!         let mut bytes = &chunk[..count];
//!         while let Some(block) = reader.push(&mut bytes) {
//!             if block.is_end() {
//!                 return Ok(());
//!             }
//!             println!("{}: {:?}", block.facts().sequence, block.pixels().max());
//!         }
//!     }
//!     Ok(())
//! }
//! ```

pub(crate) mod block;
pub(crate) mod facts;
pub(crate) mod queue;
mod reader;

pub use block::{Block, block_bytes};
pub use facts::LineFacts;
pub use reader::Reader;
