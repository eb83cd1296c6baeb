use hamamatsu_s1012x::plan;

#[test]
fn each_pixel_gets_the_best_multiple_that_fits() {
    // Room for 1, 2, 3, 7, 8, 11, 12, 15, 16 and any number of scans.
    let probe = [1699, 899, 632, 327, 299, 244, 232, 205, 199, 0];
    let mut multiples = [0; 10];
    plan(&probe, 100..1700, 16, &mut multiples).unwrap();
    // Two reads of 8 scans beat one of 11.
    assert_eq!(multiples, [1, 2, 3, 7, 8, 8, 12, 15, 16, 16]);
    plan(&[900, 200, 0], 100..1700, 32, &mut multiples[..3]).unwrap();
    assert_eq!(multiples[..3], [1, 15, 32]);
    // Two reads of 127 scans beat one of 160, but not one of 200.
    plan(&[900, 109, 107, 0], 100..1700, 255, &mut multiples[..4]).unwrap();
    assert_eq!(multiples[..4], [1, 127, 200, 255]);
}

#[test]
fn what_cannot_be_planned_is_refused() {
    let mut multiples = [9; 2];
    for (probe, usable, scans, words) in [
        (&[5, 100][..], 0..100, 8, "brightest code of the probe must be at most 99"),
        (&[5][..], 0..100, 8, "length"),
        (&[5, 5][..], 100..100, 8, "usable codes must be at least 101"),
        (&[5, 5][..], 0..100, 0, "scans must be at least 1"),
    ] {
        let error = plan(probe, usable, scans, &mut multiples).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(multiples, [9; 2]);
}
