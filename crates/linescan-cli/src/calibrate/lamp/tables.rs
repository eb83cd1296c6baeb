//! The lines of the lamps, in nanometres in air.
//!
//! Atomic wavelengths are from NIST: the "Strong Lines" tables of mercury, neon and argon in J. E.
//! Sansonetti and W. C. Martin, Handbook of Basic Atomic Spectroscopic Data (Standard Reference
//! Database 108), and the Atomic Spectra Database (78) for the few lines that those leave out.
//!
//! The brightnesses are not NIST's. They are rough guesses at a low-pressure lamp seen by silicon,
//! and serve only to try the likelier lines first and to place blends.

/// A lamp that can be identified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Lamp {
    /// Low-pressure mercury, with or without argon
    Mercury,
    /// A fluorescent tube or compact lamp
    Fluorescent,
    /// A neon tube or indicator lamp
    Neon,
    /// An argon tube or starter
    Argon,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) source: &'static str,
    pub(super) nm: f64,
    pub(super) brightness: f64,
    /// The standard deviation of `nm` from one lamp to the next.
    pub(super) doubt: f64,
}

impl Lamp {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mercury => "mercury",
            Self::Fluorescent => "fluorescent",
            Self::Neon => "neon",
            Self::Argon => "argon",
        }
    }

    /// The lines of each make of this lamp.
    pub(super) fn makes(self) -> Vec<Vec<Line>> {
        let mercury = || atomic("Hg", MERCURY, 1.0);
        let argon = |share| atomic("Ar", ARGON, share).filter(|line| line.brightness >= 1.0);
        let behind_glass = || mercury().filter(|line| line.nm > GLASS_PASSES_FROM);
        let phosphors =
            PHOSPHORS.map(|(source, nm, brightness, doubt)| Line { source, nm, brightness, doubt });
        match self {
            Self::Mercury => {
                ARGON_IN_MERCURY.map(|share| mercury().chain(argon(share)).collect()).into()
            }
            Self::Fluorescent => vec![
                behind_glass().chain(argon(0.003)).collect(),
                behind_glass().chain(argon(0.01)).chain(phosphors).collect(),
            ],
            Self::Neon => vec![atomic("Ne", NEON, 1.0).collect()],
            Self::Argon => vec![argon(1.0).collect()],
        }
    }
}

fn atomic(source: &'static str, table: Table, share: f64) -> impl Iterator<Item = Line> {
    table.iter().map(move |&(nm, brightness)| Line {
        source,
        nm,
        brightness: share * f64::from(brightness),
        doubt: 0.0,
    })
}

/// How bright its argon is, beside an argon lamp. That fades as the lamp warms up.
const ARGON_IN_MERCURY: [f64; 3] = [0.0, 0.02, 0.3];
const GLASS_PASSES_FROM: f64 = 310.0;

/// Wavelength and brightness.
type Table = &'static [(f64, u16)];

#[rustfmt::skip]
const MERCURY: Table = &[
    (253.6517, 1000), (265.2039, 5), (289.360, 5), (296.7280, 50), (302.1498, 30), (312.5668, 100),
    (313.1548, 70), (313.1839, 70), (334.148, 15), (365.0153, 300), (365.4836, 50), (366.3279, 30),
    (404.6563, 400), (407.7837, 40), (433.9223, 3), (434.7494, 8), (435.8328, 1000), (491.6068, 5),
    (546.0735, 1000), (576.9598, 150), (579.0663, 150), (690.746, 2), (708.190, 1), (1013.976, 20),
];

