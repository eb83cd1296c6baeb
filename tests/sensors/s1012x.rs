use std::time::Duration;

use hamamatsu_s1012x::{Config, Flags, NoPin, Part, Pins, Timing, VariableIntegration, plan};
use linescan_core::pipeline::Signal;
use linescan_sim::s1012x::{self as model, FrontEnd, S1012x};
use linescan_sim::{Bench, Model, Pin, Scene};

use crate::{Simulated, connect, deviation, mean};

const PIXELS: usize = 128;
const CYCLE: Duration = Duration::from_millis(10);
const CONFIG: Config = Config::new(Part::S10121_128).exposure(CYCLE);

type Driver = Simulated<Timing, Pins<Pin, Pin, Pin>>;

pub(crate) fn chip(scene: Scene) -> S1012x {
    S1012x::new(model::Part::S10121_128).with_scene(scene.per(CYCLE))
}

pub(crate) fn wire(chip: S1012x) -> (Bench<S1012x>, Driver) {
    let bench = Bench::new(chip);
    let pins = Pins::new(bench.pin("CLK"), bench.pin("ST"), bench.pin("INT"));
    let sensor = connect(&bench, pins, CONFIG.checked());
    (bench, sensor)
}

/// The example of Figure 8, on each engine.
#[test]
fn pixels_1_to_4_integrate_for_one_to_four_cycles() {
    let mut multiples = [1; PIXELS];
    multiples[..4].copy_from_slice(&[1, 2, 3, 4]);
    for engine in ["blocking", "polled", "async"] {
        let (bench, mut sensor) = wire(chip(Scene::flat(0.2)).ideal());
        let (mut line, mut sums) = ([0; PIXELS], [0; PIXELS]);
        let mut frame = VariableIntegration::new(12, &multiples, &mut line, &mut sums);
        let tick = |_: &_| bench.advance(Duration::from_micros(40));
        let flags = match engine {
            "blocking" => sensor.run(&mut frame),
            "polled" => nb::block!(sensor.poll_run(&mut frame).inspect_err(tick)),
            _ => pollster::block_on(sensor.run_async(&mut frame)),
        };
        assert_eq!((flags, bench.take_violations()), (Ok(Flags::empty()), vec![]));

        let scans = bench.take_scans();
        let zero = bench.expected_code(0, Duration::ZERO);
        let one_cycle = f32::from(bench.expected_code(0, CYCLE) - zero);
        for (index, (pixel, multiple)) in frame.pixels().zip(1..=4).enumerate() {
            let seen: Vec<_> =
                scans[1..].iter().filter_map(|scan| scan.pixel_exposure(index)).collect();
            assert_eq!(seen, vec![CYCLE * multiple; 12 / multiple as usize]);
            assert_eq!((pixel.exposure(), pixel.reads().into()), (CYCLE * 12, seen.len()));
            assert!((pixel.signal(zero).to_f32().unwrap() - one_cycle).abs() < 1.5);
        }
    }
}

#[test]
fn a_slow_board_still_gives_true_exposures_on_one_scale() {
    let (bench, mut sensor) = wire(chip(Scene::flat(0.05)).ideal());
    bench.set_adc_cost(Duration::from_micros(100));
    let multiples: [u8; PIXELS] = std::array::from_fn(|pixel| pixel as u8 % 5 + 1);
    let (mut line, mut sums) = ([0; PIXELS], [0; PIXELS]);
    let mut frame = VariableIntegration::new(5, &multiples, &mut line, &mut sums);
    assert_eq!(sensor.run(&mut frame), Ok(Flags::OVERRUN));
    assert_eq!(bench.take_violations(), []);

    let (scans, zero) = (bench.take_scans(), bench.expected_code(0, Duration::ZERO));
    for (index, pixel) in frame.pixels().enumerate() {
        let seen: Duration = scans[1..].iter().filter_map(|scan| scan.pixel_exposure(index)).sum();
        assert!(pixel.exposure().abs_diff(seen) < seen / 1_000);
        let one_cycle = f32::from(bench.expected_code(index, CYCLE) - zero);
        assert!((pixel.signal(zero).to_f32().unwrap() - one_cycle).abs() < 1.5);
    }
}

