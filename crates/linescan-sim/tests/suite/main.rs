//! The simulator through its public API, driven by waveforms written from the datasheets.

mod bench;
mod ccd143a;
mod cmos1421;
mod light;
mod probe;
mod s1012x;
mod timers;
mod tsl14xx;
