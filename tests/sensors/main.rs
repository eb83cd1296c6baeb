//! What only one sensor can do, through its driver and its model.

mod c12880ma;
mod ccd143a;
mod cmos1421;
mod fowler;
mod s1012x;
mod sync_limits;
mod synced;
mod tcd1304;
mod tsl1410r;

use linescan_core::Sensor;
use linescan_core::gpio::{Gpio, PinSet, PinsFor};
use linescan_sim::{Adc, Bench, Clock, Delay, Model};

type Simulated<T, P> = Sensor<T, Gpio<P, Adc, Delay, Clock>>;

/// A sensor on an instant board with a clock and a 16-bit ADC.
fn connect<T, P: PinsFor<T> + PinSet>(
    bench: &Bench<impl Model + 'static>,
    pins: P,
    timing: T,
) -> Simulated<T, P> {
    bench.set_adc_bits(16);
    Sensor::new(pins, bench.adc(), bench.delay(), timing).with_clock(bench.clock())
}

fn mean(values: impl IntoIterator<Item: Into<f64>>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), it| (sum + it.into(), n + 1.0));
    sum / count
}

fn deviation(values: impl IntoIterator<Item: Into<f64>> + Clone) -> f64 {
    let centre = mean(values.clone());
    mean(values.into_iter().map(|value| (value.into() - centre).powi(2))).sqrt()
}
