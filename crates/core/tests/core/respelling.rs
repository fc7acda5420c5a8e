//! How the address of one version's download gives that of the next.

use std::path::Path;

use manifest_core::release::{Renumbering, Respelling};
use manifest_core::{Source, Span};

#[test]
fn each_usual_spelling_is_followed_and_no_other_number() {
    for (old, new, path, expected) in [
        ("3.1.2", "3.2.0", "a-3_1_2.zip", "a-3_2_0.zip"),
        ("3.1.2", "3.2.0", "a-3-1-2.zip", "a-3-2-0.zip"),
        ("3.1.2", "3.2.0", "a312.zip", "a320.zip"),
        ("3.1.2", "3.2.0", "a-3.01.02.zip", "a-3.02.00.zip"),
        ("3.45.0", "3.46.1", "a-3450000.zip", "a-3460100.zip"),
        ("3.1.2", "3.2.0", "3.1/a-3.1.2.zip", "3.2/a-3.2.0.zip"),
        ("1.7.0", "1.8.0", "a-1.7/a.zip", "a-1.8/a.zip"),
        ("1.7.0", "1.7.1", "a-1_7.zip", "a-1_7_1.zip"),
        ("1.0.0-rc.1", "1.0.0-rc.2", "a-1.0.0rc1.zip", "a-1.0.0rc2.zip"),
        ("21.0.2+13", "21.0.3+9", "a-21.0.2%2B13/a_21.0.2_13.zip", "a-21.0.3%2B9/a_21.0.3_9.zip"),
        ("3.8.6", "3.9.0", "3.8.6/a-i386.zip", "3.9.0/a-i386.zip"),
        ("3.9.0", "4.0.0", "3.9.0/a-py3.9.zip", "4.0.0/a-py3.9.zip"),
    ] {
        let [url, expected] = [path, expected].map(|path| format!("https://example.com/{path}"));
        assert_eq!(Respelling::new(old, new, &url).apply(&url), expected);
    }
}

#[test]
#[allow(deprecated, reason = "a release had these")]
fn the_older_methods_follow_the_version_as_it_is_written() {
    let source = Source::decode(Path::new("a.toml"), b"'1.2' '1.2/1_2/11.2'".to_vec());
    let mut text = Renumbering::new(&source, Span::new(0, 5), "1.2", "1.3");
    assert_eq!(text.followed("1.2/1_2/11.2"), "1.3/1_2/11.2");
    text.follow(Span::new(6, 20));
    assert_eq!(text.finish().unwrap().get("a.toml").unwrap(), b"'1.3' '1.3/1_2/11.2'");
}
