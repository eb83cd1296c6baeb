//! Which sections are played when, and what each line is told.

use std::convert::Infallible;
use std::time::Duration;

use linescan_core::clock::Clock;
use linescan_core::engine::{Cursor, Engine, Pass, Record, Samples, Waveform};
use linescan_core::gpio::GpioError;
use linescan_core::waveform::Op::{self, *};
use linescan_core::waveform::{CLOCK, Deadline, Operation, Section, Signals, Step, Target};
use linescan_core::{ConfigError, Error, Flags, LineSensor, Request, Sensor, SensorSettings};

use crate::board::{A, Board, Script};

/// Each section leaves one word in the diary.
fn sections() -> Script {
    let sections: [(_, &'static [Op]); 5] = [
        (Section::Reset, &[Low(CLOCK)]),
        (Section::Open, &[High(A)]),
        (Section::OpenStream, &[High(CLOCK)]),
        (Section::Read, &[Pace(0)]),
        (Section::Next, &[Pace(1)]),
    ];
    Script::new(sections.map(|(section, pattern)| (section, Step::new(pattern, &[]))))
}

/// Two rounds, each of which waits 200 µs and reads the input. It gives how many it has had.
struct Rounds<const RESTS: bool>(u8);

impl<const RESTS: bool> Operation<Script> for Rounds<RESTS> {
    type Output = u8;
    type Round = ();

    const LEAVES_AT_REST: bool = RESTS;
    const PROVEN: bool = RESTS;

    fn begin(&mut self, _: &Script) -> Result<(), ConfigError> {
        self.0 = 0;
        Ok(())
    }

    fn round(&self) {}

    fn signals(_: &Script) -> Signals {
        Signals::new(1)
    }

    fn step<'a>((): &'a (), _: &'a Script, at: &mut u32) -> Option<Step<'a>> {
        let open = Step::new(&[Low(A)], &[]).marking(linescan_core::waveform::Marks::Open);
        *at += 1;
        [open, Step::pause(Deadline::Exposure(200_000)), Step::new(&[ExpectLow], &[])]
            .get(*at as usize - 1)
            .copied()
    }

    fn finish(&mut self, _: &Script, _: &Record) -> Option<u8> {
        self.0 += 1;
        (self.0 == 2).then_some(self.0)
    }
}

#[test]
fn a_reset_comes_only_where_the_chip_is_not_known_to_rest() {
    let (board, line) = (Board::default(), &mut [0; 4]);
    let mut sensor = board.sensor(sections());
    let exposure = Duration::from_micros;
    let mut numbers = vec![LineSensor::capture(&mut sensor, line), sensor.capture(line)];
    numbers.extend([
        LineSensor::next_line(&mut sensor, line),
        sensor.next_line(line),
        sensor.capture(line),
    ]);
    assert_eq!(board.diary(), "c A s0 A s0 C s1 s1 c A s0");
    assert!(numbers.into_iter().map(|info| info.unwrap().sequence()).eq(0..5));

    for (microseconds, diary) in [(2_000, "C s1"), (900, "s1"), (901, "c C s1")] {
        SensorSettings::set_exposure(&mut sensor, exposure(microseconds)).unwrap();
        sensor.next_line(line).unwrap();
        assert_eq!(
            (&*board.diary(), SensorSettings::schedule(&sensor).exposure()),
            (diary, exposure(microseconds))
        );
    }
    sensor.set_timing(Script { line_period_ns: Some(0), ..sections() });
    assert!(sensor.next_line(line).and(sensor.next_line(line)).is_ok());
    assert_eq!((&*board.diary(), SensorSettings::pixels(&sensor)), ("c A s0 A s0", 4));
}

#[test]
fn an_operation_plays_its_rounds_from_rest() {
    let board = Board::default();
    let mut sensor = board.sensor(sections());
    let rounds = "a 200000 ? a 200000 ?";
    assert_eq!((sensor.run(&mut Rounds::<true>(9)), board.diary()), (Ok(2), format!("c {rounds}")));
    board.0.borrow_mut().input = true;
    assert_eq!((sensor.run(&mut Rounds::<false>(9)), &*board.diary()), (Ok(2), rounds));
    assert_eq!(
        (sensor.run(&mut Rounds::<true>(9)), &*board.diary()),
        (Err(Error::Unproven), "c a 200000 ?")
    );
}

#[test]
fn polling_carries_on_only_with_what_was_started() {
    let (board, line) = (Board::default(), &mut [0; 4]);
    let mut sensor = board.sensor(sections()).with_clock(board.clone());
    let not_started = Err(nb::Error::Other(Error::NotStarted));
    assert_eq!(sensor.poll(line), not_started);
    sensor.start(Request::NextLine).unwrap();
    assert!(matches!(sensor.poll(&mut [0; 5]), Err(nb::Error::Other(Error::Config(_)))));
    assert!(sensor.poll(line).is_ok());
    assert_eq!((sensor.poll(line), &*board.diary()), (not_started, "c C s1"));

    let mut rounds = Rounds::<true>(9);
    let polls = [(); 4].map(|()| {
        board.advance(200_000);
        (sensor.poll_run(&mut rounds).ok(), board.diary())
    });
    let expected = [(None, "c a"), (None, "? a"), (Some(2), "?"), (None, "a")];
    assert_eq!(polls, expected.map(|(done, diary)| (done, diary.to_owned())));
    sensor.stop();
    assert_eq!((sensor.poll_run(&mut rounds).ok(), &*board.diary()), (None, "c a"));
}

/// Notes each pass and whether it resets, and says that a line was missed and that the exposure was 25 ns.
struct Lossy(Vec<(Pass, bool)>);

impl Engine for Lossy {
    type Error = Infallible;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        _: &mut Samples<'_>,
    ) -> Result<Record, Error<Infallible>> {
        self.0.push((pass, waveform.resets()));
        let mut record = Record::default();
        (record.missed, record.exposure_ns) = ((self.0.len() == 3).into(), 25);
        Ok(record)
    }
}

