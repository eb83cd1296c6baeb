//! Plays steps. This file is mounted twice: as it stands for the async engine, and with its
//! `async` and `await` stripped for the blocking and `nb` ones.

use embedded_hal::delay::DelayNs;

use super::{Channels, bisync};
use crate::clock::OptionalClock;
use crate::engine::{Samples, Scale, Waveform};
use crate::gpio::board::{Board, State};
use crate::gpio::train::Train;
use crate::gpio::{Gpio, GpioError, PinSet, Progress};
use crate::time::Nanos;
use crate::waveform::{CLOCK, Cycles, Marks, Op, Step, Watch};

type Outcome<T, P, A> = Result<T, GpioError<<P as PinSet>::Error, <A as Channels>::Error>>;

/// Plays on from the board's cursor, up to the next pause or the end.
#[bisync]
pub(in crate::gpio) async fn advance<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    gpio: &mut Gpio<P, A, D, C>,
    waveform: &impl Waveform,
    samples: &mut Samples<'_>,
) -> Outcome<Progress, P, A> {
    loop {
        if let Some(step) = &waveform.step_of_stage(&mut gpio.board.state.cursor) {
            if let Progress::Paused = play_step(gpio, step, samples).await? {
                return Ok(Progress::Paused);
            }
        } else if !gpio.board.state.cursor.next_stage() {
            return Ok(Progress::Done);
        }
    }
}

#[bisync]
async fn play_step<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    gpio: &mut Gpio<P, A, D, C>,
    step: &Step<'_>,
    samples: &mut Samples<'_>,
) -> Outcome<Progress, P, A> {
    if C::PRESENT && step.watch == Watch::None {
        gpio.board.state.watcher.forget();
    }
    samples.aim(step);
    if let Cycles::Until(deadline) = step.cycles {
        gpio.board.aim_at(deadline);
        if step.pattern(0).is_empty() {
            // No minimum may rest on the clock.
            gpio.board.pay(Nanos::ZERO);
            return Ok(Progress::Paused);
        }
    }
    let mut cycle = 0;
    loop {
        let done = match step.cycles {
            Cycles::Count(count) => {
                cycle == count || (cycle == 1 && play_train(gpio, step, count - 1, samples).await?)
            }
            Cycles::Until(_) => gpio.board.next_event_ns() >= gpio.board.state.deadline_ns,
        };
        if done {
            return Ok(Progress::Done);
        }
        play_cycle(gpio, step, cycle, samples).await?;
        // An hour can hold more cycles than this counts, and only one of them is the first.
        cycle = cycle.checked_add(1).unwrap_or(2);
    }
}

// On its own for the registers: the CMOS 1421 leaves a cycle 10 µs.
#[inline(never)]
#[bisync]
async fn play_cycle<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    Gpio { board, adc }: &mut Gpio<P, A, D, C>,
    step: &Step<'_>,
    cycle: u32,
    samples: &mut Samples<'_>,
) -> Outcome<(), P, A> {
    // Found once and in every cycle alike, so that it cannot upset a clock's duty.
    let bit = step.bits.get(cycle);
    let mut in_prelude = cycle == 0;
    let mut ops = if in_prelude { step.prelude } else { step.pattern(cycle) }.iter();
    let mut marks = Marks::None;
    loop {
        let Some(&op) = ops.next() else {
            if !core::mem::take(&mut in_prelude) {
                return Ok(());
            }
            (ops, marks) = (step.pattern(0).iter(), step.marks);
            continue;
        };
        let (pin, high) = match op {
            Op::High(pin) => (pin, true),
            Op::Low(pin) => (pin, false),
            Op::Follow(pin) => (pin, bit),
            Op::Wait(time) | Op::Settle(time) => {
                board.state.pacer.wait(step.time(time), matches!(op, Op::Settle(_)));
                continue;
            }
            Op::Add(channel) | Op::Subtract(channel) | Op::Pace(channel) => {
                // The sampling instant may be the call's very start, so it covers only later waits.
                board.pay(Nanos::ZERO);
                let code = adc.sample_channel(channel).await.map_err(GpioError::Adc)?;
                board.state.pacer.converted();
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
        board.write(pin, high, &mut marks, step.watch).map_err(GpioError::Pin)?;
    }
}

/// Plays `count` further cycles if `step` is a plain train, and says whether it was.
// On its own, so that its loop has the registers to itself.
#[inline(never)]
#[bisync]
async fn play_train<P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    gpio: &mut Gpio<P, A, D, C>,
    step: &Step<'_>,
    count: u32,
    samples: &mut Samples<'_>,
) -> Outcome<bool, P, A> {
    let State { pacer, inverted, .. } = gpio.board.state;
    let (scale, watch) = (samples.scale, step.watch);
    let train = Train::of(step, count, pacer.latency).filter(|_| inverted & (1 << CLOCK) == 0);
    let Some(train) = train else { return Ok(false) };
    let Some(window) = samples.window(train.samples) else { return Ok(false) };
    let plain = train.samples > 0 && train.before_rise == Nanos::ZERO && scale == Scale::PLAIN;
    let halves = (train.before_fall.as_ns(), train.before_sample.as_ns());
    match halves {
        (0, 0) if plain => sample::<false, _, _, _, _>(gpio, halves, watch, window).await?,
        (1.., 1..) if plain => sample::<true, _, _, _, _>(gpio, halves, watch, window).await?,
        _ => {
            let (Gpio { board, adc }, mut values) = (&mut *gpio, window.iter_mut());
            for _ in 0..count {
                board.delay(train.before_rise);
                edge(board, true, watch).map_err(GpioError::Pin)?;
                board.delay(train.before_fall);
                edge(board, false, watch).map_err(GpioError::Pin)?;
                if let Some(value) = values.next() {
                    board.delay(train.before_sample);
                    let code = adc.sample_channel(0).await.map_err(GpioError::Adc)?;
                    *value = scale.value(code.into());
                }
            }
        }
    }
    gpio.board.state.pacer.pass(train.length);
    Ok(true)
}

/// A train at full speed, with a delay in both halves or in neither, and nothing else in the
/// registers.
#[inline(never)]
#[bisync]
async fn sample<const DELAYS: bool, P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    Gpio { board, adc }: &mut Gpio<P, A, D, C>,
    (high_ns, low_ns): (u32, u32),
    watch: Watch,
    window: &mut [u16],
) -> Outcome<(), P, A> {
    for code in window {
        edge(board, true, watch).map_err(GpioError::Pin)?;
        if DELAYS {
            board.delay.delay_ns(high_ns);
        }
        edge(board, false, watch).map_err(GpioError::Pin)?;
        if DELAYS {
            board.delay.delay_ns(low_ns);
        }
        *code = adc.sample_channel(0).await.map_err(GpioError::Adc)?;
    }
    Ok(())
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
