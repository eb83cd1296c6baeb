//! The Hamamatsu S10121 to S10124, S15908 and S15909.

use anyhow::Result;
use hamamatsu_s1012x::{Config, NoPin, Part, Pins, Timing};
use linescan_core::{ConfigError, Hertz, Schedule};
use linescan_sim::Model;
use linescan_sim::s1012x::{self as sim, FrontEnd, S1012x};

use crate::board::{Board, Driver};
use crate::sensor::chip::{Chip, Clocking, Family, Role, Settings, folded};

#[derive(Clone, Default, clap::Args)]
pub(super) struct HamamatsuFamily;

impl Family for HamamatsuFamily {
    fn name(&self) -> &'static str {
        "S1012x"
    }

    fn parts(&self) -> Vec<String> {
        Part::ALL.iter().map(short_name).collect()
    }

    fn chip(&self, name: &str) -> Result<Option<Box<dyn Chip>>> {
        Ok(part(name).map(|part| Box::new(part) as Box<dyn Chip>))
    }
}

/// The part with this folded name: its order code, with or without the `Q` and the `-01`.
fn part(name: &str) -> Option<Part> {
    let is_called = |part: &Part| {
        let short = folded(&short_name(part));
        [folded(part.order_code()), format!("{short}q"), short].iter().any(|it| it == name)
    };
    Part::ALL.iter().copied().find(is_called)
}

fn short_name(part: &Part) -> String {
    part.order_code().to_lowercase().chars().take_while(|&c| c != 'q').collect()
}

fn timing(part: Part, settings: &Settings) -> Result<Timing, ConfigError> {
    let config = Config::new(part).clock(settings.clock).exposure(settings.exposure);
    let config = settings.flushes.map_or(config, |count| config.flushes(count));
    settings.settling.map_or(config, |time| config.settling(time)).check()
}

impl Chip for Part {
    fn name(&self) -> &'static str {
        self.order_code()
    }

    fn pixels(&self) -> usize {
        Part::pixels(*self)
    }

    fn pins(&self) -> Vec<(&'static str, Role)> {
        let timed = ["CLK", "ST", "INT"].map(|name| (name, Role::Timed));
        let integrator = ["RESET", "CLAMP"].map(|name| (name, Role::Optional));
        [&timed[..], &integrator, &[("EOS", Role::Proof)]].concat()
    }

    fn clocking(&self) -> Clocking {
        Clocking::AtFall
    }

    fn channels(&self) -> &'static [u8] {
        &[1]
    }

    fn usual_clock(&self) -> Hertz {
        self.max_clock()
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, ConfigError> {
        settings.schedule(timing(*self, settings)?)
    }

    fn driver(&self, settings: &Settings, mut board: Board) -> Result<Driver, ConfigError> {
        let timing = timing(*self, settings)?;
        let names = ["CLK", "ST", "INT", "RESET", "CLAMP"];
        let [clk, st, int, reset, clamp] = names.map(|name| board.output(name));
        match board.proof.take() {
            Some(eos) => {
                board.drive(Pins { clk, st, int, reset, clamp, eos }, timing, settings.sync())
            }
            None => board.drive(
                Pins { clk, st, int, reset, clamp, eos: NoPin },
                timing,
                settings.sync(),
            ),
        }
    }

    fn model(&self) -> Box<dyn Model> {
        self.judge(&[])
    }

    fn judge(&self, pins: &[&str]) -> Box<dyn Model> {
        let mut models = sim::Part::ALL.iter().map(|&part| S1012x::new(part));
        let model = models.find(|model| model.name() == self.order_code());
        let front_end = match ["RESET", "CLAMP"].map(|pin| pins.contains(&pin)) {
            [true, true] => FrontEnd::ResetAndClamp,
            [true, false] => FrontEnd::Reset,
            [false, _] => FrontEnd::SelfTimed,
        };
        Box::new(model.expect("the simulator has every part").front_end(front_end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_has_a_name_and_a_model() {
        for (name, &expected) in HamamatsuFamily.parts().into_iter().zip(Part::ALL) {
            assert_eq!(part(&folded(&name)), Some(expected));
            assert_eq!(expected.model().pixels(), expected.pixels());
        }
    }
}
