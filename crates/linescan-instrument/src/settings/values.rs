//! All that the host can set.

use core::time::Duration;

use linescan_core::Hertz;

use super::part::Part;
use super::wiring::Wiring;

/// All that the host can set. `None` leaves a setting at its default.
///
/// It shows as the line of commands that `*LRN?` answers with, and is parsed from any line of
/// settings. So a host can fetch an instrument's settings, change some and send them back.
///
/// ```
/// use linescan_instrument::Settings;
///
/// let mut settings: Settings = "SENS:TYPE TSL1410R;CLOCK 2MHz".parse()?;
/// settings.exposure = Some(settings.schedule()?.min_exposure());
/// assert!(settings.to_string().contains(":EXP 0.000651;"));
/// # Ok::<(), linescan_instrument::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The sensor, once one is chosen.
    pub part: Option<Part>,
    /// How it is connected.
    pub wiring: Wiring,
    /// The acquisition mode of a CMOS 1421.
    pub mode: Mode,
    /// The code that the sensor gives in the dark.
    pub dark: Option<u16>,
    /// The lowest code that is saturated.
    pub saturation: Option<u16>,
    /// The pixel clock.
    pub clock: Option<Hertz>,
    /// The exposure. The default is 10 ms, or the nearest that is legal.
    pub exposure: Option<Duration>,
    /// The time from line to line in a stream.
    pub line_period: Option<Duration>,
    /// How many scans empty the sensor before an exposure.
    pub flushes: Option<u8>,
    /// How many pairs of reads make a line of a CMOS 1421 in MRDI; 0 is a plain line.
    pub fowler: u16,
    /// Whether a CMOS 1421 has its low gain.
    pub low_gain: bool,
    /// Whether a line of a CCD has all its cells, as the converter read them.
    pub raw: bool,
    /// How many lines each line is the mean of.
    pub average: u16,
    /// Whether the instrument chooses the exposure.
    pub auto_exposure: bool,
    /// Where that puts the brightest feature, in percent of the way from dark to saturated.
    pub auto_target: u8,
    /// The longest exposure that it tries.
    pub auto_limit: Duration,
    /// What starts a line.
    pub trigger: TriggerSettings,
    /// When the lamp is lit.
    pub strobe: StrobeSettings,
}

/// The acquisition modes of the CMOS 1421, as in [`cmos1421::Config`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Read After Integration.
    #[default]
    Rai,
    /// Buffered Read After Integration.
    Brai,
    /// Read On Integration.
    Roi,
    /// Multiple Read During Integration.
    Mrdi,
}

/// The `TRIGger` commands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggerSettings {
    /// What the input does.
    pub mode: TriggerMode,
    /// Whether the falling edge is the active one.
    pub falling: bool,
    /// The time that is added between an edge and its exposure.
    pub delay: Duration,
    /// How many of an encoder's edges make a line.
    pub every: u16,
    /// How long to wait for an edge. `None` waits until the host ends it.
    pub timeout: Option<Duration>,
}

/// What the trigger's input does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TriggerMode {
    /// Nothing: a line begins when it is asked for.
    Off,
    /// Each edge starts an exposure.
    Edge,
    /// The exposure lasts as long as the level.
    Gate,
    /// Every nth edge ends a line and begins the next.
    Encoder,
}

/// The `STROBe` commands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StrobeSettings {
    /// Which lines are lit.
    pub mode: StrobeMode,
    /// The time from the start of the exposure to the pulse.
    pub delay: Duration,
    /// The length of the pulse. `None` lights the whole exposure.
    pub width: Option<Duration>,
}

/// Which lines the strobe lights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StrobeMode {
    /// None.
    Off,
    /// All.
    On,
    /// Every other one.
    Alternate,
}

impl Default for Settings {
    fn default() -> Self {
        Self::defaults(None)
    }
}

impl Settings {
    /// `part` with its usual wiring, and all else at its default.
    pub fn of(part: Part) -> Self {
        Self::defaults(Some(part))
    }

    /// Whether the trigger's pin is to be wired.
    pub fn uses_trigger(&self) -> bool {
        self.trigger.mode != TriggerMode::Off
    }

    /// Whether the strobe's pin is to be wired.
    pub fn uses_strobe(&self) -> bool {
        self.strobe.mode != StrobeMode::Off
    }

    pub(crate) fn defaults(part: Option<Part>) -> Self {
        Self {
            part,
            wiring: Wiring::of(part),
            mode: Mode::default(),
            dark: None,
            saturation: None,
            clock: None,
            exposure: None,
            line_period: None,
            flushes: None,
            fowler: 0,
            low_gain: false,
            raw: false,
            average: 1,
            auto_exposure: false,
            auto_target: 75,
            auto_limit: Duration::from_secs(10),
            trigger: TriggerSettings {
                mode: TriggerMode::Off,
                falling: false,
                delay: Duration::ZERO,
                every: 1,
                timeout: None,
            },
            strobe: StrobeSettings { mode: StrobeMode::Off, delay: Duration::ZERO, width: None },
        }
    }

    /// What `*RST` leaves: the settings that describe the hardware, and all else at its default.
    pub(crate) fn reset(&self) -> Self {
        let Self { part, mode, dark, saturation, .. } = *self;
        Self { wiring: self.wiring.clone(), mode, dark, saturation, ..Self::defaults(part) }
    }
}