#[test]
fn planned_multiples_triple_the_signal_to_noise_ratio_of_weak_lines() {
    const FRAMES: usize = 60;
    // From 80 % of a well in one scan, down to a thousandth of that.
    let spectrum = Scene::from_fn(|at| 0.8 * 1e-3_f64.powf(at.pixel as f64 / 127.0));
    let (bench, mut sensor) = wire(chip(spectrum));
    let zero = bench.expected_code(0, Duration::ZERO);
    let saturation = bench.expected_code(0, CYCLE * 10) - 200;
    let (mut line, mut sums, mut multiples) = ([0; PIXELS], [0; PIXELS], [0; PIXELS]);
    sensor.capture(&mut line).unwrap();
    plan(&line, zero..saturation / 10 * 9, 16, &mut multiples).unwrap();
    assert_eq!((multiples[0], multiples[PIXELS - 1]), (1, 16));

    let [averaged, planned] = [[1; PIXELS], multiples].map(|multiples| {
        let frame = VariableIntegration::new(16, &multiples, &mut line, &mut sums);
        let mut frame = frame.saturation(saturation);
        [(); FRAMES].map(|()| {
            sensor.run(&mut frame).unwrap();
            let signals = frame.pixels().map(|pixel| Signal::to_f32(pixel.signal(zero)));
            signals.collect::<Option<Vec<f32>>>().expect("no pixel saturates")
        })
    });
    let ratio = |frames: &[Vec<f32>; FRAMES], pixel: usize| {
        let values = frames.iter().map(|frame| frame[pixel]);
        mean(values.clone()) / deviation(values)
    };
    let weakest = PIXELS - 20..PIXELS;
    let gain = mean(weakest.map(|pixel| ratio(&planned, pixel) / ratio(&averaged, pixel)));
    println!("the signal-to-noise ratio is {gain:.2} times that of averaging");
    assert!(gain >= 3.0);
}

#[test]
fn digital_cds_takes_out_the_integrators_reset_noise() {
    let noise = |config: Config| {
        let mut chip = chip(Scene::dark()).front_end(FrontEnd::Reset);
        chip.array_mut().physics_mut().non_uniformity = false;
        let bench = Bench::new(chip);
        let [clk, st, int, reset] = ["CLK", "ST", "INT", "RESET"].map(|it| bench.pin(it));
        let pins = Pins { clk, st, int, reset, clamp: NoPin, eos: NoPin };
        let mut line = [0; PIXELS];
        connect(&bench, pins, config.checked()).capture(&mut line).unwrap();
        deviation(line)
    };
    assert!(noise(CONFIG.digital_cds()) < noise(CONFIG) / 2.5);
}

#[test]
fn a_frame_may_have_255_scans() {
    let (bench, mut sensor) = wire(chip(Scene::flat(0.003)).ideal());
    let mut multiples: [u8; PIXELS] = std::array::from_fn(|pixel| 2 * pixel as u8);
    multiples[..4].copy_from_slice(&[255, 128, 33, 1]);
    let (mut line, mut sums) = ([0; PIXELS], [0; PIXELS]);
    let mut frame = VariableIntegration::new(255, &multiples, &mut line, &mut sums);
    assert_eq!((sensor.run(&mut frame), bench.take_violations()), (Ok(Flags::empty()), vec![]));

    let (scans, zero) = (bench.take_scans(), bench.expected_code(0, Duration::ZERO));
    let one_cycle = f32::from(bench.expected_code(0, CYCLE * 100) - zero) / 100.0;
    assert_eq!(frame.pixels().count(), PIXELS);
    for (index, (pixel, multiple)) in frame.pixels().zip(multiples).enumerate() {
        let seen: Vec<_> =
            scans[1..].iter().filter_map(|scan| scan.pixel_exposure(index)).collect();
        assert_eq!(seen, vec![CYCLE * multiple.into(); usize::from(255 / multiple)]);
        assert_eq!((pixel.exposure(), pixel.reads().into()), (seen.iter().sum(), seen.len()));
        let error = pixel.signal(zero).to_f32().unwrap() - one_cycle;
        assert!(error.abs() < 1.5 / f32::from(multiple) + 0.02, "{error} at {multiple}");
    }
}

