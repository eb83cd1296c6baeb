//! The bench itself: its peripherals, its settings and what it has seen.

use std::cell::{RefCell, RefMut};
use std::io::{self, Write};
use std::rc::Rc;
use std::time::Duration;

use linescan_core::Hertz;

use super::beat::Beat;
use super::rig::{Rig, STROBE, TRIGGER};
use super::trace::Trace;
use super::{Adc, Clock, Counter, Delay, Edge, Fault, Input, Pin};
use crate::{Model, Scan, Scene, Time, Violation};

/// A freshly powered chip, and the pins, delay, clock and ADC that firmware reaches it through.
///
/// Time passes only when something spends it. At first every pin is low, everything but a delay
/// is instant, and the ADC has 12 bits over the model's [full scale](Model::full_scale). Settings
/// may change at any moment. Clones, and all handles, share one board.
///
/// | Handle | Is | Its time |
/// |---|---|---|
/// | [`pin`](Self::pin) | `OutputPin` | the [pin cost](Self::set_pin_cost), then the edge |
/// | [`input`](Self::input) | `InputPin` | the pin cost, then the read |
/// | [`delay`](Self::delay) | `DelayNs`, blocking and async | the wait, [rounded up](Self::set_delay_granularity), plus an [overhead](Self::set_delay_overhead) |
/// | [`timer_delay`](Self::timer_delay) | the same | the same, but in ticks, and up to one early |
/// | [`clock`](Self::clock), [`counter`](Self::counter) | `Clock`, a timer's register | the [clock cost](Self::set_clock_cost), then the read |
/// | [`adc`](Self::adc) | `Channels`, `AsyncChannels` | the sample, then the [ADC cost](Self::set_adc_cost) |
/// | [`Adc::channel`] | `Adc`, `AsyncAdc` | the same |
/// | [`trigger`](Self::trigger) | `InputPin`, `Wait` | any wait, the pin cost, then the read |
/// | [`strobe`](Self::strobe) | `OutputPin` | the pin cost, then the edge |
///
/// An async operation is pending once before it acts, so a test can drop a future at every await.
/// Async delays and waits for the trigger that are pending together end in the order of their
/// times, so a timeout can race a trigger.
///
/// A method that takes a pin's name panics, and lists the names, if the model has no such pin.
#[derive(Debug)]
pub struct Bench<M: Model = Box<dyn Model>>(pub(super) Rc<RefCell<Rig<M>>>);

impl<M: Model> Clone for Bench<M> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Peripherals and time.
impl<M: Model + 'static> Bench<M> {
    /// Powers `model` up at time zero.
    pub fn new(model: M) -> Self {
        Self(Rc::new(RefCell::new(Rig::new(model))))
    }

    /// An `OutputPin` that drives the chip's input `name`.
    #[track_caller]
    pub fn pin(&self, name: &str) -> Pin {
        let model = self.model();
        let Some(pin) = model.input(name) else { no_pin(&*model, name) };
        Pin(self.0.clone(), pin)
    }

    /// An `InputPin` that reads the chip's output `name`.
    #[track_caller]
    pub fn input(&self, name: &str) -> Input {
        let model = self.model();
        let Some(pin) = model.output(name) else { no_pin(&*model, name) };
        Input(self.0.clone(), pin)
    }

    /// A blocking and async `DelayNs`.
    pub fn delay(&self) -> Delay {
        Delay { rig: self.0.clone(), timer: None }
    }

    /// A blocking and async `DelayNs` that rounds each wait up to whole ticks of a free-running
    /// timer, and counts them. The first tick may come at once, so it returns **up to one tick
    /// early**, as the delays of rp2040-hal, embassy-time and esp-hal do.
    ///
    /// # Panics
    ///
    /// If `rate` is zero.
    #[track_caller]
    pub fn timer_delay(&self, rate: Hertz) -> Delay {
        Delay { rig: self.0.clone(), timer: Some(Beat::new(rate)) }
    }

    /// A timer of `bits` bits that counts at `rate`, and wraps. It ticks together with a
    /// [`timer_delay`](Self::timer_delay) of that rate.
    ///
    /// # Panics
    ///
    /// If `rate` is zero, or unless `bits` is from 1 to 64.
    #[track_caller]
    pub fn counter(&self, bits: u32, rate: Hertz) -> Counter {
        Counter::new(self.0.clone(), bits, rate)
    }

    /// A monotonic clock. A loop that only polls it needs a [cost](Self::set_clock_cost) or an
    /// [`advance`](Self::advance) to get anywhere.
    pub fn clock(&self) -> Clock {
        Clock(self.0.clone())
    }

    /// A blocking and async converter on all the chip's channels.
    pub fn adc(&self) -> Adc {
        Adc(self.0.clone())
    }

    /// The virtual time.
    pub fn now(&self) -> Time {
        self.0.borrow().now
    }

    /// Lets time pass, as in a rest between lines. The pixels go on gathering light.
    pub fn advance(&self, time: Duration) {
        self.0.borrow_mut().now += time.into();
    }
}

