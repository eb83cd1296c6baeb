//! `linescan instrument setup`.

use std::time::Duration;

use anyhow::{Context, Result};
use linescan_instrument::Part;

use crate::input::text::quoted;
use crate::port::{Link, with_strobe};
use crate::quantity::{parse_time, seconds};
use crate::sensor::{Acquisition, Options, folded};

/// What is left out stays as it is. Another sensor begins with its defaults.
#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("sensor", |arg| arg.required(false)))]
#[command(mut_arg("strobe_polarity", |arg| arg.conflicts_with("invert")))]
pub(super) struct Setup {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    acquisition: Acquisition,
    /// The GPIO of each pin, or `none`, such as CLK=2,SI=3,SO=4,TRIGGER=11
    #[arg(long, value_name = "PIN=GPIO", value_delimiter = ',', value_parser = parse_wire)]
    #[arg(help_heading = "Wiring")]
    pins: Vec<String>,
    /// All pins behind an inverter, VIDEO for an inverting amplifier, STROBE for a lamp that is on
    /// while the pin is low; or `none`
    #[arg(long, value_name = "PIN", value_delimiter = ',', value_parser = parse_pin)]
    #[arg(help_heading = "Wiring")]
    invert: Vec<String>,
    /// The converter: the microcontroller's own, or one on SPI
    #[arg(long, value_parser = ["internal", "spi"], ignore_case = true, help_heading = "Wiring")]
    adc: Option<String>,
    /// The converter's input for each channel, such as 0,1
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = "Wiring")]
    adc_inputs: Vec<u8>,
    /// The time that the board's amplifier needs
    #[arg(long, value_name = "TIME", value_parser = parse_time, help_heading = "Wiring")]
    settling: Option<Duration>,
    /// Any other setting, as its command, such as 'WIR:ADC:BITS 10'. May be repeated
    #[arg(long, value_name = "COMMAND", value_parser = parse_setting, help_heading = "Wiring")]
    set: Vec<String>,
}

impl Setup {
    /// Makes all the settings at once, and stores them if the instrument accepts them.
    pub(super) fn store(&self, link: &mut Link) -> Result<()> {
        let (mut commands, present) = (Vec::new(), link.sensor()?);
        let sensor = match self.options.name() {
            Some(name) => Part::find(name).map_or(name, |part| part.name()).into(),
            None => present.clone().context("the instrument has no sensor yet: give --sensor")?,
        };
        let is_new = present.is_none_or(|present| folded(&present) != folded(&sensor));
        if is_new {
            commands.push(format!(":TYPE {}", folded(&sensor)));
        }
        commands.extend(self.options.commands(&sensor)?);
        commands.extend(self.acquisition.commands()?);
        let inverted = match self.acquisition.is_strobe_inverted() {
            Some(is_inverted) if is_new => with_strobe("NONE", is_inverted),
            Some(is_inverted) => with_strobe(&link.ask::<String>(":WIR:INV?")?, is_inverted),
            None => self.invert.join(","),
        };
        let inputs = Vec::from_iter(self.adc_inputs.iter().map(u8::to_string));
        let channels = (!inputs.is_empty()).then(|| inputs.len().to_string());
        let wiring = [
            (":WIR:PIN", self.pins.join(",")),
            (":WIR:INV", inverted),
            (":WIR:ADC", self.adc.clone().unwrap_or_default()),
            (":WIR:ADC:CHAN", channels.unwrap_or_default()),
            (":WIR:ADC:INP", inputs.join(",")),
            (":WIR:SETT", self.settling.map(seconds).unwrap_or_default()),
        ];
        let given = wiring.iter().filter(|(_, value)| !value.is_empty());
        commands.extend(given.map(|(header, value)| format!("{header} {value}")));
        commands.extend(self.set.iter().cloned());

        let earlier: String = link.ask("*LRN?")?;
        if let Err(refusal) = link.command(&commands.join(";")) {
            // The settings before a command that is unknown have been made.
            if !link.is_broken() {
                link.command(&earlier)?;
            }
            return Err(refusal);
        }
        link.command("*SAV 0").context("the settings are made, but cannot be stored")
    }
}

fn parse_pin(name: &str) -> Result<String, &'static str> {
    let name = folded(name);
    if name.is_empty() || !name.is_ascii() { Err("expected a pin's name") } else { Ok(name) }
}

/// `CLK=2` as the instrument takes it.
fn parse_wire(wire: &str) -> Result<String, String> {
    let (name, gpio) = wire.split_once('=').ok_or("expected a pin and its GPIO, such as CLK=2")?;
    let gpio = gpio.trim().to_lowercase();
    let number = gpio.trim_start_matches("gpio").trim_start_matches("gp");
    if gpio != "none" && number.parse::<u8>().is_err() {
        return Err(format!("{} is neither a GPIO's number nor `none`", quoted(&gpio)));
    }
    Ok(format!("{},{number}", parse_pin(name)?))
}

fn parse_setting(command: &str) -> Result<String, &'static str> {
    let command = command.trim().trim_start_matches(':');
    if command.contains(['?', '*', '#']) || command.contains(char::is_control) {
        return Err("expected a setting and its value, and no query or other command");
    }
    Ok(format!(":{command}"))
}
