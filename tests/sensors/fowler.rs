//! Fowler sampling on the CMOS 1421.

use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use cmos1421::{
    AsyncLineSensor, Config, Flags, FowlerSampler, Gain, Hertz, LineSensor, SensorSettings, Signal,
    Timing,
};
use linescan_core::Sensor;
use linescan_core::pipeline::{Fowler, Noise};
use linescan_sim::cmos1421::{Cmos1421, FrontEnd};
use linescan_sim::{Bench, Model, Scene};

use crate::cmos1421::{Board, clocked, ideal, outputs, wire};
use crate::{connect, deviation, mean};

const EXPOSURE: Duration = Duration::from_millis(10);
const SATURATION: u16 = 50_000;

pub(crate) fn fowler(pairs: u16) -> Config<'static> {
    Config::fowler(pairs).clock(Hertz::mhz(20)).exposure(EXPOSURE)
}

fn sums() -> Vec<Signal> {
    vec![Signal::ZERO; 2048]
}

fn sampling<'a, 't, E>(
    sensor: &'a mut Sensor<Timing<'t>, E>,
) -> FowlerSampler<&'a mut Sensor<Timing<'t>, E>, Vec<Signal>> {
    let timing = *sensor.timing();
    FowlerSampler::new(sensor, &timing, sums(), SATURATION)
}

pub(crate) fn lit() -> Cmos1421 {
    ideal().with_scene(Scene::from_fn(|at| (at.pixel * 37 % 101) as f64 / 512.0).per(EXPOSURE))
}

/// Holds a result against the light of its exposure. The model's response bends by up to 1 %.
pub(crate) fn assert_right(bench: &Board, line: &[u16], exposure: Duration) {
    let (lit, dark) = (bench.expected_line(exposure), bench.expected_line(Duration::ZERO));
    for (pixel, &code) in line.iter().enumerate() {
        let expected = f64::from(lit[pixel] - dark[pixel]);
        let error = f64::from(code) - 1024.0 - expected;
        assert!(error.abs() <= 2.0 + expected / 100.0, "pixel {pixel}: {code}, not {expected}");
    }
}

#[test]
fn the_reads_lie_at_the_two_ends_of_the_exposure() {
    for (pairs, ports) in [(1, 1), (4, 1), (16, 2), (97, 1)] {
        let config = if ports == 2 { fowler(pairs).dual_port() } else { fowler(pairs) };
        let (bench, mut sensor) = wire(lit(), config);
        let mut sampler = sampling(&mut sensor);
        let (mut line, mut starts) = ([0; 2048], Vec::new());
        for sequence in 0..3 {
            bench.take_edges();
            let info = sampler.next_line(&mut line).unwrap();
            assert_eq!((info.sequence(), info.read(), info.flags()), (sequence, 0, Flags::empty()));
            assert!(info.exposure().abs_diff(EXPOSURE) <= Duration::from_nanos(50), "{info:?}");
            assert_right(&bench, &line, EXPOSURE);
            starts.push(info.timestamp());
        }
        let period = sampler.schedule().line_period();
        assert!((starts[2] - starts[1]).abs_diff(period) < period / 1000, "{starts:?} {period:?}");

        let [tx, tdi] = clocked(&bench, ["TX", "TDI"]);
        let reads: Vec<_> = tdi.match_indices('1').map(|(clock, _)| clock).collect();
        assert_eq!((tx.find('1'), tx.rfind('1')), (Some(0), Some(0)));
        assert_eq!((reads.len(), reads[0]), (2 * usize::from(pairs), 200 * ports + 1));
        let (first, last) = reads.split_at(pairs.into());
        for group in [first, last] {
            assert!(group.windows(2).all(|pair| (2053..2110).contains(&(pair[1] - pair[0]))));
        }
        assert_eq!(bench.take_violations(), []);
    }
}

#[test]
fn a_slow_board_keeps_the_exposure_until_the_first_group_outlasts_it() {
    // With 1 µs for a conversion, a read takes 2.15 ms.
    for (pairs, had_us, flags) in [(4, 10_000, Flags::empty()), (8, 17_206, Flags::OVERRUN)] {
        let (bench, mut sensor) = wire(lit(), fowler(pairs));
        bench.set_adc_cost(Duration::from_micros(1));
        let mut line = [0; 2048];
        let info = sampling(&mut sensor).capture(&mut line).unwrap();
        assert!(info.exposure().as_micros().abs_diff(had_us) < 10, "{info:?}");
        assert_eq!(info.flags(), flags);
        assert_right(&bench, &line, info.exposure());
        assert_eq!(bench.take_violations(), []);
    }
}

