//! A bad request is an error before any pin moves.

use std::time::Duration;

use linescan_core::Error;
use linescan_core::Request::{Capture, NextLine};

use crate::board::ENGINES;
use crate::chips::{Chip, Common};
use crate::rig::Rig;

const EXPOSURE: Duration = Duration::from_millis(5);

pub(crate) fn a_wrong_buffer_moves_no_pin<C: Chip>() {
    for engine in ENGINES {
        let mut rig = Rig::<C>::typical(engine, Common::default(), EXPOSURE);
        let (pixels, operations) = (rig.sensor.pixels(), rig.bench.operations());
        for (length, request) in [(0, Capture), (pixels - 1, NextLine), (pixels + 1, Capture)] {
            let Err(Error::Config(error)) = rig.attempt(request, &mut vec![0; length]) else {
                panic!("a buffer of {length} was not refused");
            };
            assert_eq!((error.limit(), error.value()), (pixels as u64, length as u64));
            assert!(error.to_string().contains("line buffer"));
        }
        assert_eq!(rig.bench.operations(), operations);
        rig.take_right(Capture);
    }
}

pub(crate) fn an_extreme_exposure_moves_no_pin<C: Chip>() {
    for engine in ENGINES {
        let mut rig = Rig::<C>::typical(engine, Common::default(), EXPOSURE);
        let (schedule, tick) = (rig.sensor.schedule(), Duration::from_nanos(1));
        let operations = rig.bench.operations();
        let (least, most) = (schedule.min_exposure(), schedule.max_exposure());
        for (exposure, limit) in [
            (Duration::ZERO, least),
            (least - tick, least),
            (most + tick, most),
            (Duration::from_nanos(u64::MAX), most),
            (Duration::MAX, most),
        ] {
            let error = rig.sensor.set_exposure(exposure).unwrap_err();
            assert_eq!(Duration::from_nanos(error.limit()), limit);
            assert_eq!(rig.sensor.schedule(), schedule);
        }
        assert_eq!(rig.bench.operations(), operations);
        rig.take_right(Capture);
        assert_eq!(
            (rig.sensor.set_exposure(least), rig.sensor.set_exposure(most)),
            (Ok(()), Ok(()))
        );
    }
}
