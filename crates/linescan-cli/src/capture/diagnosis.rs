//! What a sick line suggests.

use linescan_analysis::Peaks;

use crate::board::Levels;
use crate::quantity::counted;
use crate::sensor::Weaknesses;

/// A raw line, and what it should be like.
pub(super) struct Patient<'a> {
    pub(super) line: &'a [u16],
    pub(super) levels: Levels,
    pub(super) weaknesses: Weaknesses,
    /// False for a noiseless simulation, in which equal pixels are no symptom.
    pub(super) noisy: bool,
}

impl Patient<'_> {
    /// The likeliest cause of what is wrong, if anything is.
    pub(super) fn diagnose(&self) -> Option<String> {
        let tests = [
            Self::stuck,
            Self::undershoot,
            Self::half_missing,
            Self::inverted,
            Self::saturated,
            Self::dark,
        ];
        tests.iter().find_map(|test| test(self))
    }

    /// A code as a share of the way from dark to saturated.
    fn share(&self, code: u16) -> f32 {
        (f32::from(code) - f32::from(self.levels.dark)) / self.levels.span()
    }

    fn stuck(&self) -> Option<String> {
        let Spread { least, most, .. } = Spread::of(self.line);
        let or = match self.share(most) {
            1.0.. => "the sensor is saturated all along, or ",
            ..0.05 if self.weaknesses.blinded => "the sensor is far above saturation, or ",
            _ => "",
        };
        (self.noisy && least == most).then(|| {
            format!(
                "every pixel reads {most}, with no noise: {or}the output is stuck. \
                 Check the supply, the clock, the start pulse and the ADC's input"
            )
        })
    }

    fn undershoot(&self) -> Option<String> {
        let flooded = self.line.iter().take_while(|&&code| self.share(code) > 0.6).count();
        let fits = self.weaknesses.undershoot && (25..=150).contains(&flooded);
        (fits && self.share(Spread::of(&self.line[flooded..]).median) < 0.25).then(|| {
            format!(
                "the first {flooded} pixels look saturated while the rest is dark, which suggests \
                 undershoot on the digital inputs. Put 330 Ω in series with each"
            )
        })
    }

    fn half_missing(&self) -> Option<String> {
        let (first, second) = self.line.split_at(self.line.len() / 2);
        let every_other = |from| self.line[from..].iter().copied().step_by(2).collect::<Vec<_>>();
        let (even, odd) = (every_other(0), every_other(1));
        let Weaknesses { halves, alternate, .. } = self.weaknesses;
        // A shadow may darken a half too, but does not end exactly at the joint.
        let cases = [
            ("the second half", second, first, &first[first.len() - 3..], halves),
            ("the first half", first, second, &second[..3], halves),
            ("every odd pixel", &odd, &even, &even, alternate),
            ("every even pixel", &even, &odd, &odd, alternate),
        ];
        cases.into_iter().find_map(|(which, half, other, beside, advice)| {
            let (half, other) = (Spread::of(half), Spread::of(other));
            let level = self.share(half.median);
            let frozen = self.noisy && half.least == half.most && other.least != other.most;
            let featureless = self.share(half.most) - self.share(half.least) < 0.06;
            let apart = (self.share(Spread::of(beside).median) - level).abs() > 0.03;
            let dead = (frozen && level < 1.0) || (featureless && apart && level < 0.05);
            let advice = advice.filter(|_| dead)?;
            Some(format!(
                "half the line is missing: {which} reads about {}. Check {advice}",
                half.median
            ))
        })
    }

    fn inverted(&self) -> Option<String> {
        let negative: Vec<_> = self.line.iter().map(|code| u16::MAX - code).collect();
        let dips = Peaks::new(0.25 * self.levels.span()).find(&negative);
        let (widths, depths): (Vec<_>, Vec<_>) =
            dips.map(|dip| (dip.width(), dip.prominence())).unzip();
        let narrow = |width: &f32| *width < (self.line.len() as f32 / 20.0).max(8.0);
        let Spread { median, most, .. } = Spread::of(self.line);
        let high = self.share(median) > 0.6 && self.share(most) - self.share(median) < 0.2;
        // Dark lines on white paper are alike, and leave the paper below the converter's top. An
        // inverted spectrum hangs from the top, or has many lines of unequal strength.
        let deepest = depths.iter().copied().fold(0.0, f32::max);
        let is_spectrum = depths.len() > 3 && depths.iter().any(|&depth| depth < 0.6 * deepest);
        let high = high && (self.share(median) > 0.92 || is_spectrum);
        let unless =
            if self.share(median) < 1.0 { "the scene has dark lines" } else { "it is saturated" };
        (high && !widths.is_empty() && widths.iter().all(narrow)).then(|| {
            format!(
                "the line lies high, with {}. Unless {unless}, it is inverted: \
                 if covering the sensor raises it, change `inverted` under [adc] in the board file",
                counted(widths.len(), "narrow dip")
            )
        })
    }

    fn saturated(&self) -> Option<String> {
        // Below the ADC's top, saturation shows as a top that is flatter than pixels are alike.
        let most = self.share(Spread::of(self.line).most);
        let on_top = |code: &u16| most - self.share(*code) < 0.001;
        let clipped =
            self.noisy && most > 0.25 && self.line.windows(16).any(|run| run.iter().all(on_top));
        let is_full = |code: &u16| *code >= self.levels.saturation || (clipped && on_top(code));
        let first = self.line.iter().position(is_full)?;
        Some(format!(
            "{} of {} saturated, from pixel {first} on. Shorten the exposure or dim the light",
            self.line.iter().filter(|code| is_full(code)).count(),
            counted(self.line.len(), "pixel"),
        ))
    }

    fn dark(&self) -> Option<String> {
        let or = if self.weaknesses.blinded {
            ". In RAI, far too much light reads dark too"
        } else {
            ""
        };
        (self.share(Spread::of(self.line).most) < 0.05).then(|| {
            format!("the line is dark. Unless it is meant to be, lengthen the exposure{or}")
        })
    }
}

