//! What the ADC found at each rise of SAMPLE.
//!
//! A strobe does not say which of a sensor's outputs it converts, so it counts for each that has
//! settled.

use linescan_sim::{Model, Slot, Time};

#[derive(Default)]
pub(super) struct Samples {
    pub(super) rises: u64,
    pub(super) on_pixels: u64,
    /// On a dummy or dark cell, or a reset level.
    pub(super) on_references: u64,
    /// Before the output had settled.
    pub(super) early: u64,
    /// While no readout had anything on the output.
    pub(super) on_nothing: u64,
    /// So near an edge, or the end of the settling time, that the trace cannot tell the order.
    pub(super) unsure: u64,
    /// For each pixel, whether any line sampled it.
    ever: Vec<bool>,
    /// Whether every whole line that was read did.
    always: Vec<bool>,
    /// Whether the line under way has.
    in_this_line: Vec<bool>,
    /// What the latest sample of each output found.
    latest: Vec<Option<Slot>>,
    /// Until a line begins, the model cannot know what a trace that starts in mid-line shows.
    has_begun: bool,
    error: Time,
}

impl Samples {
    /// `error` is how far a time between two edges may be off.
    pub(super) fn new(model: &dyn Model, error: Time) -> Self {
        Self {
            ever: vec![false; model.pixels()],
            always: vec![true; model.pixels()],
            in_this_line: vec![false; model.pixels()],
            latest: vec![None; model.channels().into()],
            error,
            ..Self::default()
        }
    }

    /// Takes a sample. What the trace leaves in doubt is taken to have settled.
    pub(super) fn take(&mut self, model: &mut dyn Model, time: Time, with_clock_edge: bool) {
        self.rises += 1;
        let (mut fresh, mut repeated, mut is_moving) = (None, None, false);
        let mut is_unsure = with_clock_edge && self.error > Time::ZERO;
        for (channel, latest) in (0..).zip(&mut self.latest) {
            let Some(slot) = model.settled(time + self.error, channel) else {
                is_moving |= model.settled(Time::MAX, channel).is_some();
                continue;
            };
            if latest.replace(slot) == Some(slot) {
                repeated = Some(slot);
            } else if !matches!(fresh, Some(Slot::Pixel(_))) {
                fresh = Some(slot);
                is_unsure |= model.settled(time, channel).is_none();
            }
            if let Slot::Pixel(pixel) = slot {
                (self.ever[pixel], self.in_this_line[pixel]) = (true, true);
            }
            model.sample(time + self.error, channel);
        }
        // Where one output holds what has been read and another moves, the second was meant.
        let found = fresh.or(repeated.filter(|_| !is_moving));
        self.has_begun |= found.is_some() || is_moving;
        if self.has_begun {
            self.unsure += u64::from(is_unsure);
            *match found {
                Some(Slot::Pixel(_)) => &mut self.on_pixels,
                Some(_) => &mut self.on_references,
                None if is_moving => &mut self.early,
                None => &mut self.on_nothing,
            } += 1;
        }
    }

    pub(super) fn end_line(&mut self, is_whole: bool) {
        self.has_begun = true;
        if is_whole && self.in_this_line.contains(&true) {
            self.always.iter_mut().zip(&self.in_this_line).for_each(|(always, now)| *always &= now);
        }
        self.in_this_line.fill(false);
        self.latest.fill(None);
    }

    pub(super) fn sampled(&self) -> Pixels {
        self.pixels(|pixel| self.ever[pixel])
    }

    pub(super) fn never_sampled(&self) -> Pixels {
        self.pixels(|pixel| !self.ever[pixel])
    }

    pub(super) fn sometimes_missed(&self) -> Pixels {
        self.pixels(|pixel| self.ever[pixel] && !self.always[pixel])
    }

    fn pixels(&self, is_among: impl Fn(usize) -> bool) -> Pixels {
        Pixels((0..self.ever.len()).filter(|&pixel| is_among(pixel)).collect())
    }
}

/// Some pixels, in order. They are shown counted from 1, as in the datasheets.
pub(super) struct Pixels(Vec<usize>);

impl Pixels {
    const MOST_RUNS: usize = 6;

    /// `pixel 1`, or `pixels 1 to 9, 12`. None if there are none.
    pub(super) fn named(&self) -> Option<String> {
        let mut runs = self.0.chunk_by(|pixel, next| pixel + 1 == *next).map(|run| match run {
            [first, .., last] => format!("{} to {}", first + 1, last + 1),
            _ => (run[0] + 1).to_string(),
        });
        let shown = Vec::from_iter(runs.by_ref().take(Self::MOST_RUNS)).join(", ");
        match self.0.len() {
            0 => None,
            1 => Some(format!("pixel {shown}")),
            count if runs.next().is_some() => Some(format!("pixels {shown}, … ({count} in all)")),
            _ => Some(format!("pixels {shown}")),
        }
    }

    /// `pixel 1 is`, or `pixels 1 to 9 are`.
    pub(super) fn as_subject(&self) -> Option<String> {
        Some(format!("{} {}", self.named()?, if self.0.len() == 1 { "is" } else { "are" }))
    }
}
