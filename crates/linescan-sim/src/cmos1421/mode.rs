//! The chip's modes, and the board's front end.

/// An acquisition mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Read after integration.
    Rai,
    /// Buffered read after integration.
    Brai,
    /// Read on integration.
    Roi,
    /// Multiple reads during integration.
    Mrdi,
}

impl Mode {
    /// Table 3.
    pub(super) fn select(pd: bool, tx: bool) -> Self {
        match (pd, tx) {
            (false, false) => Self::Rai,
            (false, true) => Self::Roi,
            (true, false) => Self::Mrdi,
            (true, true) => Self::Brai,
        }
    }

    pub(super) fn is_differential(self) -> bool {
        matches!(self, Self::Rai | Self::Brai)
    }
}

/// Which analog ports carry the pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ports {
    /// All pixels on the even port.
    Single,
    /// Even and odd pixels on their own ports.
    Dual,
}

/// A pixel's gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gain {
    /// 270 µV an electron: a 0 in the gain register.
    High,
    /// A tenth of that, with ten times the well: a 1 in the gain register.
    Low,
}

/// How the board converts the two sides of a port in RAI and BRAI.
///
/// In ROI and MRDI the sides are shorted, and the ports are channels 0 and 1 on any board.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FrontEnd {
    /// Channel 0 is the even port and 1 the odd. Each reads P − N on top of a pedestal, which is
    /// the [dark level](crate::Physics::dark_level).
    Differential,
    /// Channels 0 to 3 are AEP, AEN, AOP and AON.
    Apart,
}

/// What TDI and TDO are connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interface {
    Jtag,
    Pixels(Ports),
    Gains,
}

impl Interface {
    /// Table 4.
    pub(super) fn select(imode0: bool, imode1: bool) -> Self {
        match (imode0, imode1) {
            (false, false) => Self::Jtag,
            (true, false) => Self::Pixels(Ports::Single),
            (false, true) => Self::Pixels(Ports::Dual),
            (true, true) => Self::Gains,
        }
    }
}
