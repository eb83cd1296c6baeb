//! One client after another.

use std::cell::Cell;
use std::future::poll_fn;
use std::io::{self, Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::task::Poll;
use std::time::Duration;

use async_io::{Async, Timer};
use embassy_futures::select::select;
use embedded_io_async::{ErrorType, Read, Write};
use linescan_instrument::{Device, Instrument, RamFlash};

use super::waits::RealTime;
use crate::output::remark;

pub(super) async fn serve(
    listener: &Async<TcpListener>,
    instrument: &mut Instrument<'_, impl Device, RamFlash<Vec<u8>>>,
) {
    loop {
        let socket = match listener.accept().await {
            Ok((socket, _)) => socket,
            Err(error) => {
                remark("warning", format_args!("cannot accept a client: {error}"));
                Timer::after(Duration::from_secs(1)).await;
                continue;
            }
        };
        // Without it, answers only come later.
        let _ = socket.get_ref().set_nodelay(true);
        let has_left = Cell::new(false);
        let client = Client { socket: &socket, has_left: &has_left };
        // A client that has stopped sending may still wait for its answers, as `nc` does. It gets
        // them unless another wants its turn.
        let superseded = async {
            // The session sets it in this task, just before this is polled.
            poll_fn(|_| if has_left.get() { Poll::Ready(()) } else { Poll::Pending }).await;
            listener.readable().await
        };
        // A failure of the socket only means that this client is gone.
        select(instrument.serve(&mut { client }, &mut { client }, &mut RealTime), superseded).await;
    }
}

#[derive(Clone, Copy)]
struct Client<'a> {
    socket: &'a Async<TcpStream>,
    has_left: &'a Cell<bool>,
}

impl ErrorType for Client<'_> {
    type Error = io::Error;
}

impl Read for Client<'_> {
    async fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.socket.read_with(|mut socket| socket.read(bytes)).await?;
        self.has_left.set(count == 0);
        Ok(count)
    }
}

impl Write for Client<'_> {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.socket.write_with(|mut socket| socket.write(bytes)).await
    }

    async fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
