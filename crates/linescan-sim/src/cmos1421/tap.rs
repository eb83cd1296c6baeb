//! The JTAG test access port of IEEE 1149.1.

use super::Ports;

const BYPASS: u8 = 0b111;
const IR_CAPTURE: u8 = 0b001;

/// A state of the JTAG controller, by its name in IEEE 1149.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum TapState {
    TestLogicReset,
    RunTestIdle,
    SelectDrScan,
    CaptureDr,
    ShiftDr,
    Exit1Dr,
    PauseDr,
    Exit2Dr,
    UpdateDr,
    SelectIrScan,
    CaptureIr,
    ShiftIr,
    Exit1Ir,
    PauseIr,
    Exit2Ir,
    UpdateIr,
}

impl TapState {
    fn next(self, tms: bool) -> Self {
        use TapState::*;
        let (low, high) = match self {
            TestLogicReset => (RunTestIdle, TestLogicReset),
            RunTestIdle | UpdateDr | UpdateIr => (RunTestIdle, SelectDrScan),
            SelectDrScan => (CaptureDr, SelectIrScan),
            CaptureDr | ShiftDr => (ShiftDr, Exit1Dr),
            Exit1Dr => (PauseDr, UpdateDr),
            PauseDr => (PauseDr, Exit2Dr),
            Exit2Dr => (ShiftDr, UpdateDr),
            SelectIrScan => (CaptureIr, TestLogicReset),
            CaptureIr | ShiftIr => (ShiftIr, Exit1Ir),
            Exit1Ir => (PauseIr, UpdateIr),
            PauseIr => (PauseIr, Exit2Ir),
            Exit2Ir => (ShiftIr, UpdateIr),
        };
        if tms { high } else { low }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tap {
    pub(super) state: TapState,
    pub(super) instruction: u8,
    shifter: u8,
    bypass: bool,
}

impl Tap {
    pub(super) const RESET: Self =
        Self { state: TapState::TestLogicReset, instruction: BYPASS, shifter: 0, bypass: false };

    /// A rising edge of TCK.
    pub(super) fn clock(&mut self, tms: bool, tdi: bool) {
        match self.state {
            TapState::CaptureIr => self.shifter = IR_CAPTURE,
            TapState::ShiftIr => self.shifter = (self.shifter >> 1) | (u8::from(tdi) << 2),
            TapState::CaptureDr => self.bypass = false,
            TapState::ShiftDr => self.bypass = tdi,
            _ => {}
        }
        self.state = self.state.next(tms);
        match self.state {
            TapState::UpdateIr => self.instruction = self.shifter,
            TapState::TestLogicReset => self.instruction = BYPASS,
            _ => {}
        }
    }

    /// The ports of programmed mode, if the instruction is one of Table 2's.
    pub(super) fn programmed(&self) -> Option<Ports> {
        match self.instruction {
            0b001 => Some(Ports::Single),
            0b010 => Some(Ports::Dual),
            _ => None,
        }
    }

    /// Whether the pixel shift register lies between TDI and TDO.
    pub(super) fn shifts_pixels(&self) -> bool {
        self.state == TapState::ShiftDr && self.programmed().is_some()
    }

    /// The end of the TAP's own registers.
    pub(super) fn tdo(&self) -> bool {
        match self.state {
            TapState::ShiftIr => self.shifter & 1 == 1,
            TapState::ShiftDr => self.bypass,
            _ => false,
        }
    }
}
