//! Wakes the task that waits for a line.

use core::cell::RefCell;
use core::task::Waker;

use critical_section::Mutex;

use super::dma;

#[derive(Debug)]
struct Sleeper {
    /// A bit for each of an engine's channels that raise the interrupt.
    channels: u32,
    waker: Option<Waker>,
}

/// One for each PIO block.
static SLEEPERS: Mutex<RefCell<[Sleeper; 3]>> =
    Mutex::new(RefCell::new([const { Sleeper { channels: 0, waker: None } }; 3]));

/// Wakes any async call whose line is done. Call it from the handler of `DMA_IRQ_0`, for engines
/// that [sleep](crate::Pio::sleeping).
///
/// It clears the interrupts of those engines' channels, and of no others.
pub fn on_dma_interrupt() {
    critical_section::with(|section| {
        let Ok(mut sleepers) = SLEEPERS.borrow(section).try_borrow_mut() else { return };
        let interrupting = dma::interrupting();
        for sleeper in sleepers.iter_mut().filter(|it| it.channels & interrupting != 0) {
            dma::acknowledge(sleeper.channels);
            sleeper.waker.take().into_iter().for_each(Waker::wake);
        }
    });
}

/// An engine's place among those that the interrupt serves.
#[derive(Debug)]
pub(crate) struct Alarm {
    block: u8,
}

impl Alarm {
    pub(crate) fn new(block: u8, channels: u32) -> Self {
        let alarm = Self { block };
        alarm.change(|sleeper| sleeper.channels = channels);
        alarm
    }

    pub(crate) fn set(&self, waker: &Waker) {
        self.change(|sleeper| sleeper.waker = Some(waker.clone()));
    }

    fn change(&self, change: impl FnOnce(&mut Sleeper)) {
        critical_section::with(|section| {
            if let Ok(mut sleepers) = SLEEPERS.borrow(section).try_borrow_mut() {
                sleepers.get_mut(usize::from(self.block)).map(change);
            }
        });
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        self.change(|sleeper| *sleeper = Sleeper { channels: 0, waker: None });
    }
}
