//! The grammar and the order of versions.

use manifest_foton::Version;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn versions_sort_as_foton_sorts_them() {
    let ascending = "0 0.7 00 3-alpha 3-alpha-2 3-alpha-02 3-alpha-11 3-alpha-b 3-beta 3 3.0-rc 3.0 3.0.0-rc 3.0.0 3.0.4 3.00 \
                     3.2 3.02 3.9 3.10 3.048 03-rc 03 03.0 4 2025.3.30 2025.03.01 2025.4.1 99999999999999999999";
    let versions: Vec<Version> = ascending.split(' ').map(|text| text.parse().unwrap()).collect();
    for (index, older) in versions.iter().enumerate() {
        for newer in &versions[index + 1..] {
            assert!(older < newer, "{older} < {newer}");
        }
    }
}

#[test]
fn an_invalid_version_gets_a_rewrite_only_where_that_is_plain() {
    let texts = [
        "",
        "v2.5",
        "2.",
        "2..5",
        "2-5",
        "2-rc7",
        "2-RC.7",
        "2--rc",
        "2+b",
        "2_050",
        "2.010R",
        "2025-03-01",
        "2 ",
    ];
    let hints = texts.map(|text| text.parse::<Version>().unwrap_err().hint);
    let rewrites = hints
        .each_ref()
        .map(|hint| hint.strip_prefix("write `").map_or("-", |rest| rest.trim_end_matches('`')));
    assert_eq!(rewrites.join(" "), "- 2.5 2 2.5 2.5 2-rc-7 2-rc-7 2-rc - 2.050 - 2025.03.01 2");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_order_is_total(texts in prop::array::uniform3("[01]{1,2}(\\.[01]{1,2}){0,2}(-[ab](-([ab]|[01]{1,2})){0,2})?")) {
        let [a, b, c] = texts.each_ref().map(|text| text.parse::<Version>().unwrap());
        prop_assert_eq!(a.cmp(&b), b.cmp(&a).reverse());
        prop_assert_eq!(a.cmp(&b).is_eq(), texts[0] == texts[1]);
        prop_assert!(!(a <= b && b <= c) || a <= c);
    }
}