/// The board's speed and wiring.
impl<M: Model + 'static> Bench<M> {
    fn set(&self, change: impl FnOnce(&mut Rig<M>)) -> &Self {
        change(&mut self.0.borrow_mut());
        self
    }

    /// Sets the time that passes before a pin moves or is read.
    pub fn set_pin_cost(&self, cost: Duration) -> &Self {
        self.set(|rig| rig.costs.pin = cost.into())
    }

    /// Sets the time that a conversion takes after its sampling instant.
    pub fn set_adc_cost(&self, cost: Duration) -> &Self {
        self.set(|rig| rig.costs.adc = cost.into())
    }

    /// Sets the time that every delay takes beyond what was asked.
    pub fn set_delay_overhead(&self, overhead: Duration) -> &Self {
        self.set(|rig| rig.costs.delay = overhead.into())
    }

    /// Rounds every delay up to a multiple of `step`, before the overhead.
    pub fn set_delay_granularity(&self, step: Duration) -> &Self {
        self.set(|rig| rig.costs.granularity = step.into())
    }

    /// Sets the time that passes before the clock is read.
    pub fn set_clock_cost(&self, cost: Duration) -> &Self {
        self.set(|rig| rig.costs.clock = cost.into())
    }

    /// Sets the ADC's resolution.
    ///
    /// # Panics
    ///
    /// Unless `bits` is from 1 to 16.
    pub fn set_adc_bits(&self, bits: u8) -> &Self {
        assert!((1..=16).contains(&bits), "an ADC has 1 to 16 bits, not {bits}");
        self.set(|rig| rig.converter.bits = bits)
    }

    /// Sets the voltage at the top of the ADC's range.
    ///
    /// # Panics
    ///
    /// Unless `volts` is positive.
    pub fn set_adc_reference(&self, volts: f64) -> &Self {
        assert!(volts > 0.0, "an ADC's reference is positive, not {volts} V");
        self.set(|rig| rig.converter.reference = volts)
    }

    /// Puts an inverting amplifier before the ADC, which then sees its reference less the signal.
    pub fn invert_amplifier(&self) -> &Self {
        self.set(|rig| rig.converter.inverted ^= true)
    }

    /// Puts an inverting level shifter on a pin.
    #[track_caller]
    pub fn invert_pin(&self, name: &str) -> &Self {
        let rig = &mut *self.0.borrow_mut();
        match (rig.model.input(name), rig.model.output(name)) {
            (Some(pin), _) => {
                rig.inputs[pin].inverted ^= true;
                if !rig.inputs[pin].unwired {
                    rig.set(pin, !rig.inputs[pin].high);
                }
            }
            (_, Some(pin)) => rig.outputs[pin].inverted ^= true,
            _ => no_pin(&rig.model, name),
        }
        self
    }

    /// Cuts a pin's wire. The chip's input keeps its level; the chip's output reads low.
    #[track_caller]
    pub fn unwire(&self, name: &str) -> &Self {
        let rig = &mut *self.0.borrow_mut();
        match (rig.model.input(name), rig.model.output(name)) {
            (Some(pin), _) => rig.inputs[pin].unwired = true,
            (_, Some(pin)) => rig.outputs[pin].unwired = true,
            _ => no_pin(&rig.model, name),
        }
        self
    }

    /// Straps one of the chip's inputs to a level, whatever firmware writes.
    #[track_caller]
    pub fn strap(&self, name: &str, high: bool) -> &Self {
        let Pin(_, pin) = self.pin(name);
        self.unwire(name).set(|rig| rig.set(pin, high))
    }

    /// Lets `after` more [operations](Self::operations) pass, and then has `fault` strike the
    /// first one that it can.
    pub fn inject(&self, after: u64, fault: Fault) -> &Self {
        self.set(|rig| rig.faults.push((rig.operations.saturating_add(after), fault)))
    }

    /// Withdraws the faults that have not struck yet.
    pub fn clear_faults(&self) -> &Self {
        self.set(|rig| rig.faults.clear())
    }

    /// Changes the light from now on.
    pub fn set_scene(&self, scene: Scene) -> &Self {
        self.set(|rig| rig.model.array_mut().set_scene(rig.now, scene))
    }
}

