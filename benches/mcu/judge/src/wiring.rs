//! The board on which firmware runs. `emulator/settings.ts` reads it.

use linescan_sim::Model;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Chip {
    Rp2040,
    Rp2350,
}

pub const CHIPS: [Chip; 2] = [Chip::Rp2040, Chip::Rp2350];

impl Chip {
    /// The file of a program that is built for both chips.
    pub fn elf(self, program: &str) -> String {
        format!("{program}{}", if self == Self::Rp2350 { "-rp2350" } else { "" })
    }
}

/// One point among the facts of silicon that are not known. A pair is the least and the most, and
/// each transfer or conversion draws its own from between them.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Silicon {
    #[serde(skip)]
    pub name: &'static str,
    pub dma_latency: (u32, u32),
    pub sample_delay_ns: (u32, u32),
    pub awaits_adc_clock: bool,
    pub adc_clock_factor: f64,
}

pub const QUICK: Silicon = Silicon {
    name: "quick",
    dma_latency: (4, 4),
    sample_delay_ns: (0, 0),
    awaits_adc_clock: false,
    adc_clock_factor: 1.0,
};
pub const SLOW: Silicon = Silicon {
    name: "slow",
    dma_latency: (12, 12),
    sample_delay_ns: (1000, 1000),
    awaits_adc_clock: true,
    ..QUICK
};
pub const JITTERY: Silicon =
    Silicon { name: "jittery", dma_latency: (4, 12), sample_delay_ns: (0, 1000), ..SLOW };

impl Silicon {
    /// The same point, on a chip whose ADC is known to sample 250 to 750 ns after its start.
    pub fn with_known_instant(self) -> Self {
        let (least, most) = self.sample_delay_ns;
        Self { sample_delay_ns: (250 + least / 2, 250 + most / 2), ..self }
    }
}

/// What every proof and figure of the PIO engine holds over.
pub const SWEEP: [Silicon; 3] = [QUICK, SLOW, JITTERY];

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case", rename_all_fields = "camelCase")]
pub enum Converter {
    OnChip,
    Parallel {
        count: u8,
        pipeline_delay: u8,
        period_ns: f64,
        output_delay_ns: u32,
        holds_at_edge: bool,
    },
    Spi {
        leading: u8,
        bits: u8,
        trailing: u8,
        period_ns: u32,
        clock_ns: u32,
        access_ns: u32,
    },
}

impl Converter {
    /// The one that a scenario's engine names.
    pub fn named(engine: &str) -> Self {
        let parallel = |count, pipeline_delay, mhz: f64, output_delay_ns| Self::Parallel {
            count,
            pipeline_delay,
            period_ns: 1000.0 / mhz,
            output_delay_ns,
            holds_at_edge: engine == "parallel-fast",
        };
        let spi = |[leading, bits, trailing]: [u8; 3], period_ns, clock_ns, access_ns| Self::Spi {
            leading,
            bits,
            trailing,
            period_ns,
            clock_ns,
            access_ns,
        };
        match engine {
            "parallel" => parallel(1, 7, 20.0, 25),
            "parallel-late" => parallel(1, 7, 20.0, 150),
            "parallel-fast" => parallel(1, 7, 65.0, 7),
            "pair" => parallel(2, 4, 20.0, 25),
            "spi" => spi([4, 12, 0], 1_000, 50, 40),
            "spi-slow" => spi([3, 16, 1], 10_000, 400, 120),
            _ => Self::OnChip,
        }
    }

    /// What it multiplies a tag of 10 bits by.
    pub fn gain(self) -> u16 {
        if let Self::Spi { bits, .. } = self { 1 << (bits - 10) } else { 1 }
    }
}

/// What the on-chip ADC does wrong, and at which conversion of the run, counted from 1.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Missed(usize),
    Failed(usize),
}

/// What drives a trigger input.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Pulses {
    pub gpio: usize,
    pub rests_high: bool,
    /// When its level changes, after the firmware's first report.
    pub edges_ns: Vec<u64>,
}

/// What the firmware's pins lead to.
pub struct Wiring {
    pub chip: Chip,
    pub silicon: Silicon,
    pub model: Box<dyn Model>,
    /// The GPIO of the model's first input. The others follow.
    pub first_gpio: usize,
    /// A bit for each of the model's inputs that has an inverter before it.
    pub inverted: u8,
    pub converter: Converter,
    pub fault: Option<Fault>,
    pub pulses: Option<Pulses>,
    /// The strobe's GPIO.
    pub strobe: Option<usize>,
    /// The DMA channels that the firmware may touch.
    pub channels: [u8; 5],
}

impl Wiring {
    pub fn new(model: impl Model + 'static) -> Self {
        Self {
            chip: Chip::Rp2040,
            silicon: QUICK,
            model: Box::new(model),
            first_gpio: 0,
            inverted: 0,
            converter: Converter::OnChip,
            fault: None,
            pulses: None,
            strobe: None,
            channels: [1, 3, 5, 7, 9],
        }
    }
}
