//! Peaks whose tops are of just the same height.

use linescan_analysis::{Peak, Peaks};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::fixture;

#[test]
fn a_tied_top_is_one_peak() {
    let peaks: Vec<_> = Peaks::new(100.0).find(&fixture("tied-top")[0]).collect();
    assert_eq!(peaks.len(), 1);
    assert_eq!((peaks[0].centre(), peaks[0].top(), peaks[0].vertex()), (4.0, 3..=5, None));
}

#[test]
fn only_a_dip_to_halfway_parts_tied_tops() {
    let find = |dip: u16| -> Vec<_> {
        let line = [0, 800, dip, 800, 0];
        Peaks::new(100.0).find(&line).map(|peak| (peak.index(), peak.prominence())).collect()
    };
    assert_eq!(find(701), [(2, 800.0)]);
    assert_eq!(find(700), [(1, 800.0)]);
    assert_eq!(find(400), [(1, 800.0), (3, 800.0)]);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn quiet_lines_give_each_peak_once_with_the_bases_of_the_definition(line in vec(0..7_u8, 0..80)) {
        let peaks: Vec<_> = Peaks::new(1.0).find(&line).collect();
        let runs: Vec<_> = line.chunk_by(|a, b| a == b).map(|run| run[0]).collect();
        prop_assert!(peaks.len() <= runs.windows(3).filter(|run| run[0] < run[1] && run[1] > run[2]).count());
        for top in (1..line.len().max(1) - 1).filter(|&at| line[at - 1] < line[at] && line[at] > line[at + 1]) {
            let covers = |peak: &Peak| (peak.flanks().0..peak.flanks().1).contains(&(top as f32));
            prop_assert!(peaks.iter().any(|peak| peak.height() == f32::from(line[top]) && covers(peak)));
        }
        for (index, peak) in peaks.iter().enumerate() {
            let height = line[peak.index()];
            let base = |outwards: &mut dyn Iterator<Item = usize>| {
                outwards.take_while(|&pixel| line[pixel] <= height).min_by_key(|&pixel| line[pixel]).unwrap()
            };
            let (left, right) = (base(&mut (0..peak.index()).rev()), base(&mut (peak.index()..line.len())));
            prop_assert_eq!(peak.bases(), (left, right));
            prop_assert!(peaks[..index].iter().all(|earlier| earlier.flanks() != peak.flanks()));
        }
    }
}
