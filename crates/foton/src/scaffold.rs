//! The manifest of a new package.

use manifest_core::NewFile;

use crate::{MANIFEST_FILE, read};

/// A manifest that passes offline, with a download that the author must fill in.
pub(crate) fn placeholder(name: &str) -> Vec<NewFile> {
    let name = read::NAME.closest(name);
    let zeros = "0".repeat(64);
    let text = format!(
        r#"name = "{name}"
version = "1.0"
description = "What the fonts are, in one line"
license = "OFL-1.1"

# Replace the address, the digest and the paths with those of the real download.
[[sources]]
url = "https://example.com/{name}-1.0.zip"
hash = "sha256:{zeros}"

[sources.contents]
type = "archive"
fonts = ["ttf/Regular.ttf"]
"#
    );
    vec![NewFile::new(MANIFEST_FILE, text)]
}
