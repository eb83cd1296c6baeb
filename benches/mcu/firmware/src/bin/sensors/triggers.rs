//! The scripts with a trigger or a strobe. The judge's pulses count from the first report, and come
//! on a beat that is long enough for one line.

use core::time::Duration;

use embedded_hal::delay::DelayNs;
use firmware::hal::gpio::{self, DynBankId, DynPinId, PullDown};
use firmware::hal::pac::IO_BANK0;
use firmware::hal::pio::PIOExt;
use firmware::{Block, Timer, probe};
use linescan_core::engine::{Halt, NbEngine};
use linescan_core::gpio::PinNumbers;
use linescan_core::sync::{Edge, Strobe, Synced, Trigger};
use linescan_core::waveform::Protocol;
use linescan_core::{Request, Sensor};
use linescan_pio::Via;

use crate::streams::LONGEST_LINE;
use crate::{Scenario, us};

type Function = <Block as PIOExt>::PinFunction;
type Pin = gpio::Pin<DynPinId, Function, PullDown>;

const FLASH: Strobe = Strobe::pulse(us(20), us(50));

/// Any sensor's pins, with room for a trigger and a strobe.
#[derive(Clone, Copy)]
pub struct Wires {
    outputs: [Option<u8>; 16],
    input: Option<u8>,
    trigger: u8,
    strobe: u8,
}

impl Wires {
    /// A sensor with eight inputs gives its output's GPIO up to the strobe. With the converter `spi`
    /// its output is left out too, which frees instructions.
    pub fn new(pins: impl PinNumbers<Via<Function>>, scenario: Scenario<'_>) -> Self {
        let outputs: [_; 16] = core::array::from_fn(|pin| pins.output(pin as u8));
        let is_crowded = outputs.contains(&Some(7));
        let input = pins.input().filter(|_| !is_crowded && scenario.engine != "spi");
        let (trigger, strobe) = match scenario.script {
            "far-strobe" => (6, 23),
            "shared-pin" => (8, 7),
            _ if is_crowded => (22, 8),
            _ => (6, 7),
        };
        Self { outputs, input, trigger, strobe }
    }

    pub fn trigger_and_strobe(&self) -> [Pin; 2] {
        [self.trigger, self.strobe].map(|num| {
            // SAFETY: any other handle of this pin is idle, or has the same function.
            let pin = unsafe { gpio::new_pin(DynPinId { bank: DynBankId::Bank0, num }) };
            pin.try_into_function().ok().unwrap().into_pull_type()
        })
    }

    fn is_strobe_high(&self) -> bool {
        // SAFETY: it only reads a status.
        let bank = unsafe { IO_BANK0::steal() };
        bank.gpio(self.strobe.into()).gpio_status().read().outtopad().bit()
    }
}

impl PinNumbers<Via<Function>> for Wires {
    fn output(&self, pin: u8) -> Option<u8> {
        self.outputs[usize::from(pin)]
    }

    fn input(&self) -> Option<u8> {
        self.input
    }
}

/// What the scripts do with a sensor, so that they are compiled once for all.
trait Camera {
    fn set(&mut self, trigger: Option<Trigger>, strobe: Option<Strobe>);
    fn start(&mut self, request: Request);
    /// Reports the line that was started, or prints its error.
    fn finish(&mut self);
    fn halt(&mut self);

    fn take(&mut self, request: Request, lines: u32) {
        for _ in 0..lines {
            self.start(request);
            self.finish();
        }
    }
}

impl<P: Protocol + Clone, E: NbEngine + Halt> Camera for Sensor<Synced<P>, E> {
    fn set(&mut self, trigger: Option<Trigger>, strobe: Option<Strobe>) {
        self.set_trigger(trigger).unwrap();
        self.set_strobe(strobe).unwrap();
        let schedule = self.schedule();
        let times = [schedule.exposure(), schedule.trigger_latency().unwrap_or_default()];
        probe::report("schedule", &times.map(|time| time.as_nanos() as u32), &[]);
    }

    fn start(&mut self, request: Request) {
        if let Err(error) = Sensor::start(self, request) {
            probe::print(format_args!("{error}"));
        }
    }

    fn finish(&mut self) {
        let line = &mut [0; LONGEST_LINE][..self.pixels()];
        match nb::block!(self.poll(line)) {
            Ok(info) => probe::line("first", &info, line),
            Err(error) => {
                probe::mark("stopped");
                probe::print(format_args!("{error}"));
            }
        }
    }

    fn halt(&mut self) {
        Sensor::halt(self).unwrap();
        probe::mark("stopped");
    }
}

pub fn play<P: Protocol + Clone, E: NbEngine + Halt>(
    sensor: Sensor<P, E>,
    wires: Wires,
    scenario: Scenario<'_>,
    timer: Timer,
) {
    let sensor = &mut sensor.synced();
    follow(sensor, wires, scenario, timer);
    // Dropping the engine stops a clock that should never stop.
    probe::mark("done");
}

#[inline(never)]
fn follow(camera: &mut dyn Camera, wires: Wires, scenario: Scenario<'_>, mut timer: Timer) {
    use Request::{Capture, NextLine};
    let (beat_us, began_us) = (scenario.beat_us, timer.get_counter().ticks());
    let rising = Trigger::edge(Edge::Rising);
    let alternate = Strobe::whole_exposure().alternate();
    match scenario.script {
        "edge" => {
            let timeout = us(beat_us.into()) * 5 / 2;
            camera.set(Some(rising.delay(us(30)).timeout(timeout)), Some(alternate));
            camera.take(Capture, 1);
            camera.take(NextLine, 3);
            while timer.get_counter().ticks() < began_us + u64::from(9 * beat_us) {}
            camera.take(NextLine, 2);
            camera.take(Capture, 1);
        }
        "gate" => {
            camera.set(Some(Trigger::gate(Edge::Falling)), Some(FLASH.active_low()));
            camera.take(NextLine, 3);
        }
        "encoder" => {
            let flash = Strobe::pulse(Duration::ZERO, us(50));
            camera.set(Some(Trigger::encoder(Edge::Rising, 3)), Some(flash));
            camera.take(NextLine, 4);
        }
        "lamp" => {
            camera.set(None, Some(alternate));
            camera.take(NextLine, 2);
            timer.delay_us(3 * beat_us);
            camera.take(NextLine, 1);
            while wires.is_strobe_high() {}
            while !wires.is_strobe_high() {}
            camera.halt();
            timer.delay_us(beat_us);

            // No edge comes.
            camera.set(Some(rising), Some(FLASH));
            camera.start(NextLine);
            timer.delay_us(2 * beat_us);
            camera.halt();
            camera.set(None, Some(FLASH));
            camera.take(Capture, 1);
        }
        "latency" => {
            camera.set(Some(rising), None);
            camera.take(NextLine, 24);
        }
        "one-line" => {
            camera.set(None, Some(Strobe::whole_exposure()));
            camera.take(NextLine, 1);
            timer.delay_us(2 * beat_us);
            return;
        }
        _ => {
            camera.set(Some(rising), Some(FLASH));
            return camera.start(Capture);
        }
    }
    camera.halt();
    timer.delay_us(beat_us / 4);
}
