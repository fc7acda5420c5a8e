//! Migration from the specification's dialect.

use manifest_core::{Source, testing};

fn migrated(text: &str) -> String {
    let digest = format!("sha256:{}", "ab".repeat(32));
    let migration =
        manifest_foton::migrate(&Source::new("manifest.toml", text.replace("HASH", &digest))).ok();
    let Some(migration) = migration else { return "refused".to_owned() };
    let report = manifest_foton::parse(&migration.text).report;
    assert!(!report.has_errors(), "{}", testing::show(&report));
    format!("{}dropped: {:?}", migration.text.replace(&digest, "HASH"), migration.dropped)
}

#[test]
fn comments_stay_and_patterns_keep_their_meaning() {
    insta::assert_snapshot!(migrated(r#"# Top
name = "Harbour_Sans"
display-name = "Harbour #1" # shown
version = "1"
faces = [
  "Harbour Bold", # heavy
]

[[sources]]
url = "https://example.com/1.zip"
hash = "HASH" # checked
# What to take
include = ['A.ttf', "B[[]wght[]].ttf", 'ttf/*.ttf']
exclude = []
"#), @r#"
    # Top
    name = "harbour-sans"
    # shown
    version = "1"
    # heavy

    [[sources]]
    url = "https://example.com/1.zip"
    hash = "HASH" # checked

    [sources.contents]
    type = "archive"
    # What to take
    fonts = ['A.ttf', "B[wght].ttf", { glob = 'ttf/*.ttf' }]
    ignore = []
    dropped: [("display-name", ["Harbour #1"]), ("faces", ["Harbour Bold"])]
    "#);
}

#[test]
fn lists_before_the_url_and_inline_tables_get_dotted_keys() {
    insta::assert_snapshot!(migrated("name = 'a'\nversion = '1'\n[[sources]]\ninclude = ['A.ttf']\nurl = 'https://example.com/1.zip'\nhash = 'HASH'\n"), @r#"
    name = 'a'
    version = '1'
    [[sources]]
    contents.fonts = ['A.ttf']
    url = 'https://example.com/1.zip'
    hash = 'HASH'
    contents.type = "archive"
    dropped: []
    "#);
    insta::assert_snapshot!(migrated("name = 'a'\nversion = '1'\nsources = [{ url = 'https://example.com/1.zip', hash = 'HASH', include = ['A.ttf'] }]\n"), @r#"
    name = 'a'
    version = '1'
    sources = [{ url = 'https://example.com/1.zip', hash = 'HASH', contents.type = "archive", contents.fonts = ['A.ttf'] }]
    dropped: []
    "#);
}

#[test]
fn a_single_font_loses_its_lists() {
    insta::assert_snapshot!(migrated("name = 'a'\nversion = '1'\n[[sources]]\nurl = 'https://example.com/A.ttf'\nhash = 'HASH'\ninclude = ['A.ttf']\n"), @r#"
    name = 'a'
    version = '1'
    [[sources]]
    url = 'https://example.com/A.ttf'
    hash = 'HASH'

    [sources.contents]
    type = "font-file"
    dropped: [("include", ["A.ttf"])]
    "#);
    insta::assert_snapshot!(migrated("name = 'a'\nversion = '1'\nsources = [{ url = 'https://example.com/A.ttf', hash = 'HASH', include = ['A.ttf'] }]\n"), @r#"
    name = 'a'
    version = '1'
    sources = [{ url = 'https://example.com/A.ttf', hash = 'HASH', contents.type = "font-file", }]
    dropped: [("include", ["A.ttf"])]
    "#);
}

#[test]
fn a_dropped_key_takes_its_comma_wherever_that_stands() {
    let mut keys = [
        "include = ['A.ttf']",
        "exclude = []",
        "url = 'https://example.com/A.ttf'",
        "hash = 'HASH'",
    ];
    for separator in [",", ",\n", "\n  , ", " # a, b\r\n# c\r\n,\r\n"] {
        for _ in 0..keys.len() {
            keys.rotate_left(1);
            let table = keys.join(separator);
            let text =
                migrated(&format!("name = 'a'\nversion = '1'\nsources = [{{\n{table}\n}}]\n"));
            assert!(text.contains("font-file"), "{table}");
            assert_eq!(text.matches("# a, b").count(), table.matches("# a, b").count());
        }
    }
}

#[test]
fn a_manifest_with_an_error_is_refused() {
    assert_eq!(
        migrated(
            "name = 'a'\nversion = 'v1'\n[[sources]]\nurl = 'https://example.com/1.zip'\nhash = 'HASH'\n"
        ),
        "refused"
    );
}