struct Spread {
    least: u16,
    median: u16,
    most: u16,
}

impl Spread {
    fn of(codes: &[u16]) -> Self {
        let mut codes = codes.to_vec();
        codes.sort_unstable();
        Self { least: codes[0], median: codes[codes.len() / 2], most: codes[codes.len() - 1] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn diagnose(code: impl Fn(usize) -> u16) -> String {
        let weaknesses = Weaknesses {
            halves: Some("SI2"),
            alternate: Some("B"),
            undershoot: true,
            blinded: false,
        };
        let line: Vec<_> = (0..2048).map(code).collect();
        let levels = Levels { dark: 100, saturation: 3900 };
        Patient { line: &line, levels, weaknesses, noisy: true }.diagnose().unwrap_or_default()
    }

    fn noise(pixel: usize) -> u16 {
        (pixel * 7919 % 23) as u16
    }

    fn spectrum(pixel: usize) -> u16 {
        150 + noise(pixel) + 300 * 9_u16.saturating_sub((pixel % 400).abs_diff(200) as u16)
    }

    #[test]
    fn healthy_lines_get_no_diagnosis() {
        assert_eq!(diagnose(spectrum), "");
        assert_eq!(diagnose(|p| 3000 + noise(p)), "");
        assert_eq!(diagnose(|p| noise(p) + if (700..1100).contains(&p) { 100 } else { 3000 }), "");
        assert_eq!(diagnose(|p| noise(p) + if p % 300 == 60 { 100 } else { 3000 }), "");
        assert_eq!(diagnose(|p| noise(p) + if p / 5 == 60 { 1700 } else { 3400 }), "");
        assert_eq!(diagnose(|p| noise(p) + if p >= 1000 { 100 } else { 3000 }), "");
    }

    #[test]
    fn each_sickness_is_told_from_the_others() {
        type Line = fn(usize) -> u16;
        let cases: [(Line, &str); 11] = [
            (|_| 0, "every pixel reads 0, with no noise: the output is stuck"),
            (|_| 4095, "saturated all along"),
            (|p| (2 * spectrum(p)).min(4095), "35 of 2048 pixels saturated, from pixel 197"),
            (|p| (1500 + p as u16 + noise(p)).min(3000), "saturated"),
            (|p| 4095 - spectrum(p), "5 narrow dips"),
            (
                |p| if p < 1024 { spectrum(p) } else { 0 },
                "the second half reads about 0. Check SI2",
            ),
            (|p| noise(p) + if p < 1024 { 100 } else { 2000 }, "the first half"),
            (
                |p| if p % 2 == 0 { spectrum(p) } else { 0 },
                "every odd pixel reads about 0. Check B",
            ),
            (|p| if p < 70 { 4095 } else { 100 + noise(p) }, "first 70 pixels"),
            (|p| if p < 600 { 4095 } else { 100 + noise(p) }, "600 of 2048"),
            (|p| 100 + noise(p), "dark"),
        ];
        for (line, expected) in cases {
            assert!(diagnose(line).contains(expected), "{expected}: {}", diagnose(line));
        }
    }
}
