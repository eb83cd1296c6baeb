//! Which channel of a trace is which pin of the sensor.

use anyhow::{Context, Result, bail, ensure};

use super::names::{self, Bit, find};
use crate::input::text::quoted;
use crate::input::trace::Header;
use crate::sensor::{Chip, Role, folded};

/// The channel that rises at each sampling instant of the ADC.
pub(super) const SAMPLE: &str = "SAMPLE";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Channel { bit: Bit, inverted: bool },
    Strap(bool),
}

/// The sensor's inputs that the trace has, and [`SAMPLE`] if it has that.
pub(super) struct Probes(pub(super) Vec<(&'static str, Source)>);

impl Probes {
    pub(super) fn new(chip: &dyn Chip, header: &Header, map: &[String]) -> Result<Self> {
        let (mut probes, mut mapped) = (Self(Vec::new()), Vec::new());
        let channels = || names::all(header);
        for entry in map.iter().filter(|entry| !entry.trim().is_empty()) {
            let (pin, name) = entry.split_once('=').with_context(|| {
                format!("--map takes PIN=CHANNEL, as in CLK=D0, not {}", quoted(entry))
            })?;
            let pin = if folded(pin) == folded(SAMPLE) { SAMPLE } else { chip.pin(pin)?.0 };
            ensure!(!mapped.contains(&pin), "--map names {pin} twice");
            mapped.push(pin);
            let name = name.trim();
            let (bare, inverted) =
                name.strip_prefix('!').map_or((name, false), |bare| (bare, true));
            let source = match (find(header, bare)?, name.to_lowercase().as_str()) {
                (Some(bit), _) => Source::Channel { bit, inverted },
                (None, "none") => continue,
                (None, "high") => Source::Strap(true),
                (None, "low") => Source::Strap(false),
                _ => bail!("the trace has no channel {}, only {}", quoted(bare), channels()),
            };
            probes.0.push((pin, source));
        }

        let mut missing = Vec::new();
        for (pin, role) in chip.pins().into_iter().chain([(SAMPLE, Role::Optional)]) {
            if role == Role::Proof || probes.has(pin) {
                continue;
            }
            // A channel that --map gives to another pin has the wrong name.
            let named = if mapped.contains(&pin) { None } else { find(header, pin)? };
            match named.filter(|&bit| !probes.reads(bit)) {
                Some(bit) => probes.0.push((pin, Source::Channel { bit, inverted: false })),
                None if role == Role::Timed => missing.push(pin),
                None => {}
            }
        }
        ensure!(
            missing.is_empty(),
            "the trace has no channel called {}: choose among {} with --map {}=CHANNEL",
            missing.join(" or "),
            channels(),
            missing.join("=CHANNEL,"),
        );
        Ok(probes)
    }

    pub(super) fn has(&self, pin: &str) -> bool {
        self.0.iter().any(|probe| probe.0 == pin)
    }

    fn reads(&self, wanted: Bit) -> bool {
        self.0.iter().any(|probe| matches!(probe.1, Source::Channel { bit, .. } if bit == wanted))
    }
}
