//! A driver's own waveform, to be spoilt, sampled and saved as other programs would.

use std::fmt::Write;

use crate::Desk;

/// A sensor of each family, with its clock and its start pulse.
pub(super) const FAMILIES: [(&str, &str, &str); 4] = [
    ("tsl1401cl", "CLK", "SI"),
    ("cmos1421 --mode mrdi", "TCK", "TDI"),
    ("ccd143a", "PHI_T", "PHI_X"),
    ("s10122-128", "CLK", "ST"),
];

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) ns: u64,
    pub(super) pin: usize,
    pub(super) high: bool,
}

#[derive(Clone)]
pub(super) struct Recording {
    sensor: String,
    pub(super) pins: Vec<String>,
    /// The first level of each pin, and then its edges.
    pub(super) edges: Vec<Edge>,
}

impl Recording {
    /// A stream of three lines, with these further options of `capture`.
    pub(super) fn of(sensor: &str, options: &str) -> Self {
        let desk = Desk::new();
        desk.run(0, &format!("capture --sensor {sensor} {options} --lines 3 --vcd a.vcd"));
        let (mut codes, mut pins, mut edges, mut ns) = (Vec::new(), Vec::new(), Vec::new(), 0);
        let dump = desk.read("a.vcd");
        for row in dump.lines() {
            if let ["$var", _, _, code, name, _] = Vec::from_iter(row.split(' '))[..] {
                codes.push(code);
                pins.push(name.to_owned());
            } else if let Some(time) = row.strip_prefix('#') {
                ns = time.parse().unwrap();
            } else if let Some(code) = row.strip_prefix(['0', '1']) {
                let pin = codes.iter().position(|known| *known == code).unwrap();
                // An analyser is started well before the firmware.
                let lead_ns = if edges.len() < pins.len() { 0 } else { 10_000 };
                edges.push(Edge { ns: ns + lead_ns, pin, high: row.starts_with('1') });
            }
        }
        Self { sensor: sensor.into(), pins, edges }
    }

    pub(super) fn pin(&self, name: &str) -> usize {
        self.pins.iter().position(|pin| pin == name).unwrap()
    }

    /// Moves each edge of a pin to the time that `change` gives, or drops it.
    pub(super) fn with(mut self, name: &str, mut change: impl FnMut(Edge) -> Option<u64>) -> Self {
        let pin = self.pin(name);
        self.edges.retain_mut(|edge| {
            edge.pin != pin || edge.ns == 0 || change(*edge).map(|ns| edge.ns = ns).is_some()
        });
        self.edges.sort_by_key(|edge| edge.ns);
        self
    }

    /// The times at which a pin goes to a level.
    pub(super) fn times(&self, name: &str, high: bool) -> Vec<u64> {
        let pin = self.pin(name);
        let edges = self.edges.iter().filter(|it| it.pin == pin && it.high == high && it.ns > 0);
        edges.map(|edge| edge.ns).collect()
    }

    /// As an analyser sees it that rounds its times to a nanosecond.
    pub(super) fn sampled(mut self, hz: f64) -> Self {
        let step_ns = 1e9 / hz;
        for edge in &mut self.edges {
            edge.ns = ((edge.ns as f64 / step_ns).ceil() * step_ns).round() as u64;
        }
        // Within a sample, an analyser lists the channels in order.
        self.edges.sort_by_key(|edge| (edge.ns, edge.pin));
        self
    }

    /// Each time at which something changes, with the levels of all pins.
    pub(super) fn rows(&self) -> Vec<(u64, Vec<u8>)> {
        let mut levels = vec![0; self.pins.len()];
        let instants = self.edges.chunk_by(|edge, next| edge.ns == next.ns);
        Vec::from_iter(instants.map(|edges| {
            edges.iter().for_each(|edge| levels[edge.pin] = edge.high.into());
            (edges[0].ns, levels.clone())
        }))
    }

    /// The declarations of a dump's wires, and its changes.
    pub(super) fn vcd_parts(&self) -> (String, String) {
        let (mut wires, mut changes) = (String::new(), String::new());
        for (pin, name) in self.pins.iter().enumerate() {
            writeln!(wires, "$var wire 1 p{pin} {name} $end").unwrap();
        }
        for Edge { ns, pin, high } in &self.edges {
            writeln!(changes, "#{ns} {}p{pin}", u8::from(*high)).unwrap();
        }
        (wires, changes)
    }

    pub(super) fn vcd(&self) -> String {
        let (wires, changes) = self.vcd_parts();
        format!("$timescale 1 ns $end\n{wires}$enddefinitions $end\n{changes}")
    }

    /// As Saleae Logic 2 exports it, with a trigger at `zero_ns`.
    pub(super) fn csv(&self, zero_ns: u64) -> String {
        let mut text = format!("Time [s],{}\n", self.pins.join(","));
        for (ns, levels) in self.rows() {
            write!(text, "{:.9}", (ns as f64 - zero_ns as f64) / 1e9).unwrap();
            levels.iter().for_each(|level| write!(text, ",{level}").unwrap());
            text.push('\n');
        }
        text
    }

    /// What `check` says of `file`, which is some form of this recording.
    #[track_caller]
    pub(super) fn check(&self, status: i32, file: &str, options: &str) -> String {
        let desk = Desk::new();
        desk.write("trace", file);
        desk.run(status, &format!("check --sensor {} {options} trace", self.sensor))
    }
}
