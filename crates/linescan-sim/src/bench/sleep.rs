//! How futures wait in virtual time.

use std::future::poll_fn;
use std::task::Poll;

use super::rig::Shared;
use crate::Time;

/// Returns `Pending` once, so that a test can drop its future at every await.
pub(super) async fn yield_once() {
    let mut yielded = false;
    poll_fn(|context| {
        if std::mem::replace(&mut yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

/// Lets time pass until `end`. It stops at the end of each other sleep that comes first, and gives
/// that one its turn.
pub(super) async fn sleep(rig: &Shared, end: Time) {
    let _listed = Sleeper::new(rig, end);
    loop {
        yield_once().await;
        let rig = &mut *rig.borrow_mut();
        let next = rig.sleepers.iter().copied().filter(|&other| other > rig.now).min();
        rig.now = rig.now.max(next.unwrap_or(end).min(end));
        if rig.now >= end {
            return;
        }
    }
}

/// Keeps the end of a sleep in the rig's list, until its future ends or is dropped.
struct Sleeper<'a> {
    rig: &'a Shared,
    end: Time,
}

impl<'a> Sleeper<'a> {
    fn new(rig: &'a Shared, end: Time) -> Self {
        rig.borrow_mut().sleepers.push(end);
        Self { rig, end }
    }
}

impl Drop for Sleeper<'_> {
    fn drop(&mut self) {
        let sleepers = &mut self.rig.borrow_mut().sleepers;
        if let Some(place) = sleepers.iter().position(|&end| end == self.end) {
            sleepers.swap_remove(place);
        }
    }
}
