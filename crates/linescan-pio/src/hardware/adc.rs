//! The on-chip ADC.

use rp_pac::ADC;
use rp_pac::adc::regs::{Cs, Fcs};

use super::dma::address;
use crate::board::OnChipAdc;

/// Three neighbouring registers, as the DMA copied them at the end of a line.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Status {
    control: u32,
    result: u32,
    fifo: u32,
}

impl Status {
    pub(super) fn address() -> u32 {
        address(ADC.cs())
    }

    pub(super) fn idle() -> Self {
        let mut control = Cs::default();
        control.set_ready(true);
        Self { control: control.0, result: 0, fifo: 0 }
    }

    /// Whether a conversion of the line failed.
    pub(super) fn has_failure(self) -> bool {
        Cs(self.control).err_sticky()
    }

    /// Whether there was a conversion beyond those of the line.
    pub(super) fn has_surplus(self) -> bool {
        !Cs(self.control).ready() || Fcs(self.fifo).level() > 0 || Fcs(self.fifo).over()
    }
}

pub(super) fn control_address() -> u32 {
    address(ADC.cs())
}

pub(super) fn fifo_address() -> u32 {
    address(ADC.fifo())
}

/// Lets a conversion that is under way be the last, and turns the FIFO off.
pub(super) fn stop(adc: OnChipAdc) {
    ADC.cs().write(|control| {
        control.set_en(true);
        control.set_ts_en(adc.senses_temperature);
        control.set_err_sticky(true);
    });
    ADC.fcs().write_value(Fcs::default());
}

/// Readies an ADC that was [stopped](stop): its FIFO is empty, and asks the DMA for each code.
pub(super) fn arm() {
    while !ADC.cs().read().ready() {}
    while !ADC.fcs().read().empty() {
        ADC.fifo().read();
    }
    ADC.div().write_value(Default::default());
    ADC.fcs().write(|fifo| {
        fifo.set_en(true);
        fifo.set_dreq_en(true);
        fifo.set_thresh(1);
        // Writing them clears them.
        fifo.set_over(true);
        fifo.set_under(true);
    });
}
