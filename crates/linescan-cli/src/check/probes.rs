//! Which channel of a trace is which pin of the sensor.

use anyhow::{Context, Result, bail, ensure};

use crate::input::text::{listed, quoted};
use crate::input::vcd::{Channel, Header};
use crate::sensor::{Chip, Role, folded};

/// The channel that rises at each sampling instant of the ADC.
pub(super) const SAMPLE: &str = "SAMPLE";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Channel { signal: usize, inverted: bool },
    Strap(bool),
}

/// The sensor's inputs that the trace has, and [`SAMPLE`] if it has that.
pub(super) struct Probes(pub(super) Vec<(&'static str, Source)>);

impl Probes {
    pub(super) fn new(chip: &dyn Chip, header: &Header, map: &[String]) -> Result<Self> {
        let (mut probes, mut mapped) = (Self(Vec::new()), Vec::new());
        let channels = || listed(header.channels.iter().map(|channel| channel.name.as_str()));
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
                (Some(signal), _) => Source::Channel { signal, inverted },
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
            match named.filter(|&signal| !probes.reads(signal)) {
                Some(signal) => probes.0.push((pin, Source::Channel { signal, inverted: false })),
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

    fn reads(&self, wanted: usize) -> bool {
        self.0
            .iter()
            .any(|probe| matches!(probe.1, Source::Channel { signal, .. } if signal == wanted))
    }
}

/// The signal called `name` or `scope.name`, whatever its case and punctuation unless that counts.
fn find(header: &Header, name: &str) -> Result<Option<usize>> {
    let scoped = |channel: &Channel| format!("{}.{}", channel.scope, channel.name);
    let matching = |same: &dyn Fn(&str) -> bool| -> Vec<_> {
        header.channels.iter().filter(|it| same(&it.name) || same(&scoped(it))).collect()
    };
    let mut found = matching(&|other| other == name);
    if found.is_empty() {
        found = matching(&|other| folded(other) == folded(name));
    }
    let Some(first) = found.first() else { return Ok(None) };
    ensure!(
        found.iter().all(|channel| channel.signal == first.signal),
        "several channels are called {}: choose one of {} with --map",
        quoted(name),
        listed(
            Vec::from_iter(found.iter().map(|channel| scoped(channel))).iter().map(String::as_str)
        )
    );
    ensure!(first.one_bit, "the channel {} is not a single bit", quoted(name));
    Ok(Some(first.signal))
}