#[test]
fn missed_lines_count_as_lines_and_as_reads() {
    let mut sensor =
        Sensor::with_engine(Lossy(vec![]), Script { reads: Some((5, 10)), ..sections() });
    let lines = [(); 5].map(|()| {
        let info = sensor.next_line(&mut [0; 4]).unwrap();
        (info.sequence(), info.read(), info.missed(), info.flags())
    });
    let (late, none) = (Flags::OVERRUN, Flags::empty());
    assert_eq!(
        lines,
        [(0, 0, 0, late), (1, 1, 0, late), (3, 3, 1, Flags::GAP), (4, 4, 0, none), (5, 0, 0, late)]
    );
    sensor.set_exposure(Duration::from_nanos(5)).unwrap();
    sensor.next_line(&mut [0; 4]).unwrap();
    sensor.run(&mut Rounds::<true>(0)).unwrap();
    use Pass::*;
    let (passes, resets): (Vec<_>, Vec<_>) = sensor.into_engine().0.into_iter().unzip();
    assert_eq!(passes, [First, Next, Next, Next, First, Changed, Once, Once]);
    assert_eq!([0, 4, 6, 7].map(|pass| resets[pass]), [true, false, true, false]);
}

#[test]
fn a_closure_is_a_clock_and_errors_name_their_cause() {
    assert_eq!(Clock::now_ns(&mut || 42), 42);
    let errors =
        [GpioError::Pin("loose"), GpioError::Adc("stuck")].map(|it| Error::from(it).to_string());
    assert_eq!(errors, [r#"a pin failed: "loose""#, r#"the ADC failed: "stuck""#]);
}

#[test]
fn a_cursor_walks_a_list_of_steps() {
    let (mut cursor, steps) =
        (Cursor::START, [1, 2].map(|ahead| Step::new(&[], &[]).reaching(ahead)));
    assert_eq!(
        [(); 3].map(|()| cursor.next_of(&steps).map(|it| it.ahead)),
        [Some(1), Some(2), None]
    );
    assert_eq!([Cursor::START.repeats(), Cursor::REPEAT.repeats()], [false, true]);
}

#[test]
fn a_waveform_is_not_taken_to_reset_unless_it_says_so() {
    struct Silence;

    impl Waveform for Silence {
        fn signals(&self) -> Signals {
            Signals::new(0)
        }

        fn step(&self, _: &mut Cursor) -> Option<Step<'_>> {
            None
        }
    }

    assert!(!Silence.resets());
}

#[test]
fn an_engine_can_store_a_run_of_codes_at_once() {
    struct Dma;

    impl Engine for Dma {
        type Error = &'static str;

        fn play(
            &mut self,
            waveform: &impl Waveform,
            pass: Pass,
            samples: &mut Samples<'_>,
        ) -> Result<Record, Error<Self::Error>> {
            let mut cursor = pass.cursor();
            while let Some(step) = waveform.step(&mut cursor) {
                samples.aim(&step);
                let stored = [(2, 10), (2, 20), (1, 30)]
                    .map(|(count, code)| samples.store_all(count, |run| run.fill(code)).is_some());
                assert_eq!(stored, [true, false, true]);
            }
            Ok(Record::default())
        }
    }

    for (full_scale, expected) in [(None, [0, 10, 10, 30]), (Some(25), [0, 15, 15, 0])] {
        let script = Script::capture([Step::new(&[], &[]).storing(Target::Line(1))]);
        let signals = Signals::new(1).inverting(full_scale);
        let mut line = [0; 4];
        Sensor::with_engine(Dma, Script { signals, ..script }).capture(&mut line).unwrap();
        assert_eq!(line, expected);
    }
}