pub(crate) const STREAMED: [u8; PIXELS] = {
    let mut multiples = [1; PIXELS];
    (multiples[1], multiples[2], multiples[3]) = (2, 3, 5);
    multiples
};

/// Asserts that every pixel has the light of a whole frame of five scans.
#[track_caller]
pub(crate) fn assert_whole(bench: &Bench<S1012x>, frame: &VariableIntegration<'_>) {
    let zero = bench.expected_code(0, Duration::ZERO);
    let one_cycle = f32::from(bench.expected_code(0, CYCLE) - zero);
    let reads: Vec<_> = frame.pixels().map(|pixel| pixel.reads()).collect();
    assert_eq!(reads[..5], [5, 3, 2, 1, 5]);
    assert!(frame.pixels().all(|it| (it.signal(zero).to_f32().unwrap() - one_cycle).abs() < 1.5));
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn the_frames_of_a_stream_adjoin_and_lose_no_light() {
    for engine in ["blocking", "polled", "async"] {
        let (bench, mut sensor) = wire(chip(Scene::flat(0.1)).ideal());
        let (mut line, mut sums) = ([0; PIXELS], [0; PIXELS]);
        let mut frames = VariableIntegration::new(5, &STREAMED, &mut line, &mut sums).streaming();
        let tick = |_: &_| bench.advance(Duration::from_micros(40));
        let starts = [(); 4].map(|()| {
            let flags = match engine {
                "blocking" => sensor.run(&mut frames),
                "polled" => nb::block!(sensor.poll_run(&mut frames).inspect_err(tick)),
                _ => pollster::block_on(sensor.run_async(&mut frames)),
            };
            assert_eq!(flags, Ok(Flags::empty()));
            assert_whole(&bench, &frames);
            assert!(frames.pixels().all(|pixel| pixel.exposure() == CYCLE * 5));
            bench.advance(CYCLE / 2);
            frames.timestamp()
        });
        assert!(starts.windows(2).all(|pair| pair[1] - pair[0] == CYCLE * 5));

        let scans = bench.take_scans();
        assert_eq!(scans.len(), 1 + 4 * 5);
        let seen = |pixel| scans[1..].iter().filter_map(move |scan| scan.pixel_exposure(pixel));
        assert!((0..PIXELS).all(|pixel| seen(pixel).sum::<Duration>() == CYCLE * 4 * 5));
    }
}

#[test]
fn a_stream_of_frames_says_what_came_between_them() {
    let (bench, mut sensor) = wire(chip(Scene::flat(0.1)).ideal());
    let (mut line, mut sums) = ([0; PIXELS], [0; PIXELS]);
    let mut frames = VariableIntegration::new(5, &STREAMED, &mut line, &mut sums).streaming();
    sensor.run(&mut frames).unwrap();
    for (event, flags) in [
        ("a late caller", Flags::OVERRUN),
        ("a capture", Flags::GAP),
        ("nothing", Flags::empty()),
        ("a frame that is abandoned", Flags::GAP),
        ("a reset, which keeps the charge", Flags::empty()),
    ] {
        match event {
            "a late caller" => bench.advance(CYCLE * 2),
            "a capture" => _ = sensor.capture(&mut [0; PIXELS]).unwrap(),
            "a frame that is abandoned" => {
                for _ in 0..3 {
                    assert_eq!(sensor.poll_run(&mut frames), Err(nb::Error::WouldBlock));
                    bench.advance(CYCLE);
                }
                assert_eq!(frames.pixels().count(), 0);
                sensor.stop();
            }
            "nothing" => {}
            _ => sensor.stop(),
        }
        assert_eq!(sensor.run(&mut frames), Ok(flags), "after {event}");
        assert_whole(&bench, &frames);
    }
}