/// What happened, and what should have.
impl<M: Model + 'static> Bench<M> {
    /// The chip. Any use of the bench or a handle panics while this is held.
    pub fn model(&self) -> RefMut<'_, M> {
        RefMut::map(self.0.borrow_mut(), |rig| &mut rig.model)
    }

    /// Removes and returns the broken rules so far.
    pub fn take_violations(&self) -> Vec<Violation> {
        self.model().take_violations()
    }

    /// Removes and returns the scans so far.
    pub fn take_scans(&self) -> Vec<Scan> {
        self.model().take_scans()
    }

    /// How many pin writes, pin reads and conversions there have been: all that can fail.
    pub fn operations(&self) -> u64 {
        self.0.borrow().operations
    }

    /// The code that the ADC gives for an output voltage of the chip.
    pub fn code(&self, volts: f64) -> u16 {
        self.0.borrow().converter.code(volts)
    }

    /// The code that `pixel` gives without noise, if it is exposed for `exposure` from now.
    pub fn expected_code(&self, pixel: usize, exposure: Duration) -> u16 {
        let now = self.now();
        let volts = self.model().expected_volts(pixel, now..now + exposure.into());
        self.code(volts)
    }

    /// [`expected_code`](Self::expected_code) for every pixel.
    pub fn expected_line(&self, exposure: Duration) -> Vec<u16> {
        let pixels = self.model().pixels();
        (0..pixels).map(|pixel| self.expected_code(pixel, exposure)).collect()
    }

    /// Starts to keep every edge.
    pub fn log_edges(&self) -> &Self {
        self.set(|rig| _ = rig.edges.get_or_insert_default())
    }

    /// Removes and returns the edges kept so far.
    pub fn take_edges(&self) -> Vec<Edge> {
        self.0.borrow_mut().edges.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Streams the chip's inputs to `sink` as a Value Change Dump, together with `SAMPLE`, which
    /// rises at each sampling instant, and with `TRIGGER` and `STROBE` if the bench has them by
    /// now. The sink needs no buffer. A dump under way is finished.
    pub fn start_vcd(&self, sink: impl Write + 'static) -> io::Result<()> {
        self.finish_vcd()?;
        let rig = &mut *self.0.borrow_mut();
        let levels = rig.inputs.iter().map(|link| link.high);
        let levels = rig.model.inputs().iter().copied().zip(levels);
        let levels = levels.chain(rig.strobe.map(|high| (STROBE, high)));
        let trigger = rig.trigger.as_ref().map(|timeline| (TRIGGER, timeline));
        rig.trace = Some(Trace::new(Box::new(sink), rig.model.name(), rig.now, levels, trigger)?);
        Ok(())
    }

    /// Ends and flushes the dump, and returns the first error in writing it.
    pub fn finish_vcd(&self) -> io::Result<()> {
        let rig = &mut *self.0.borrow_mut();
        rig.trace.take().map_or(Ok(()), |trace| trace.finish(rig.now))
    }
}

#[track_caller]
fn no_pin(model: &impl Model, name: &str) -> ! {
    let (part, inputs, outputs) = (model.name(), model.inputs(), model.outputs());
    panic!("{name:?} does not fit: this {part} has the inputs {inputs:?} and outputs {outputs:?}")
}
