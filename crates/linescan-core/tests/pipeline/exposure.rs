//! Auto-exposure on a made-up sensor whose faults can be chosen.

use std::time::Duration;

use linescan_core::pipeline::{AutoExposure, Error, Verdict};
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::Equations;
use linescan_core::{ConfigError, Flags, Hertz, LineInfo, LineSensor, Schedule, SensorSettings};
use proptest::prelude::*;

const PIXELS: usize = 64;
const DARK: u16 = 200;
const TARGET: u16 = 3000;
const SATURATION: u16 = 4000;
const LEAST_NS: u64 = 10_000;
const RULE: Rule = Rule::at_least("the exposure", Unit::Nanoseconds, "the test");
const EQUATIONS: Equations = Equations::new(&RULE, LEAST_NS, 0, Hertz::mhz(1));

#[derive(Clone, Debug)]
struct Camera {
    exposure_ns: u64,
    /// The exposure that puts the brightest pixel on target.
    right_ns: f64,
    /// The width of the one line in the scene. A wide one is a flat.
    width: f64,
    centre: f64,
    hot_pixel: Option<usize>,
    /// The output falls to zero between this many times saturation and twice that.
    collapse: f64,
    full_well: f64,
    /// An offset and a fixed pattern that the controller is not told of.
    pattern: f64,
    slowest_ns: u64,
    /// What the board adds to each exposure, and whether it has a clock to report that.
    added_ns: u64,
    clock: bool,
    begun_ns: Option<u64>,
    lines: usize,
}

impl Camera {
    fn new(right_ns: f64) -> Self {
        Self {
            exposure_ns: 1_000_000,
            right_ns,
            width: 1e6,
            centre: 32.0,
            hot_pixel: None,
            collapse: f64::INFINITY,
            full_well: f64::from(SATURATION - DARK),
            pattern: 0.0,
            slowest_ns: 0,
            added_ns: 0,
            clock: true,
            begun_ns: None,
            lines: 0,
        }
    }

    /// The brightest pixel's signal over the target's.
    fn fill(&self, ns: u64) -> f64 {
        (ns.max(self.slowest_ns) + self.added_ns) as f64 / self.right_ns
    }

    fn expose(&mut self, ns: u64, line: &mut [u16]) -> LineInfo {
        let shape = |pixel: f64| 0.5_f64.powf((2.0 * (pixel - self.centre) / self.width).powi(2));
        let top = f64::from(TARGET - DARK) * self.fill(ns) / shape(self.centre.round());
        for (pixel, code) in line.iter_mut().enumerate() {
            let signal = top * shape(pixel as f64);
            let left = (2.0 - signal / self.full_well / self.collapse).clamp(0.0, 1.0);
            // The promise is for 1 % of the target, or a fifth of that in the dimmest decade.
            let pattern = if self.right_ns > 1e9 { self.pattern / 5.0 } else { self.pattern };
            let pattern = pattern * (pixel * 7 % 5) as f64 / 4.0;
            *code = DARK + (signal.min(self.full_well) * left + pattern) as u16;
        }
        if let Some(pixel) = self.hot_pixel {
            line[pixel] = SATURATION;
        }
        self.lines += 1;
        let reported_ns = if self.clock { ns.max(self.slowest_ns) + self.added_ns } else { ns };
        LineInfo::new(0, Duration::ZERO, Duration::from_nanos(reported_ns), Flags::empty())
    }

    fn controller(&self) -> AutoExposure {
        AutoExposure::new(self.schedule(), DARK..SATURATION, TARGET).unwrap()
    }

    fn settle(&mut self, auto: &mut AutoExposure) -> Verdict {
        self.lines = 0;
        auto.settle(self, &mut [0; PIXELS]).unwrap().0
    }

