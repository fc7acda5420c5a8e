//! Paths as text. Nothing here looks at a file.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf, Prefix};

/// The last part of `path`: empty if it has none, and U+FFFD if that is not Unicode.
pub fn name_of(path: &Path) -> &str {
    path.file_name().map_or("", |name| name.to_str().unwrap_or("\u{FFFD}"))
}

/// The folder that holds `path`, or `path` itself at the top.
pub fn parent_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Removes `.` and folds `..`, without looking at the disk. On Windows it also spells each drive in
/// one way: `c:` and `\\?\C:` become `C:`.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match (part, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(normal.pop()),
            (Component::Prefix(prefix), _) => match prefix.kind() {
                Prefix::Disk(drive) | Prefix::VerbatimDisk(drive) => {
                    normal.push(format!("{}:", char::from(drive)));
                }
                Prefix::VerbatimUNC(server, share) => {
                    normal.push([OsStr::new(r"\"), server, share].join(OsStr::new(r"\")));
                }
                _ => normal.push(part),
            },
            _ => normal.push(part),
        }
    }
    normal
}

/// `path` with `/` between its parts, on any system. It must be normalized.
pub fn with_slashes(path: &Path) -> String {
    relative(path, Path::new(""))
}

/// The way from the folder `base` to `path`, with `/` between the parts. Both must be normalized.
pub fn relative(path: &Path, base: &Path) -> String {
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 && path.has_root() {
        return path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    }
    let up = base.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    let parts: Vec<_> = up.chain(down).collect();
    if parts.is_empty() { ".".to_owned() } else { parts.join("/") }
}

/// Whether a walk passes over a folder of this name. The Finder puts `__MACOSX` into a ZIP, with a
/// stand-in for each real file.
#[doc(hidden)]
pub fn is_hidden_folder(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}
