//! The caller's memory, which the CPU and the DMA share.
//!
//! ```text
//! | header | a tape, or two while the exposure changes … | two buffers of codes |
//! ```
//!
//! It is held as a pointer. A reference to a part is made only while the DMA cannot reach that part.

#![allow(unsafe_code)]

use core::ops::Range;
use core::ptr::NonNull;
use core::sync::atomic::{Ordering, fence};

use super::adc::Status;
use crate::compile::tape::Block;
use crate::tally::{Tally, Waits};

/// The most blocks that store one line.
pub(super) const LINE_BLOCKS: usize = 6;

/// What the sequencer reports at the end of a line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Report {
    pub(super) levels: u32,
    /// How many lines are done with this one. It wraps.
    pub(super) lines: u32,
}

/// The last report of each buffer.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Reports {
    pub(super) buffers: [Report; 2],
    /// It is 1, so that a copy shows that it has been made.
    pub(super) present: u32,
}

/// The blocks that store a line in one buffer.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Chain {
    pub(super) blocks: [Block; LINE_BLOCKS],
    /// The address of the chain that follows. It also parts this one's end from the next's start.
    pub(super) next: u32,
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Header {
    pub(super) chains: [Chain; 2],
    pub(super) reports: Reports,
    /// The reports as they were when the latest tape took over.
    pub(super) noted: Reports,
    pub(super) adc: [Status; 2],
    /// The words that a line hands the on-chip ADC.
    pub(super) triggers: u32,
    /// The notes of the line that is being played, of the last that ended, and of each buffer's.
    pub(super) waits: Waits,
    pub(super) ended: Tally,
    pub(super) tallies: [Tally; 2],
    /// What the tape's errands write to the watcher, to the block's flags and to the strobe's GPIO.
    pub(super) probe: [u32; 2],
    pub(super) waiting: u32,
    pub(super) flip: u32,
}

pub(super) const HEADER_WORDS: usize = size_of::<Header>() / size_of::<u32>();

/// A value in the memory that the DMA may read or write at any time.
pub(super) struct Shared<T>(*mut T);

impl<T: Copy> Shared<T> {
    pub(super) fn read(&self) -> T {
        // SAFETY: see `Memory::shared`.
        unsafe { self.0.read_volatile() }
    }

    pub(super) fn write(&self, value: T) {
        // SAFETY: see `Memory::shared`.
        unsafe { self.0.write_volatile(value) }
    }
}

#[derive(Debug)]
pub(crate) struct Memory(NonNull<[u32]>);

// SAFETY: it stands for a `&'static mut [u32]`.
unsafe impl Send for Memory {}
// SAFETY: as above.
unsafe impl Sync for Memory {}

impl Memory {
    pub(crate) fn new(words: &'static mut [u32]) -> Self {
        Self(words.into())
    }

    pub(crate) fn words(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn address(&self, word: usize) -> u32 {
        self.start().wrapping_add(word) as usize as u32
    }

    /// The index of the word at `address`.
    pub(crate) fn index(&self, address: u32) -> usize {
        address.wrapping_sub(self.address(0)) as usize / size_of::<u32>()
    }

    fn start(&self) -> *mut u32 {
        self.0.as_ptr().cast()
    }

    /// The value `offset` bytes into the memory.
    ///
    /// # Safety
    ///
    /// `T` is made of words. When it is read or written, it lies in the memory and outside every
    /// part that is lent.
    pub(super) unsafe fn shared<T>(&self, offset: usize) -> Shared<T> {
        Shared(self.start().wrapping_byte_add(offset).cast())
    }

    /// As much of `words` as the memory has.
    ///
    /// # Safety
    ///
    /// The DMA reaches none of them for as long as the reference lives.
    pub(super) unsafe fn part(&mut self, words: Range<usize>) -> &mut [u32] {
        let end = words.end.min(self.words());
        let start = words.start.min(end);
        // What the DMA wrote before is seen.
        fence(Ordering::SeqCst);
        // SAFETY: the range lies in the memory, `&mut self` keeps other references away, and the
        // caller the DMA.
        unsafe { core::slice::from_raw_parts_mut(self.start().add(start), end - start) }
    }

    /// Gives the memory back, and leaves none here.
    ///
    /// # Safety
    ///
    /// The DMA has stopped.
    pub(super) unsafe fn take(&mut self) -> &'static mut [u32] {
        let mut words = core::mem::replace(self, Self::new(&mut [])).0;
        // SAFETY: this is the reference that `new` was given, and nothing else holds it now.
        unsafe { words.as_mut() }
    }
}
