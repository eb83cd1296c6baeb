//! Ctrl-C as a request to stop, so that files can be finished.

use std::collections::BTreeSet;
use std::future::poll_fn;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};

static REQUESTED: AtomicBool = AtomicBool::new(false);
static WAITING: Mutex<Option<Waker>> = Mutex::new(None);
static DRAFTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Makes Ctrl-C, and a polite kill, a [`request`]. A second one ends the process.
pub(crate) fn catch() -> Result<(), ctrlc::Error> {
    let set = ctrlc::set_handler(|| if requested() { quit() } else { request() });
    if matches!(set, Err(ctrlc::Error::MultipleHandlers)) { Ok(()) } else { set }
}

fn quit() {
    // It stays locked, so that no other draft is begun.
    let drafts = drafts();
    for path in drafts.iter() {
        let _ = std::fs::remove_file(path);
    }
    std::process::exit(crate::outcome::Outcome::Failure as i32);
}

/// The unfinished files, which a second Ctrl-C removes.
pub(crate) fn drafts() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    locked(&DRAFTS)
}

pub(crate) fn request() {
    REQUESTED.store(true, Ordering::Relaxed);
    locked(&WAITING).take().into_iter().for_each(Waker::wake);
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Waits for the request.
pub(crate) async fn wait() {
    poll_fn(|context| {
        *locked(&WAITING) = Some(context.waker().clone());
        if requested() { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