#[test]
fn a_stream_hands_out_the_reads_with_their_times() {
    let (bench, mut sensor) = wire(lit(), fowler(2));
    let interval = sensor.timing().fowler_plan().unwrap().interval;
    let times = [Duration::ZERO, interval, EXPOSURE, EXPOSURE + interval, Duration::ZERO];
    for (number, time) in (0..4).cycle().zip(times) {
        let info = sensor.next_line(&mut [0; 2048]).unwrap();
        assert_eq!((info.read(), info.flags()), (number, Flags::empty()));
        assert!(info.exposure().abs_diff(time) < Duration::from_nanos(110), "{info:?}");
    }
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn a_pixel_that_saturates_in_any_read_is_marked() {
    let scene = Scene::from_fn(|at| if at.pixel == 9 { 1.0 } else { 0.1 }).per(EXPOSURE);
    let (_, mut sensor) = wire(ideal().with_scene(scene), fowler(4));
    let (mut sampler, mut line) = (sampling(&mut sensor), [0; 2048]);
    sampler.capture(&mut line).unwrap();
    assert_eq!((line[9], sampler.signals()[9]), (u16::MAX, Signal::SATURATED));
    assert_eq!(f32::from(line[8] - 1024), (sampler.signals()[8].to_f32().unwrap() + 0.001).round());
}

#[test]
fn other_configs_pass_through_and_wrong_buffers_move_no_pin() {
    let (bench, mut sensor) = wire(lit(), fowler(2));
    let timing = *sensor.timing();
    let short =
        FowlerSampler::new(&mut sensor, &timing, [Signal::ZERO; 9], 1).capture(&mut [0; 2048]);
    assert!(short.unwrap_err().to_string().contains("sums"));
    let mut sampler = sampling(&mut sensor);
    assert!(sampler.capture(&mut [0; 9]).unwrap_err().to_string().contains("line buffer"));
    assert_eq!(bench.take_edges(), []);

    sensor.set_timing(Config::mrdi(1).checked());
    let mut line = [0; 2048];
    let stale = FowlerSampler::new(&mut sensor, &timing, sums(), SATURATION).capture(&mut line);
    assert!(stale.unwrap_err().to_string().contains("the timing that the sensor has"));
    let info = sampling(&mut sensor).capture(&mut line).unwrap();
    assert_eq!(line[..], bench.expected_line(info.exposure()));
}

#[test]
fn a_dropped_future_is_followed_by_a_right_line() {
    let bench = Bench::new(lit());
    let mut sensor = connect(&bench, outputs(&bench), fowler(2).checked());
    let (mut sampler, mut line) = (sampling(&mut sensor), [0; 2048]);
    // Each read gives way once, and then awaits its 2048 conversions.
    for polls in [1, 2, 500, 2049, 2050, 2051, 4099, 6148, 8000] {
        {
            let mut future = pin!(sampler.capture_async(&mut line));
            let context = &mut Context::from_waker(Waker::noop());
            let is_done = |_| matches!(future.as_mut().poll(context), Poll::Ready(_));
            (0..polls).any(is_done);
        }
        let info = pollster::block_on(sampler.next_line_async(&mut line)).unwrap();
        assert_eq!(info.flags(), Flags::empty());
        assert_right(&bench, &line, EXPOSURE);
    }
    // So is an exposure that was left half read.
    sensor.next_line(&mut line).unwrap();
    sampling(&mut sensor).next_line(&mut line).unwrap();
    assert_right(&bench, &line, EXPOSURE);
    assert_eq!(bench.take_violations(), []);
}

/// The mean and the noise of a line of flat light, in electrons.
fn electrons(line: &[Signal]) -> (f64, f64) {
    let per_code = cmos1421::electrons(cmos1421::adc::Scale::new(16, 2.0).volts(1), Gain::High);
    let electrons = line.iter().map(|signal| signal.to_f32().unwrap() * per_code);
    (mean(electrons.clone()), deviation(electrons))
}

#[test]
fn the_gain_in_signal_to_noise_is_the_one_that_noise_predicts() {
    // In 10 ms a pixel gathers 2 electrons, a third of them dark current.
    let chip = || {
        let scene = Scene::flat(1.4 / 5200.0).per(EXPOSURE);
        let mut chip = Cmos1421::new(FrontEnd::Differential).with_scene(scene);
        let physics = chip.array_mut().physics_mut();
        (physics.dark_current, physics.dsnu) = (physics.dark_current / 200.0, 0.0);
        chip
    };
    let mut line = [0; 2048];
    let [cds, grouped] = [1, 16].map(|pairs| {
        let (_, mut sensor) = wire(chip(), fowler(pairs));
        let plan = sensor.timing().fowler_plan().unwrap();
        let mut sampler = sampling(&mut sensor);
        sampler.capture(&mut line).unwrap();
        let (signal, noise) = electrons(sampler.signals());
        let model = Noise::new(2.83, 2.0 / EXPOSURE.as_secs_f32(), plan.interval).unwrap();
        let predicted = f64::from(model.fowler_variance(plan.pairs, plan.slots).unwrap().sqrt());
        println!("Fowler-{pairs}: {signal:.2} e-, {noise:.2} e- rms; {predicted:.2} predicted");
        assert!((noise / predicted - 1.0).abs() < 0.05 && (signal - 2.0).abs() < 0.3);
        2.0 / noise
    });

    let (_, mut sensor) = wire(chip(), Config::mrdi(32).clock(Hertz::mhz(20)).exposure(EXPOSURE));
    let mut result = sums();
    let mut even = Fowler::new(&mut result, 16, 32, SATURATION).unwrap();
    for _ in 0..32 {
        sensor.next_line(&mut line).unwrap();
        even.push(&line).unwrap();
    }
    let (signal, noise) = electrons(even.finish().unwrap());
    println!("Fowler-16 on evenly spaced reads: {signal:.2} e-, {noise:.2} e- rms");
    assert!((signal - 1.0).abs() < 0.1);
    assert!(grouped > 2.3 * cds && grouped > 1.4 / noise, "{grouped} {cds} {noise}");
}
