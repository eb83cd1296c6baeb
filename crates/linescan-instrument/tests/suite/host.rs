//! A host, and the cable to its instrument. The instrument runs only while the host waits for it.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use embassy_futures::select::select;
use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{ErrorType, Read, Write};
use embedded_storage::nor_flash::NorFlash;
use linescan_instrument::stream::{LineFacts, Reader, block_bytes};
use linescan_instrument::{Device, Instrument, Memory, RamFlash, Store};

pub(crate) const STORE_BYTES: usize = 64 * 1024;
/// An instrument that is still busy after so many polls is taken to hang.
const MOST_POLLS: usize = 200_000;

pub(crate) type Line = (LineFacts, Vec<u16>);

#[derive(Default)]
struct Cable {
    commands: VecDeque<u8>,
    answers: VecDeque<u8>,
    /// The most bytes that one read or write moves.
    packet: usize,
    /// How many more bytes the host takes.
    room: usize,
    is_closed: bool,
    is_pulled: bool,
    is_late: bool,
}

/// The instrument's end of the cable, and its timer.
#[derive(Clone)]
struct End(Rc<RefCell<Cable>>);

impl End {
    async fn when<T>(&self, mut ready: impl FnMut(&mut Cable) -> Option<T>) -> T {
        poll_fn(|_| ready(&mut self.0.borrow_mut()).map_or(Poll::Pending, Poll::Ready)).await
    }
}

impl ErrorType for End {
    type Error = Infallible;
}

impl Read for End {
    async fn read(&mut self, into: &mut [u8]) -> Result<usize, Infallible> {
        let read = self.when(|cable| {
            let count = into.len().min(cable.packet).min(cable.commands.len());
            into.iter_mut().zip(cable.commands.drain(..count)).for_each(|(to, byte)| *to = byte);
            (count > 0 || cable.is_closed).then_some(count)
        });
        Ok(read.await)
    }
}

impl Write for End {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let written = self.when(|cable| {
            let count = bytes.len().min(cable.packet).min(cable.room);
            cable.answers.extend(&bytes[..count]);
            cable.room -= count;
            (count > 0).then_some(count)
        });
        Ok(written.await)
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl DelayNs for End {
    async fn delay_ns(&mut self, _ns: u32) {
        self.when(|cable| cable.is_late.then_some(())).await;
    }
}

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub(crate) struct Host {
    cable: Rc<RefCell<Cable>>,
    instrument: Pin<Box<dyn Future<Output = ()>>>,
}

impl Host {
    pub(crate) fn of(device: impl Device + 'static) -> Self {
        Self::with_flash(device, RamFlash::new(vec![0xff; STORE_BYTES]))
    }

    pub(crate) fn with_flash(
        device: impl Device + 'static,
        flash: impl NorFlash + 'static,
    ) -> Self {
        let cable = Cable { packet: 64, room: usize::MAX, ..Cable::default() };
        let cable = Rc::new(RefCell::new(cable));
        let [mut input, mut output, mut timer, plug] = [(); 4].map(|()| End(cable.clone()));
        let instrument = Box::pin(async move {
            let mut memory: Box<Memory> = Box::default();
            let store = Store::new(flash, 0);
            let mut instrument = Instrument::new(device, store, &mut memory).identity("bench", "7");
            instrument.recall();
            loop {
                let pulled = plug.when(|cable| cable.is_pulled.then_some(()));
                select(pulled, instrument.serve(&mut input, &mut output, &mut timer)).await;
                let cable = &mut *plug.0.borrow_mut();
                (cable.is_closed, cable.is_pulled) = (false, false);
            }
        });
        Self { cable, instrument }
    }

    pub(crate) fn set_packet(&mut self, bytes: usize) {
        self.cable.borrow_mut().packet = bytes;
    }

    /// Takes only so many more bytes.
    pub(crate) fn set_room(&mut self, bytes: usize) {
        self.cable.borrow_mut().room = bytes;
    }

    pub(crate) fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.cable.borrow_mut().commands.extend(bytes.as_ref());
        self
    }

    /// Gives the instrument a turn, and says whether it has more to do.
    fn poll(&mut self) -> bool {
        let woken = Arc::new(Woken::default());
        let waker = Waker::from(woken.clone());
        assert!(self.instrument.as_mut().poll(&mut Context::from_waker(&waker)).is_pending());
        woken.0.load(Ordering::Relaxed)
    }

    /// Runs the instrument until `is_done` says so of the number of bytes that it has sent.
    #[track_caller]
    pub(crate) fn run_until(&mut self, mut is_done: impl FnMut(usize) -> bool) -> &mut Self {
        for _ in 0..MOST_POLLS {
            let is_busy = self.poll();
            if is_done(self.cable.borrow().answers.len()) {
                return self;
            }
            assert!(is_busy, "the instrument stands still");
        }
        panic!("the instrument never gets there");
    }

    /// Runs the instrument until it waits, and returns what it has sent.
    #[track_caller]
    pub(crate) fn receive(&mut self) -> Vec<u8> {
        assert!((0..MOST_POLLS).any(|_| !self.poll()), "the instrument never comes to rest");
        self.cable.borrow_mut().answers.drain(..).collect()
    }

