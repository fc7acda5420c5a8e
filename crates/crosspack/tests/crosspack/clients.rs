//! A registry that names the oldest client that it serves.

use manifest_core::testing::show;
use manifest_crosspack::{Dialect, Version};

use crate::support::{Registry, lenient, release};

fn errors(registry: &Registry, oldest: Option<&str>) -> String {
    let mut crosspack = lenient();
    crosspack.oldest_client = oldest.map(|text| Version::parse(text, Dialect::Index).unwrap());
    let mut report = registry.report_under(&crosspack, "");
    report.retain(|found| found.is_error());
    show(&report)
}

#[test]
fn what_it_fails_on_is_an_error_only_if_it_is_served() {
    let with_download = |name: &str| {
        let text = release("a", "1.0.0", "").replace("1.0.0.zip", name);
        Registry::new().split("a 1.0.0", "", "").with("releases/a/1.0.0.toml", text)
    };
    let registries = [
        with_download("a.tar.xz"),
        with_download("other"),
        Registry::new().split("a 2024.01.5", "", ""),
        Registry::new().split("a 1.0.0", "provides = ['c']", "").split(
            "b 1.0.0",
            "dependencies.c = '*'",
            "",
        ),
    ];
    for registry in &registries {
        assert_eq!([errors(registry, None), errors(registry, Some("0.11.0"))], ["", ""]);
    }
    insta::assert_snapshot!(registries.map(|it| errors(&it, Some("0.10.2"))).concat(), @"
    releases/a/1.0.0.toml:6:7: error[crosspack/needs-newer-client]: the kind is `tar.xz`; client 0.10.2, the oldest that this registry serves, fails on that
      hint: link a `zip` or `tar.gz` archive, or the program itself; or raise `oldest-client` in the settings
    packages/a.toml:9:34: error[crosspack/wrong-file-name]: the file is installed as `other`, not `a`; client 0.10.2, the oldest that this registry serves, fails on that
      hint: write `other`
    releases/a/2024.01.5.toml:2:11: error[crosspack/needs-newer-client]: the version `2024.01.5` has a leading zero; client 0.10.2, the oldest that this registry serves, fails on that
      hint: write `2024.1.5`, here and in the file's name; or raise `oldest-client` in the settings
    packages/b.toml:2:14: error[crosspack/doubtful-dependency]: `c` is only a capability; client 0.10.2, the oldest that this registry serves, fails on that
      hint: depend on a package that provides it, such as `a 1.0.0`
    ");
}

#[test]
fn it_must_read_the_registrys_layout() {
    let (index, split) =
        (Registry::new().index("a 1.0.0", ""), Registry::new().split("a 1.0.0", "", ""));
    assert_eq!([errors(&index, Some("0.9.0")), errors(&split, Some("0.10.0"))], ["", ""]);
    assert!(errors(&index, Some("0.10.0")).contains("error[crosspack/old-layout]"));
    assert!(errors(&split, Some("0.9.0")).contains("error[crosspack/needs-newer-client]"));
}
