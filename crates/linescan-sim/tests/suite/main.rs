//! The simulator through its public API, driven by waveforms written from the datasheets.

mod bench;
mod c12880ma;
mod ccd143a;
mod cmos1421;
mod light;
mod probe;
mod s1012x;
mod strobe;
mod tcd1304;
mod timers;
mod trigger;
mod tsl14xx;