    /// Says nothing for longer than the instrument waits in a block.
    pub(crate) fn stay_silent(&mut self) -> Vec<u8> {
        let before = self.receive();
        self.cable.borrow_mut().is_late = true;
        let after = self.receive();
        self.cable.borrow_mut().is_late = false;
        [before, after].concat()
    }

    /// Ends the input, and returns what still comes. The next command is another host's.
    #[track_caller]
    pub(crate) fn close(&mut self) -> Vec<u8> {
        self.cable.borrow_mut().is_closed = true;
        let rest = self.receive();
        assert!(!self.cable.borrow().is_closed, "the instrument did not notice");
        rest
    }

    /// Has the instrument's future dropped wherever it is, and loses what is on the way.
    pub(crate) fn pull_cable(&mut self) {
        self.cable.borrow_mut().is_pulled = true;
        self.cable.borrow_mut().commands.clear();
        self.receive();
        self.set_room(usize::MAX);
    }

    /// The one line that answers `commands`, without its end.
    #[track_caller]
    pub(crate) fn ask_bytes(&mut self, commands: &str) -> Vec<u8> {
        let mut answer = self.send(commands).send("\n").receive();
        if answer.pop() != Some(b'\n') {
            panic!("{commands} has no whole answer: {:?}", self.errors());
        }
        answer
    }

    #[track_caller]
    pub(crate) fn ask(&mut self, commands: &str) -> String {
        String::from_utf8(self.ask_bytes(commands)).unwrap()
    }

    /// Empties the error queue.
    pub(crate) fn errors(&mut self) -> Vec<String> {
        let next = || String::from_utf8(self.send("SYST:ERR?\n").receive()).unwrap();
        let errors = std::iter::repeat_with(next).take_while(|error| error != "0,\"No error\"\n");
        errors.take(100).map(|error| error.trim_end().to_owned()).collect()
    }

    /// Sends commands that have no answer and no error.
    #[track_caller]
    pub(crate) fn tell(&mut self, commands: &str) -> &mut Self {
        assert_eq!(self.send(commands).send("\n").receive(), b"", "{commands}");
        assert_eq!(self.errors(), [""; 0], "{commands}");
        self
    }

    /// The one error in the queue.
    #[track_caller]
    pub(crate) fn error(&mut self) -> String {
        let [error] = self.errors().try_into().expect("one error");
        error
    }

    /// The one error of commands that have no answer, and that change no setting.
    #[track_caller]
    pub(crate) fn refusal(&mut self, commands: impl AsRef<[u8]>) -> String {
        let before = self.ask("*LRN?");
        assert_eq!(self.send(commands).send("\n").receive(), b"");
        assert_eq!(self.ask("*LRN?"), before);
        self.error()
    }

    /// The contents of the definite-length block that answers `commands`.
    #[track_caller]
    pub(crate) fn block(&mut self, commands: &str) -> Vec<u8> {
        let answer = self.ask_bytes(commands);
        let [b'#', width, rest @ ..] = &answer[..] else { panic!("no block: {answer:?}") };
        let (length, contents) = rest.split_at(usize::from(width - b'0'));
        assert_eq!(String::from_utf8_lossy(length).parse(), Ok(contents.len()));
        contents.to_vec()
    }

    #[track_caller]
    pub(crate) fn pixels(&mut self, commands: &str) -> Vec<u16> {
        let bytes = self.block(commands);
        bytes.chunks(2).map(|code| u16::from_le_bytes(code.try_into().unwrap())).collect()
    }

    #[track_caller]
    pub(crate) fn line(&mut self) -> Line {
        let [line] = blocks(&self.send("READ:LINE?\n").receive()).try_into().unwrap();
        line
    }

    /// The lines of a stream that ends well.
    #[track_caller]
    pub(crate) fn stream(&mut self, count: usize) -> Vec<Line> {
        let mut lines = blocks(&self.send(format!("STREAM? {count}\n")).receive());
        assert_eq!(self.errors(), [""; 0]);
        assert_eq!(lines.pop().map(|(_, pixels)| pixels), Some(vec![]));
        assert_eq!(lines.len(), count);
        lines
    }
}

/// The blocks of `bytes`, which must hold nothing else.
#[track_caller]
pub(crate) fn blocks(mut bytes: &[u8]) -> Vec<Line> {
    let (mut reader, mut lines) = (Reader::new(vec![0; block_bytes(4096)]), Vec::new());
    let length = bytes.len();
    while let Some(block) = reader.push(&mut bytes) {
        lines.push((block.facts(), Vec::from_iter(block.pixels())));
    }
    let whole = lines.iter().map(|(_, pixels)| sent_bytes(pixels.len())).sum();
    assert_eq!((reader.skipped(), length), (0, whole), "a block is torn");
    lines
}

/// How long a line is in a stream, by the manual.
pub(crate) const fn sent_bytes(pixels: usize) -> usize {
    9 + 44 + 2 * pixels + 4 + 1
}
