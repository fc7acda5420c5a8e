use std::fmt;

/// What some bytes really are, whatever their file is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A ZIP archive.
    Zip,
    /// A tar archive with no compression.
    Tar,
    /// A 7-Zip archive.
    SevenZip,
    /// A Debian package.
    Deb,
    /// An RPM package.
    Rpm,
    /// Anything compressed with gzip.
    Gzip,
    /// Anything compressed with xz.
    Xz,
    /// Anything compressed with zstd.
    Zstd,
    /// Anything compressed with bzip2.
    Bzip2,
    /// An ELF, Mach-O or Windows executable, or a script with a `#!` line.
    Program,
    /// A web page, as servers send in place of a file.
    Html,
    /// The few lines that Git LFS keeps in place of a file.
    LfsPointer,
    /// No bytes at all.
    Empty,
    /// None of these.
    Other,
}

impl Content {
    /// How many of a file's first bytes [`Content::sniff`] looks at.
    pub const SAMPLE: usize = 1024;

    /// Tells what a file is from its first bytes.
    pub fn sniff(start: &[u8]) -> Self {
        match start {
            [] => Self::Empty,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1F, 0x8B, ..] => Self::Gzip,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            // A parallel compressor starts with a frame that readers skip.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            _ if start.get(257..262) == Some(b"ustar") => Self::Tar,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [b'7', b'z', 0xBC, 0xAF, ..] => Self::SevenZip,
            _ if start.starts_with(b"!<arch>\ndebian-binary") => Self::Deb,
            [0xED, 0xAB, 0xEE, 0xDB, ..] => Self::Rpm,
            [0x7F, b'E', b'L', b'F', ..]
            | [0xCE | 0xCF, 0xFA, 0xED, 0xFE, ..]
            | [0xCA, 0xFE, 0xBA, 0xBE, ..]
            | [b'M', b'Z', ..]
            | [b'#', b'!', ..] => Self::Program,
            _ if start.starts_with(b"version https://git-lfs.") => Self::LfsPointer,
            _ if is_html(&start[..start.len().min(Self::SAMPLE)]) => Self::Html,
            _ => Self::Other,
        }
    }
}

fn is_html(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start).to_ascii_lowercase();
    text.trim_start_matches('\u{FEFF}').trim_start().starts_with('<')
        && ["<!doctype html", "<html", "<head", "<body"].iter().any(|tag| text.contains(tag))
}

/// A phrase that can follow "it is".
impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Zip => "a ZIP archive",
            Self::Tar => "an uncompressed tar archive",
            Self::SevenZip => "a 7-Zip archive",
            Self::Deb => "a Debian package",
            Self::Rpm => "an RPM package",
            Self::Gzip => "gzip data",
            Self::Xz => "xz data",
            Self::Zstd => "zstd data",
            Self::Bzip2 => "bzip2 data",
            Self::Program => "a program",
            Self::Html => "an HTML page",
            Self::LfsPointer => "a Git LFS pointer",
            Self::Empty => "empty",
            Self::Other => "data of some other kind",
        })
    }
}
