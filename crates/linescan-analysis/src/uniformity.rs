//! The fixed pattern after EMVA 1288.

use num_traits::Float;

use crate::statistics::{Statistics, check, number};
use crate::{Error, Signal};

/// How much the pixels differ from each other, with temporal noise taken out, after EMVA 1288.
///
/// No high-pass filter is applied, so uneven lighting counts as PRNU.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Uniformity {
    /// Dark signal non-uniformity in codes rms. Divide by the gain for electrons.
    pub dsnu: f64,
    /// Photo-response non-uniformity, as an rms fraction of the signal.
    pub prnu: f64,
    /// The spatial variance of the lit lines, in codes².
    pub bright_variance: f64,
    /// The spatial variance of the dark lines, in codes². It can come out negative if the pattern is
    /// lost in the noise; the DSNU is then zero.
    pub dark_variance: f64,
}

impl Uniformity {
    /// Measures lines lit evenly to about half of saturation, and dark lines of the same exposure.
    /// Sixteen of each will do where the pattern is as large as the noise. Bad pixels are left out.
    ///
    /// # Errors
    ///
    /// Unless there are two or more lines of each kind, all equally long and with no pixel marked
    /// saturated, and the lit ones are the brighter.
    pub fn measure<T, L>(bright: &[L], dark: &[L]) -> Result<Self, Error>
    where
        T: Copy + Into<Signal>,
        L: AsRef<[T]>,
    {
        let actual = bright.len().min(dark.len());
        if actual < 2 {
            return Err(Error::TooFewReads { needed: 2, actual });
        }
        let pixels = check(bright.iter().chain(dark).map(L::as_ref))?;
        let (bright_mean, bright_variance) = pattern(bright, pixels);
        let (dark_mean, dark_variance) = pattern(dark, pixels);
        if bright_mean <= dark_mean {
            return Err(Error::Calibration("the lit lines are no brighter than the dark ones"));
        }
        Ok(Self {
            dsnu: Float::sqrt(dark_variance.max(0.0)),
            prnu: Float::sqrt((bright_variance - dark_variance).max(0.0))
                / (bright_mean - dark_mean),
            bright_variance,
            dark_variance,
        })
    }
}

/// The mean of the lines, and the variance over their pixels less what noise leaves in it.
fn pattern<T: Copy + Into<Signal>, L: AsRef<[T]>>(lines: &[L], pixels: usize) -> (f64, f64) {
    let (mut means, mut noise) = (Statistics::default(), Statistics::default());
    for pixel in 0..pixels {
        let reads: Option<Statistics> =
            lines.iter().map(|line| number(line.as_ref()[pixel])).collect();
        if let Some(reads) = reads {
            means.push(reads.mean);
            noise.push(reads.variance());
        }
    }
    (means.mean, means.variance() - noise.mean / lines.len() as f64)
}
