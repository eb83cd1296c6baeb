//! Single lines: plain, averaged, exposed automatically and Fowler-sampled.

use std::time::Duration;

use linescan_sim::{Fault, Scene};

use crate::bench::{Lab, pattern};

const TSL: &str = "TYPE TSL1401CL";

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn deviation(line: &[u16]) -> f64 {
    let squares = line.chunks_exact(2).map(|pair| f64::from(pair[0].abs_diff(pair[1])).powi(2));
    (squares.sum::<f64>() / line.len() as f64).sqrt()
}

#[test]
fn read_gives_the_pixels_alone() {
    let (mut host, lab) = Lab::with(TSL);
    let answer = host.send("READ?\n").receive();
    let pixels = lab.bench().expected_line(ms(10)).into_iter().flat_map(u16::to_le_bytes);
    assert_eq!(answer, [b"#3256", &Vec::from_iter(pixels)[..], b"\n"].concat());
}

#[test]
fn a_line_has_the_settings_and_the_light_of_its_moment() {
    let (mut host, lab) = Lab::with(TSL);
    lab.bench().set_scene(Scene::flat(5.0).per(ms(1)));
    host.stream(3);
    lab.bench().set_scene(pattern());
    for exposure in [2, 15, 4] {
        lab.assert_shows(&host.pixels(&format!("SENS:EXP {exposure}ms;:READ?")), ms(exposure));
    }
}

#[test]
fn the_last_line_and_its_facts_can_be_fetched() {
    let (mut host, lab) = Lab::with(TSL);
    assert!(host.refusal("FETCH:INFO?").starts_with("-230,"));
    host.line();
    lab.bench().advance(Duration::from_secs(2));
    let (facts, line) = host.line();
    assert_eq!(host.pixels("FETCH?"), line);
    let time = facts.timestamp.as_secs_f64();
    assert!((2.0..2.1).contains(&time));
    let answer = host.ask("FETCH:INFO?");
    let fields = Vec::from_iter(answer.split(','));
    assert!((fields[1].parse::<f64>().unwrap() - time).abs() < 1e-9);
    assert_eq!([&fields[..1], &fields[2..]].concat(), ["1", "0.01", "0", "0", "0", "\"\""]);

    // The instrument first gives way in the exposure.
    let before = lab.bench().now();
    host.send("READ?\n").run_until(|_| lab.bench().now() > before);
    lab.bench().advance(ms(50));
    host.receive();
    assert!(host.ask("FETCH:INFO?").contains("OVERRUN"));
}

#[test]
fn a_failed_line_is_an_empty_block_and_the_next_is_right() {
    let (mut host, lab) = Lab::with(TSL);
    host.line();
    lab.bench().inject(300, Fault::AdcError);
    assert_eq!(host.ask("READ?"), "#10");
    assert!(host.error().starts_with("100,\"Line failed;"));
    assert_eq!(host.ask("FETCH?"), "#10");
    assert!(host.error().starts_with("-230,"));
    lab.assert_shows(&host.pixels("READ?"), ms(10));
}

#[test]
fn an_unconfirmed_scan_is_kept_for_diagnosis() {
    let (mut host, lab) = Lab::with("TYPE TSL1402R;WIR:PIN SO,9");
    lab.bench().unwire("SO");
    assert!(host.pixels("READ?").is_empty());
    assert!(host.error().starts_with("101,\"Scan not confirmed;the sensor's SO"));
    lab.assert_shows(&host.pixels("FETCH?"), ms(10));
}

#[test]
fn abort_ends_a_long_line() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;AVER 1000");
    host.send("READ?\n").run_until(|_| lab.bench().now() > ms(50).into());
    assert_eq!(host.ask("PIX?\nABORT"), "128");
    assert!(lab.bench().now() < ms(100).into());
    assert!(host.error().starts_with("-410,"));
    lab.assert_shows(&host.pixels("AVER 1;READ?"), ms(10));
}

#[test]
fn a_mean_of_sixteen_has_a_quarter_of_the_noise() {
    let mut lab = Lab::default();
    lab.is_noisy = true;
    let (mut host, lab) = lab.open("TYPE TSL1410R;WIR:ADC:BITS 16;:LEV:SAT 65000");
    lab.bench().set_adc_bits(16).set_scene(Scene::flat(0.4).per(ms(10)));
    let (one, mean) = (host.pixels("READ?"), host.pixels("AVER 16;READ?"));
    let gain = deviation(&one) / deviation(&mean);
    assert!((3.5..4.5).contains(&gain), "{gain}");
    assert!(one[600].abs_diff(mean[600]) < one[600] / 50);
}

