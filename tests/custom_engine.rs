//! An engine that linescan has never heard of, from public items alone.
//!
//! It stands for a timer with DMA: its edges fall exactly where the waits put them. They go straight
//! into a model of the chip.

use std::convert::Infallible;
use std::time::Duration;

use linescan_core::engine::{Engine, Log, Pass, Record, Samples, Waveform};
use linescan_core::waveform::{CLOCK, Cycles, Marks, Op, Protocol, Step};
use linescan_core::{Error, Flags, Sensor};
use linescan_sim::{Model, Scene, Time, ccd143a::Ccd143a, cmos1421, s1012x, tsl14xx};

struct Sequencer {
    /// Its inputs are in the order of the driver's outputs.
    chip: Box<dyn Model>,
    log: Log,
    now_ns: u64,
    rose_ns: u64,
}

impl Sequencer {
    fn cycle(&mut self, step: &Step<'_>, cycle: u32, inverted: u16, samples: &mut Samples<'_>) {
        let (prelude, mut marks) =
            if cycle == 0 { (step.prelude, step.marks) } else { (&[][..], Marks::None) };
        for (place, &op) in prelude.iter().chain(step.pattern(cycle)).enumerate() {
            let (now, time) = (Time::ns(self.now_ns), |index| u64::from(step.time(index).as_ns()));
            let high = match op {
                Op::Follow(_) | Op::ExpectBit => step.bits.get(cycle),
                _ => matches!(op, Op::High(_) | Op::ExpectHigh),
            };
            match op {
                Op::High(pin) | Op::Low(pin) | Op::Follow(pin) => {
                    if usize::from(pin) < self.chip.inputs().len() {
                        self.chip.drive(now, pin.into(), high != (inverted >> pin & 1 == 1));
                        if place >= prelude.len() {
                            self.log.mark(std::mem::replace(&mut marks, Marks::None), self.now_ns);
                        }
                        self.rose_ns =
                            if pin == CLOCK && high { self.now_ns } else { self.rose_ns };
                    }
                }
                Op::Wait(index) => self.now_ns += time(index),
                Op::Settle(index) => self.now_ns = self.now_ns.max(self.rose_ns + time(index)),
                Op::Add(channel) => samples.add((self.chip.sample(now, channel) * 1e3) as u16),
                Op::Subtract(channel) => {
                    samples.subtract((self.chip.sample(now, channel) * 1e3) as u16)
                }
                Op::Pace(_) => {}
                Op::Store => samples.store(),
                Op::StoreAhead => samples.store_ahead(),
                Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit => {
                    self.log.heard(self.chip.level(now, 0), high);
                }
                _ => panic!("{op:?} is newer than this engine"),
            }
        }
    }
}

impl Engine for Sequencer {
    type Error = Infallible;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Infallible>> {
        let signals = waveform.signals();
        signals.check((1 << self.chip.inputs().len()) - 1, self.chip.channels())?;
        self.log.begin(pass);
        let mut cursor = pass.cursor();
        while let Some(step) = waveform.step(&mut cursor) {
            samples.aim(&step);
            let (count, end_ns) = match step.cycles {
                Cycles::Count(count) => (count, 0),
                Cycles::Until(deadline) => (0, self.log.deadline(deadline, self.now_ns)),
                cycles => panic!("{cycles:?} is newer than this engine"),
            };
            if step.pattern(0).is_empty() {
                self.now_ns = self.now_ns.max(end_ns);
            }
            let mut cycle = 0;
            while cycle < count || self.now_ns < end_ns {
                self.cycle(&step, cycle, signals.inverted, samples);
                cycle += 1;
            }
        }
        Ok(self.log.record())
    }
}

/// Streams a shadow that begins at pixel 100, in millivolts.
fn check(chip: impl Model + 'static, timing: impl Protocol) {
    const EXPOSURE: Duration = Duration::from_millis(10);
    let mut chip = Box::new(chip.ideal().with_scene(Scene::shadow(0.5, 99.5, 0.1).per(EXPOSURE)));
    (0..chip.inputs().len()).for_each(|pin| chip.drive(Time::ZERO, pin, false));
    let engine = Sequencer { chip, log: Log::default(), now_ns: 0, rose_ns: 0 };
    let mut sensor = Sensor::with_engine(engine, timing);
    let mut line = vec![0; sensor.pixels()];
    for _ in 0..3 {
        let info = sensor.next_line(&mut line).unwrap();
        assert!(info.exposure().abs_diff(EXPOSURE) < Duration::from_micros(1));
        assert_eq!(info.flags(), Flags::empty());
        assert_eq!(line.iter().rposition(|&code| code > line[127] + 500), Some(99));
    }
    assert_eq!(sensor.into_engine().chip.take_violations(), []);
}

#[test]
fn a_new_engine_plays_every_driver() {
    use hamamatsu_s1012x::{Config, Part};
    check(tsl14xx::Tsl14xx::new(tsl14xx::Part::Tsl1410r), tsl1410r::Config::serial().checked());
    check(
        cmos1421::Cmos1421::new(cmos1421::FrontEnd::Differential),
        ::cmos1421::Config::rai().checked(),
    );
    check(Ccd143a::new(), ccd143a::Config::two_channels().checked());
    check(s1012x::S1012x::new(s1012x::Part::S10121_256), Config::new(Part::S10121_256).checked());
}
