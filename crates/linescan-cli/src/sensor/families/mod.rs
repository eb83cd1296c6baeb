//! The list of sensors. A family is one file: a [`Family`] with its own options, and its [`Chip`].

use anyhow::{Context, Result, bail};
use linescan_instrument::Settings;

use super::chip::{Chip, Family, folded};

mod ccd;
mod cmos;
mod hamamatsu;
mod spectrometer;
mod toshiba;
mod tsl;

crate::lists::alternatives! {
    #[derive(Clone, Default)]
    struct Families: dyn Family {
        tsl: tsl::TslFamily,
        cmos: cmos::CmosFamily,
        ccd: ccd::CcdFamily,
        toshiba: toshiba::ToshibaFamily,
        spectrometer: spectrometer::SpectrometerFamily,
        hamamatsu: hamamatsu::HamamatsuFamily,
    }
}

/// The sensor of an instrument that has these settings.
pub(crate) fn chip_of(settings: &Settings) -> Result<Box<dyn Chip>> {
    let (name, families) =
        (settings.part.context("no sensor is chosen")?.name(), Families::default());
    let set = |family: &dyn Family| family.chip_as_set(&folded(name), settings).transpose();
    families.all().into_iter().find_map(set).with_context(|| format!("the {name} has no model"))?
}

impl Families {
    pub(super) fn commands(&self) -> Vec<String> {
        self.all().into_iter().flat_map(Family::commands).collect()
    }

    /// The sensor called `name`, in any spelling. Another family's option is refused.
    pub(super) fn chip(&self, name: &str) -> Result<Box<dyn Chip>> {
        let (mut found, mut foreign) = (None, None);
        for family in self.all() {
            match family.chip(&folded(name))? {
                Some(chip) => found = Some(chip),
                None => foreign = foreign.or(family.given().map(|option| (option, family.name()))),
            }
        }
        match (found, foreign) {
            (Some(chip), None) => Ok(chip),
            (Some(chip), Some((option, family))) => {
                bail!("{option} is for the {family}; leave it out for the {}", chip.name())
            }
            (None, _) => {
                let known = Vec::from_iter(self.all().into_iter().flat_map(Family::parts));
                bail!("`{name}` is no sensor that linescan knows: {}", known.join(", "))
            }
        }
    }
}
