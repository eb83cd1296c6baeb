//! An output of the board that switches a lamp.

use embedded_hal::digital::{ErrorType, OutputPin};

use super::rig::{STROBE, Shared};
use super::{Bench, Edge, Error};
use crate::{Model, Scene};

/// The strobe.
impl<M: Model + 'static> Bench<M> {
    /// A pin of the board that adds `lamp` to the light while it is high. It starts low.
    ///
    /// # Panics
    ///
    /// If the bench has a strobe already.
    #[track_caller]
    pub fn strobe(&self, lamp: Scene) -> Strobe {
        self.wire_strobe(lamp, true)
    }

    /// [`strobe`](Self::strobe), but the lamp is on while the pin is low. It starts high.
    ///
    /// # Panics
    ///
    /// If the bench has a strobe already.
    #[track_caller]
    pub fn active_low_strobe(&self, lamp: Scene) -> Strobe {
        self.wire_strobe(lamp, false)
    }

    #[track_caller]
    fn wire_strobe(&self, lamp: Scene, active: bool) -> Strobe {
        let rig = &mut *self.0.borrow_mut();
        assert!(rig.strobe.is_none(), "a bench has one strobe; clone its handle");
        rig.strobe = Some(!active);
        rig.model.array_mut().set_lamp(lamp);
        Strobe { rig: self.0.clone(), active }
    }
}

/// A pin of the board that switches a lamp, from [`Bench::strobe`].
///
/// ```
/// use embedded_hal::digital::OutputPin;
/// use linescan_sim::tsl14xx::{Part, Tsl14xx};
/// use linescan_sim::{Bench, Scene};
///
/// let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r));
/// let mut strobe = bench.strobe(Scene::flat(100.0));
/// strobe.set_high()?;
/// assert!(strobe.is_lit());
/// # Ok::<(), linescan_sim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Strobe {
    rig: Shared,
    /// The level that lights the lamp.
    active: bool,
}

impl Strobe {
    /// Whether the lamp is on. Asking takes no time, and cannot fail.
    pub fn is_lit(&self) -> bool {
        self.rig.borrow().strobe == Some(self.active)
    }

    fn write(&mut self, high: bool) -> Result<(), Error> {
        let rig = &mut *self.rig.borrow_mut();
        if rig.pin_fails() {
            return Err(Error::Pin(STROBE));
        }
        if rig.strobe.replace(high) != Some(high) {
            rig.model.array_mut().switch_lamp(rig.now, high == self.active);
            if let Some(trace) = &mut rig.trace {
                trace.edge(rig.now, rig.inputs.len(), high);
            }
            if let Some(edges) = &mut rig.edges {
                edges.push(Edge { time: rig.now, pin: STROBE, high });
            }
        }
        Ok(())
    }
}

impl ErrorType for Strobe {
    type Error = Error;
}

impl OutputPin for Strobe {
    fn set_low(&mut self) -> Result<(), Error> {
        self.write(false)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        self.write(true)
    }
}