#[test]
fn a_pixel_that_saturates_in_one_line_is_saturated_in_the_mean() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;AVER 8");
    let flash = |_, seconds: f64| if (0.03..0.035).contains(&seconds) { 5.0 } else { 0.1 };
    lab.bench().set_scene(Scene::varying(flash).per(ms(10)));
    assert_eq!(host.pixels("READ?"), [3000; 128]);
    assert!(host.pixels("READ?")[0] < 1000);
}

#[test]
fn auto_exposure_follows_the_light() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;EXP:AUTO ON;AUTO:TARGET 50");
    let dark: f64 = host.ask("LEV:DARK?").parse().unwrap();
    for brightness in [1.0, 20.0, 0.3] {
        lab.bench().set_scene(Scene::flat(0.5 * brightness).per(ms(10)));
        let (facts, line) = host.line();
        let share = (f64::from(line[64]) - dark) / (3000.0 - dark);
        assert!((0.475..0.525).contains(&share), "{share}");
        assert_eq!(host.ask("EXP:AUTO:VERD?"), "SETTLED");
        let exposure: f64 = host.ask("EXP?").parse().unwrap();
        assert!((exposure / facts.exposure.as_secs_f64() - 1.0).abs() < 0.01);
    }
    lab.bench().set_scene(Scene::flat(1e4).per(ms(10)));
    host.line();
    assert_eq!(host.ask("EXP:AUTO:VERD?"), "BRIGHT");
    lab.bench().set_scene(Scene::dark());
    host.tell("EXP:AUTO:LIMIT 50ms").line();
    assert_eq!(host.ask("EXP:AUTO:VERD?;:EXP?"), "DARK;0.05");
    assert_eq!(host.ask("EXP 1ms;EXP:AUTO?"), "0");
}

#[test]
fn auto_exposure_once_keeps_its_choice() {
    let (mut host, lab) = Lab::with("TYPE TSL1401CL;EXP 1ms");
    lab.bench().set_scene(Scene::flat(0.3).per(ms(10))).inject(300, Fault::AdcError);
    assert!(host.refusal("EXP:AUTO ONCE").starts_with("100,"));
    assert_eq!(host.ask("EXP:AUTO ONCE;AUTO?;AUTO:VERD?"), "0;SETTLED");
    let (facts, line) = host.line();
    assert!((2100..2400).contains(line.iter().max().unwrap()), "{line:?}");
    lab.bench().set_scene(Scene::dark());
    assert_eq!(host.line().0.exposure, facts.exposure);
}

#[test]
fn a_line_of_fowler_sampling_is_one_result() {
    let (mut host, lab) = Lab::with("TYPE CMOS1421;MODE MRDI;FOWLER 2;EXP 10ms;LEV:SAT 4000");
    assert_eq!(host.ask("LEV:DARK?"), "1024");
    let lines = [vec![host.line()], host.stream(2)].concat();
    for (sequence, (facts, line)) in (0..).zip(lines) {
        assert_eq!((facts.sequence, facts.flags.bits()), (sequence, 0));
        assert!(facts.exposure.abs_diff(ms(10)) < Duration::from_micros(10));
        lab.assert_shows(&line, facts.exposure);
    }
    lab.bench().set_scene(Scene::dark());
    assert_eq!(host.pixels("READ?"), [1024; 2048]);
    lab.bench().set_scene(Scene::flat(2.0).per(ms(10)));
    assert_eq!(host.pixels("LEV:SAT 2500;:READ?"), [u16::MAX; 2048]);
}

#[test]
fn fowler_sampling_lowers_the_noise() {
    let noise = |pairs: u16| {
        let mut lab = Lab::default();
        lab.is_noisy = true;
        let settings = format!("TYPE CMOS1421;MODE MRDI;FOWL {pairs};EXP 20ms;WIR:ADC:BITS 16");
        let (mut host, lab) = lab.open(&settings);
        lab.bench().set_adc_bits(16).set_scene(Scene::dark());
        deviation(&host.pixels("READ?"))
    };
    let gain = noise(1) / noise(4);
    assert!((1.7..2.3).contains(&gain), "{gain}");
}
