//! What every chip model offers.

use std::fmt::Debug;
use std::mem;
use std::ops::Range;

use crate::{Array, Record, Rule, Scan, Scene, Time, Violation};

/// What an analog output shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slot {
    /// The signal of this pixel, counted from 0 along the whole line.
    Pixel(usize),
    /// The level to subtract from this pixel for correlated double sampling.
    Calibration(usize),
    /// A dummy, dark or white cell, by its place among all the slots of a readout.
    Reference(usize),
}

/// A chip that reacts to edges alone.
///
/// A [`Bench`](crate::Bench) feeds a model from firmware, and anything else may feed it from a
/// trace. Calls come in order of time. A new model knows neither its pins' levels nor its own
/// state, and judges only what it has seen from the beginning, so a trace may start anywhere.
pub trait Model: Debug + Send {
    /// The part's name.
    fn name(&self) -> &'static str;

    /// The datasheet names of the digital inputs. A pin's number is its place in this list.
    fn inputs(&self) -> &'static [&'static str];

    /// The datasheet names of the digital outputs, numbered likewise.
    fn outputs(&self) -> &'static [&'static str];

    /// How many analog channels there are.
    fn channels(&self) -> u8;

    /// A converter range, from 0 V, that holds everything from darkness to a full well.
    fn full_scale(&self) -> f64;

    /// Every rule that is checked, with the limits that now apply.
    fn rules(&self) -> Vec<Rule>;

    /// Says that the chip has just been powered, rather than met in the middle of its work.
    fn power_up(&mut self) {}

    /// Says that samples will not be reported, so every readout counts as sampled.
    fn assume_sampled(&mut self) {}

    /// Gives an input a level. The first level of each input is no edge, nor is a repeated one.
    fn drive(&mut self, time: Time, input: usize, high: bool);

    /// The level of a digital output.
    fn level(&self, time: Time, output: usize) -> bool;

    /// What has settled on a channel, if anything.
    fn settled(&self, time: Time, channel: u8) -> Option<Slot>;

    /// Samples a channel, in volts. An output that has not settled reads wrong; that breaks no
    /// rule, because firmware may throw a conversion away.
    fn sample(&mut self, time: Time, channel: u8) -> f64;

    /// What a pixel exposed over `exposed` reads, in volts, without noise, lag or droop.
    ///
    /// # Panics
    ///
    /// If there is no such pixel.
    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64;

    /// The photodiodes, with their physics.
    fn array(&self) -> &Array;

    /// The photodiodes, to change their physics, noise or scene.
    fn array_mut(&mut self) -> &mut Array;

    /// Where the model keeps its violations and scans.
    fn record(&mut self) -> &mut Record;

    /// How many pixels the line has.
    fn pixels(&self) -> usize {
        self.array().positions().len()
    }

    /// The number of the input with this name, in any letter case.
    fn input(&self, name: &str) -> Option<usize> {
        self.inputs().iter().position(|pin| pin.eq_ignore_ascii_case(name))
    }

    /// The number of the output with this name, in any letter case.
    fn output(&self, name: &str) -> Option<usize> {
        self.outputs().iter().position(|pin| pin.eq_ignore_ascii_case(name))
    }

    /// Removes and returns the violations so far, in the order in which they were found.
    fn take_violations(&mut self) -> Vec<Violation> {
        mem::take(&mut self.record().violations)
    }

    /// Removes and returns the scans so far, oldest first.
    fn take_scans(&mut self) -> Vec<Scan> {
        mem::take(&mut self.record().scans)
    }

    /// Lights the chip with `scene` from the beginning. It starts in the dark.
    #[must_use]
    fn with_scene(mut self, scene: Scene) -> Self
    where
        Self: Sized,
    {
        self.array_mut().set_scene(Time::ZERO, scene);
        self
    }

    /// Picks another chip of the same part, with other noise. The seed starts as 0.
    #[must_use]
    fn with_seed(mut self, seed: u64) -> Self
    where
        Self: Sized,
    {
        self.array_mut().set_seed(seed);
        self
    }

    /// Turns off noise, non-uniformity and image lag, so that a legal readout gives exactly
    /// [`expected_volts`](Self::expected_volts).
    #[must_use]
    fn ideal(mut self) -> Self
    where
        Self: Sized,
    {
        let physics = self.array_mut().physics_mut();
        (physics.noise, physics.non_uniformity, physics.image_lag) = (false, false, 0.0);
        self
    }
}

/// Passes each method on to the boxed model.
macro_rules! forward {
    ($(fn $name:ident($this:ident: $self:ty $(, $arg:ident: $type:ty)*) $(-> $out:ty)?;)*) => {$(
        fn $name($this: $self $(, $arg: $type)*) $(-> $out)? {
            (**$this).$name($($arg),*)
        }
    )*};
}

impl<M: Model + ?Sized> Model for Box<M> {
    forward! {
        fn name(self: &Self) -> &'static str;
        fn inputs(self: &Self) -> &'static [&'static str];
        fn outputs(self: &Self) -> &'static [&'static str];
        fn channels(self: &Self) -> u8;
        fn full_scale(self: &Self) -> f64;
        fn rules(self: &Self) -> Vec<Rule>;
        fn power_up(self: &mut Self);
        fn assume_sampled(self: &mut Self);
        fn drive(self: &mut Self, time: Time, input: usize, high: bool);
        fn level(self: &Self, time: Time, output: usize) -> bool;
        fn settled(self: &Self, time: Time, channel: u8) -> Option<Slot>;
        fn sample(self: &mut Self, time: Time, channel: u8) -> f64;
        fn expected_volts(self: &Self, pixel: usize, exposed: Range<Time>) -> f64;
        fn array(self: &Self) -> &Array;
        fn array_mut(self: &mut Self) -> &mut Array;
        fn record(self: &mut Self) -> &mut Record;
    }
}

/// What a sample reads when it comes before `volts` has settled: half the range away, so that no
/// scene can hide the mistake.
pub(crate) fn unsettled(volts: f64, full_scale: f64) -> f64 {
    (volts + full_scale / 2.0).rem_euclid(full_scale)
}
