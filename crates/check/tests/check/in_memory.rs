//! Checking what is not on disk.

use manifest_check::{Checker, Files, Memory, Overlay, Reading, Settings};
use manifest_download::{Downloads, digest_of};

fn codes(files: &dyn Files, settings: Settings, path: &str) -> Vec<&'static str> {
    let checker = Checker::new(files, settings);
    let report = checker.check(&checker.find(&[path], Reading::Strict));
    report.diagnostics().iter().map(|found| found.rule.code).collect()
}

fn font(version: &str, content: &str) -> String {
    format!(
        "name = 'sans'\nversion = '{version}'\ndescription = 'Sans'\nlicense = 'MIT'\n[[sources]]\n\
         url = 'https://example.com/{version}.ttf'\nhash = 'sha256:{}'\ncontents.type = 'font-file'\n",
        digest_of(content)
    )
}

#[test]
fn a_version_is_compared_with_its_siblings_and_reported_alone() {
    let (old, new) = ("sans/1/manifest.toml", "sans/2/manifest.toml");
    let files = Memory::from_iter([(old, font("1", "a")), (new, font("2", "a"))]);
    assert_eq!(codes(&files, Settings::new(""), new), ["foton/inconsistent-hash"]);
    assert_eq!(codes(&files, Settings::new(""), old), [""; 0]);

    let (nothing, hidden) = (Memory::default(), ["sans/1".into()]);
    let without_old = Overlay::new(&files, &nothing).hiding(&hidden);
    assert_eq!(codes(&without_old, Settings::new(""), new), [""; 0]);
}

#[test]
fn downloads_may_be_in_memory() {
    let mut settings = Settings::new("");
    let downloads = Downloads::builder().source_files(&Memory::from_iter([("1.ttf", "a")]));
    settings.options.downloads = Some(downloads.build());
    let files = Memory::from_iter([("manifest.toml", font("1", "a"))]);
    assert_eq!(codes(&files, settings, ""), ["foton/not-a-font"]);
}

#[test]
fn settings_are_read_through_the_same_files() {
    let settings = (".manifest.toml", "rules.'foton/*' = 'allow'".to_owned());
    let files = Memory::from_iter([settings, ("a/manifest.toml", font("v1", "a"))]);
    assert_eq!(codes(&files, Settings::new(""), "a"), ["foton/invalid-version"]);
    assert_eq!(codes(&files, Settings::load(&files, "a".as_ref(), None).unwrap(), ""), [""; 0]);
}