    /// Follows a stream until there is a verdict.
    fn follow(&mut self, auto: &mut AutoExposure) -> Verdict {
        let mut line = [0; PIXELS];
        self.lines = 0;
        loop {
            let info = self.next_line(&mut line).unwrap();
            let verdict = auto.update(&line, &info);
            self.set_exposure(auto.exposure()).unwrap();
            if verdict != Verdict::Adjusting || self.lines == 40 {
                return verdict;
            }
        }
    }

    fn is_on_target(&self) -> bool {
        let mut line = [0; PIXELS];
        Self { hot_pixel: None, ..*self }.expose(self.exposure_ns, &mut line);
        line.iter().max().unwrap().abs_diff(TARGET) <= TARGET / 20
    }
}

impl SensorSettings for Camera {
    fn pixels(&self) -> usize {
        PIXELS
    }

    fn schedule(&self) -> Schedule {
        EQUATIONS.schedule(self.exposure_ns, None)
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        EQUATIONS.check(exposure.as_nanos() as u64, None)?;
        self.exposure_ns = exposure.as_nanos() as u64;
        Ok(())
    }
}

impl LineSensor for Camera {
    type Error = ConfigError;

    fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, ConfigError> {
        Ok(self.expose(self.exposure_ns, line))
    }

    fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, ConfigError> {
        let begun_ns = self.begun_ns.replace(self.exposure_ns);
        Ok(self.expose(begun_ns.unwrap_or(self.exposure_ns), line))
    }
}

fn exposures() -> impl Strategy<Value = f64> {
    (0.0..6.0).prop_map(|decades| LEAST_NS as f64 * 10_f64.powf(decades))
}

prop_compose! {
    fn cameras()(
        right_ns in exposures(),
        start_ns in exposures(),
        width in prop_oneof![1.5..6.0, Just(1e6)],
        centre in 20.0..44.0,
        hot_pixel in prop::option::of(prop_oneof![0..12_usize, 52..PIXELS]),
        collapse in prop_oneof![1.0..20.0, Just(f64::INFINITY)],
        pattern in 0.0..28.0,
    ) -> Camera {
        let exposure_ns = start_ns as u64;
        Camera { exposure_ns, width, centre, hot_pixel, collapse, pattern, ..Camera::new(right_ns) }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(4096))]

    #[test]
    fn settles_in_six_lines_from_any_start(mut camera in cameras()) {
        prop_assert_eq!(camera.settle(&mut camera.controller()), Verdict::Settled);
        prop_assert!(camera.lines <= 6 && camera.is_on_target(), "{camera:?}");
    }

    #[test]
    fn settles_in_six_lines_after_the_light_changes(mut camera in cameras(), right_ns in exposures()) {
        let mut auto = camera.controller();
        camera.settle(&mut auto);
        camera.right_ns = right_ns;
        // One line cannot show that it lies on the collapsing slope, unless it is dark or saturated.
        let wells = camera.fill(camera.exposure_ns) * f64::from(TARGET - DARK) / camera.full_well;
        prop_assume!(!(1.0..2.0).contains(&(wells / camera.collapse)));
        prop_assume!(camera.width > 100.0 || wells < camera.collapse);
        prop_assert_eq!(camera.settle(&mut auto), Verdict::Settled);
        prop_assert!(camera.lines <= 6 && camera.is_on_target(), "{camera:?}");
    }

    #[test]
    fn a_stream_takes_one_stale_line_for_each_change(mut camera in cameras()) {
        prop_assert_eq!(camera.follow(&mut camera.controller()), Verdict::Settled);
        prop_assert!(camera.lines <= 13 && camera.is_on_target(), "{camera:?}");
    }

    #[test]
    fn a_slow_board_settles_with_or_without_a_clock(right_ns in 1.1e7..1e9, floor: bool, clock: bool) {
        let (slowest_ns, added_ns) = if floor { (10_000_000, 0) } else { (0, 10_000_000) };
        let mut camera = Camera { slowest_ns, added_ns, clock: clock || floor, ..Camera::new(right_ns) };
        prop_assert_eq!(camera.settle(&mut camera.controller()), Verdict::Settled);
        prop_assert!(camera.is_on_target(), "{camera:?}");
    }
}

