//! Whether a file holds what the Typst function that reads it expects.

use manifest_core::declare_rules;

use crate::contents::Contents;

declare_rules! {
    UNUSABLE = Rule::error("typy/unusable-file", "An image or data file is not what Typst takes it for.")
        .why("Rendering fails. Typst goes by an image's extension, reads data only as UTF-8, and \
              refuses JSON with a byte-order mark. It is only a warning where the code may never \
              run, or the image may never be placed.");
}

/// What a function makes of a file's bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Decoding {
    Image,
    Text,
    Json,
}

/// Each raster format: its name, its extensions, and what its files start with.
const RASTERS: [(&str, &[&str], &[u8]); 4] = [
    ("PNG", &["png"], b"\x89PNG\r\n\x1A\n"),
    ("JPEG", &["jpg", "jpeg"], b"\xFF\xD8"),
    ("GIF", &["gif"], b"GIF8"),
    ("WebP", &["webp"], b"RIFF"),
];

/// What is wrong with the file `name`, and a hint.
pub(super) fn fault(
    name: &str,
    decoding: Decoding,
    contents: &Contents<'_>,
) -> Option<(String, &'static str)> {
    const AS_UTF8: &str = "save the file as UTF-8, without a byte-order mark";
    let bytes = contents.peek(name)?;
    let (fault, hint) = match decoding {
        Decoding::Image | Decoding::Json if bytes.starts_with(b"version https://git-lfs") => {
            ("is a Git LFS pointer, not the file itself", "run `git lfs pull`, and pack it again")
        }
        Decoding::Image => return image_fault(name, &bytes),
        _ if str::from_utf8(&bytes).is_err() => ("is not UTF-8, so Typst cannot read it", AS_UTF8),
        Decoding::Json if bytes.starts_with("\u{FEFF}".as_bytes()) => {
            ("starts with a byte-order mark (BOM), which Typst refuses in JSON", AS_UTF8)
        }
        _ => return None,
    };
    Some((fault.to_owned(), hint))
}

fn image_fault(name: &str, bytes: &[u8]) -> Option<(String, &'static str)> {
    let extension = name.rsplit_once('.')?.1.to_ascii_lowercase();
    let (claimed, _, start) = RASTERS.iter().find(|(_, names, _)| names.contains(&&*extension))?;
    match RASTERS.iter().find(|(.., start)| bytes.starts_with(start)) {
        _ if bytes.starts_with(start) => None,
        Some((real, ..)) => Some((
            format!("is named as {claimed}, but is a {real} image"),
            "give the file the extension of its real format, here too",
        )),
        None => {
            Some((format!("is not a {claimed} image"), "export the image again in that format"))
        }
    }
}
