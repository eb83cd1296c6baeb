//! Plays steps. This file is mounted twice: as it stands for the async engine, and with its
//! `async` and `await` stripped for the blocking and `nb` ones.

use embedded_hal::delay::DelayNs;

use super::{Channels, bisync};
use crate::clock::OptionalClock;
use crate::engine::{Samples, Waveform};
use crate::gpio::board::Board;
use crate::gpio::train::Train;
use crate::gpio::{GpioError, PinSet, Progress};
use crate::time::Nanos;
use crate::waveform::{CLOCK, Cycles, Op, Step, Watch};

type Outcome<T, P, A> = Result<T, GpioError<<P as PinSet>::Error, <A as Channels>::Error>>;

/// Plays on from the board's cursor, up to the next pause or the end.
#[bisync]
pub(in crate::gpio) async fn advance<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    waveform: &impl Waveform,
    samples: &mut Samples<'_>,
) -> Outcome<Progress, P, A> {
    let inverted = waveform.signals().inverted;
    while let Some(mut step) = waveform.step(&mut board.state.cursor) {
        if C::PRESENT && step.watch == Watch::None {
            board.state.watcher.forget();
        }
        samples.aim(&step);
        let (count, deadline_ns) = match step.cycles {
            Cycles::Count(count) => (count, None),
            Cycles::Until(deadline) if step.pattern(0).is_empty() => {
                return Ok(board.pause(deadline));
            }
            Cycles::Until(deadline) => (0, Some(board.deadline(deadline))),
        };
        let mut cycle = 0;
        while deadline_ns.map_or(cycle < count, |due| board.next_event_ns() < due) {
            play_cycle(board, adc, &mut step, cycle, inverted, samples).await?;
            cycle = cycle.wrapping_add(1);
            if cycle == 1
                && count > 1
                && inverted & (1 << CLOCK) == 0
                && play_train(board, adc, &step, count - 1, samples).await?
            {
                break;
            }
        }
    }
    Ok(Progress::Done)
}

// On its own for the registers: the CMOS 1421 leaves a cycle 10 µs.
#[inline(never)]
#[bisync]
async fn play_cycle<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    step: &mut Step<'_>,
    cycle: u32,
    inverted: u16,
    samples: &mut Samples<'_>,
) -> Outcome<(), P, A> {
    // Found once and in every cycle alike, so that it cannot upset a clock's duty.
    let bit = step.bits.get(cycle);
    for &op in step.pattern(cycle) {
        let (pin, high) = match op {
            Op::High(pin) => (pin, true),
            Op::Low(pin) => (pin, false),
            Op::Follow(pin) => (pin, bit),
            Op::Wait(time) => {
                board.state.pacer.wait(step.time(time));
                continue;
            }
            Op::Settle(time) => {
                board.state.pacer.settle(step.time(time));
                continue;
            }
            Op::Add(channel) | Op::Subtract(channel) | Op::Pace(channel) => {
                let delay = board.state.pacer.convert();
                board.delay(delay);
                let code = adc.sample_channel(channel).await.map_err(GpioError::Adc)?;
                match op {
                    Op::Add(_) => samples.add(code),
                    Op::Subtract(_) => samples.subtract(code),
                    _ => {}
                }
                continue;
            }
            Op::Store => {
                samples.store();
                continue;
            }
            Op::StoreAhead => {
                samples.store_ahead();
                continue;
            }
            Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit => {
                let high = if op == Op::ExpectBit { bit } else { op == Op::ExpectHigh };
                board.expect(high).map_err(GpioError::Pin)?;
                continue;
            }
        };
        board.write((pin, high), inverted, &mut step.marks, step.watch).map_err(GpioError::Pin)?;
    }
    Ok(())
}

/// Plays `count` further cycles if `step` is a plain train, and says whether it was.
// On its own, so that its loops have the registers to themselves.
#[inline(never)]
#[bisync]
async fn play_train<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    step: &Step<'_>,
    count: u32,
    samples: &mut Samples<'_>,
) -> Outcome<bool, P, A> {
    let Some(train) = Train::of(step, board.state.pacer) else { return Ok(false) };
    let watch = step.watch;
    if let Some(before_sample) = train.before_sample {
        let Some(window) = samples.window(count as usize) else { return Ok(false) };
        if train.needs_no_delay() {
            for code in window {
                edge(board, true, watch).map_err(GpioError::Pin)?;
                edge(board, false, watch).map_err(GpioError::Pin)?;
                *code = adc.sample_channel(0).await.map_err(GpioError::Adc)?;
            }
        } else if train.delays_in_each_half() {
            sample_halves(board, adc, (train.before_fall, before_sample), watch, window).await?;
        } else {
            for code in window {
                pulse(board, &train, watch).map_err(GpioError::Pin)?;
                board.delay(before_sample);
                *code = adc.sample_channel(0).await.map_err(GpioError::Adc)?;
            }
        }
        samples.commit(count as usize);
    } else {
        for _ in 0..count {
            pulse(board, &train, watch).map_err(GpioError::Pin)?;
        }
    }
    let elapsed_ns = &mut board.state.pacer.elapsed_ns;
    *elapsed_ns = elapsed_ns.wrapping_add(train.period_ns.wrapping_mul(count.into()));
    Ok(true)
}

/// The usual train at full speed: no test for a zero delay, and nothing else in the registers.
#[inline(never)]
#[bisync]
async fn sample_halves<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    (high, low): (Nanos, Nanos),
    watch: Watch,
    window: &mut [u16],
) -> Outcome<(), P, A> {
    for code in window {
        edge(board, true, watch).map_err(GpioError::Pin)?;
        board.delay.delay_ns(high.as_ns());
        edge(board, false, watch).map_err(GpioError::Pin)?;
        board.delay.delay_ns(low.as_ns());
        *code = adc.sample_channel(0).await.map_err(GpioError::Adc)?;
    }
    Ok(())
}

#[inline(always)]
fn pulse<P: PinSet, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    train: &Train,
    watch: Watch,
) -> Result<(), P::Error> {
    board.delay(train.before_rise);
    edge(board, true, watch)?;
    board.delay(train.before_fall);
    edge(board, false, watch)
}

#[inline(always)]
fn edge<P: PinSet, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    rising: bool,
    watch: Watch,
) -> Result<(), P::Error> {
    board.pins.write(CLOCK, rising)?;
    board.observe(watch, rising);
    Ok(())
}