#[rustfmt::skip]
const NEON: Table = &[
    (336.9907, 3), (341.7903, 3), (344.7702, 1), (347.2571, 3), (352.0471, 10), (359.3526, 3),
    (470.4395, 1), (471.5344, 1), (503.7751, 1), (533.0778, 3), (534.1094, 5), (534.3283, 2),
    (540.0562, 15), (556.2766, 1), (565.6659, 1), (571.9225, 1), (574.8299, 2), (576.4419, 10),
    (580.4450, 2), (582.0156, 5), (585.2488, 1000), (587.2828, 2), (588.1895, 200), (590.2462, 3),
    (590.6429, 1), (594.4834, 300), (596.5471, 1), (597.5534, 100), (598.7907, 1), (602.9997, 100),
    (607.4338, 300), (609.6163, 400), (612.8450, 10), (614.3063, 700), (616.3594, 200),
    (618.2146, 1), (621.7281, 200), (626.6495, 400), (630.4789, 150), (632.8165, 2),
    (633.4428, 500), (638.2992, 600), (640.2248, 1000), (650.6528, 600), (653.2882, 200),
    (659.8953, 300), (665.2093, 1), (667.8276, 400), (671.7043, 300), (692.9467, 400),
    (702.4050, 20), (703.2413, 800), (705.9107, 5), (717.3938, 50), (724.5167, 300),
    (743.8898, 70), (747.2439, 2), (748.8871, 20), (753.5774, 20), (754.4044, 10), (794.3181, 3),
    (808.2458, 5), (813.6405, 5), (830.0326, 15), (837.7608, 70), (841.8427, 10), (849.5360, 40),
    (859.1258, 10), (863.4647, 15), (865.4383, 30), (868.1921, 5), (878.0623, 20), (878.3753, 15),
    (885.3867, 8), (886.5755, 3), (891.9501, 2), (914.8672, 2), (920.1759, 2), (966.5420, 2),
];

#[rustfmt::skip]
const ARGON: Table = &[
    (394.8979, 1), (404.4418, 2), (415.8590, 10), (416.4180, 2), (418.1884, 2), (419.1029, 4),
    (419.8317, 5), (420.0674, 10), (425.9362, 4), (427.2169, 4), (430.0101, 3), (433.3561, 3),
    (451.0733, 2), (549.5874, 1), (555.8702, 1), (560.6733, 1), (591.2085, 1), (603.2127, 2),
    (641.6307, 2), (667.7282, 4), (675.2834, 4), (687.1289, 4), (693.7664, 2), (696.5431, 300),
    (703.0251, 4), (706.7218, 250), (714.7042, 40), (727.2936, 100), (735.3293, 2), (737.2118, 4),
    (738.3980, 300), (750.3869, 600), (751.4652, 400), (763.5106, 1000), (772.3761, 250),
    (772.4207, 250), (794.8176, 300), (800.6157, 250), (801.4786, 400), (810.3693, 400),
    (811.5311, 1000), (826.4522, 300), (840.8210, 300), (842.4648, 500), (852.1442, 200),
    (866.7944, 40), (912.2967, 400), (922.4499, 100), (935.4220, 15), (965.7786, 100),
    (978.4503, 20), (1047.0054, 3),
];

/// The bands of terbium and europium in three-colour phosphors: source, wavelength, brightness and
/// doubt. They depend on the host crystal, so NIST has none. These are the peaks of the spectrum
/// "Fluorescent lighting spectrum peaks labeled" on Wikimedia Commons, less the half nanometre by
/// which its mercury lines read high.
const PHOSPHORS: [(&str, f64, f64, f64); 13] = [
    ("Tb", 487.2, 250.0, 1.8),
    ("Tb", 541.9, 700.0, 0.8),
    ("Tb", 583.5, 70.0, 1.5),
    ("Eu", 587.1, 150.0, 0.6),
    ("Eu", 592.9, 100.0, 0.6),
    ("Eu", 599.2, 70.0, 0.6),
    ("Eu", 611.1, 1000.0, 0.4),
    ("Tb", 625.2, 70.0, 1.5),
    ("Eu", 630.6, 150.0, 0.9),
    ("Eu", 650.3, 20.0, 0.8),
    ("Eu", 662.1, 15.0, 0.8),
    ("Eu", 707.5, 40.0, 1.2),
    ("Eu", 711.8, 20.0, 0.8),
];