#[test]
fn a_line_on_the_collapsing_slope_is_found_out() {
    for times in [3.2, 4.0, 4.5, 5.0, 5.3] {
        let mut camera = Camera { collapse: 2.0, ..Camera::new(1e7) };
        let mut auto = camera.controller();
        camera.settle(&mut auto);
        camera.right_ns /= times;
        assert_eq!(camera.settle(&mut auto), Verdict::Settled);
        assert!(camera.lines <= 6 && camera.is_on_target(), "{camera:?}");
    }
}

#[test]
fn says_when_the_target_is_out_of_reach() {
    let cases = [
        (Camera::new(5e3), Verdict::TooBright, LEAST_NS),
        (Camera { slowest_ns: 2_000_000, ..Camera::new(1e6) }, Verdict::TooBright, LEAST_NS),
        (Camera::new(2e10), Verdict::TooDark, 10_000_000_000),
        (Camera { hot_pixel: Some(9), ..Camera::new(1e20) }, Verdict::TooDark, 10_000_000_000),
    ];
    for (camera, verdict, exposure_ns) in cases {
        for drive in [Camera::settle, Camera::follow] {
            let mut camera = camera.clone();
            let mut auto = camera.controller();
            assert_eq!(drive(&mut camera, &mut auto), verdict, "{camera:?}");
            assert_eq!(camera.exposure_ns, exposure_ns);
        }
    }
}

#[test]
fn a_sensor_that_saturates_under_the_target_never_settles() {
    for (collapse, verdict) in [(2.0, Verdict::TooBright), (f64::INFINITY, Verdict::TooDark)] {
        let mut camera = Camera { full_well: 2000.0, collapse, ..Camera::new(1e6) };
        assert_eq!(camera.settle(&mut camera.controller()), verdict);
    }
}

#[test]
fn a_blinding_light_after_darkness_is_noticed() {
    let mut camera = Camera { collapse: 2.0, ..Camera::new(1e20) };
    let mut auto = camera.controller();
    assert_eq!(camera.settle(&mut auto), Verdict::TooDark);
    camera.right_ns = 1e6;
    assert!((0..16).any(|_| camera.settle(&mut auto) == Verdict::Settled));
    assert!(camera.is_on_target());
}

#[test]
fn recovers_from_a_dark_level_stated_too_high() {
    let mut camera = Camera::new(1e6);
    let mut auto = AutoExposure::new(camera.schedule(), DARK + 40..SATURATION, TARGET).unwrap();
    assert_eq!(camera.settle(&mut auto), Verdict::Settled);
    assert!(camera.is_on_target());
}

#[test]
fn the_longest_exposure_can_be_chosen() {
    let mut camera = Camera::new(6e10);
    let mut auto = camera.controller().longest(Duration::MAX);
    assert_eq!(camera.settle(&mut auto), Verdict::Settled);
    let mut auto = camera.controller().longest(Duration::from_millis(3));
    assert_eq!((camera.settle(&mut auto), camera.exposure_ns), (Verdict::TooDark, 3_000_000));
}

#[test]
fn refuses_a_target_at_either_end() {
    for target in [0, DARK + 31, 3900, u16::MAX] {
        let result = AutoExposure::new(Camera::new(1.0).schedule(), DARK..SATURATION, target);
        assert!(matches!(result, Err(Error::Setting(_))), "{target}");
    }
}

#[test]
fn a_wrong_buffer_leaves_the_exposure_alone() {
    let mut camera = Camera::new(1e6);
    let before = camera.exposure_ns;
    let error = camera.controller().settle(&mut camera, &mut [0; PIXELS + 1]).unwrap_err();
    assert_eq!((error.limit(), camera.exposure_ns), (PIXELS as u64, before));
}
