//! What async code does for the executor's other tasks.

use core::task::Poll;

/// Goes to the back of the executor's queue. A line with a short exposure and a blocking ADC has no
/// other await, so a loop of them would starve USB and every timeout.
pub(crate) async fn give_way() {
    let mut has_waited = false;
    core::future::poll_fn(|context| {
        if core::mem::replace(&mut has_waited, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}
