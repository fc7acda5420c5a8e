//! Rust target triples.

use std::env::consts;

const PROCESSORS: [&str; 9] =
    ["x86_64", "x86_64h", "i386", "i586", "i686", "aarch64", "arm", "arm64e", "arm64ec"];

const PROCESSOR_FAMILIES: [&str; 14] = [
    "aarch64_",
    "arm64_",
    "armeb",
    "armv",
    "csky",
    "hexagon",
    "loongarch",
    "m68k",
    "mips",
    "powerpc",
    "riscv",
    "s390x",
    "sparc",
    "thumb",
];

const OTHER_SYSTEMS: [&str; 17] = [
    "aix",
    "cygwin",
    "dragonfly",
    "freebsd",
    "fuchsia",
    "haiku",
    "hermit",
    "hurd",
    "illumos",
    "ios",
    "netbsd",
    "none",
    "openbsd",
    "redox",
    "solaris",
    "tvos",
    "uefi",
];

/// The systems that the client runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Linux,
    MacOs,
    Windows,
}

impl System {
    pub(crate) fn of(target: &str) -> Option<Self> {
        let words = [("windows", Self::Windows), ("darwin", Self::MacOs), ("linux", Self::Linux)];
        words.into_iter().find(|(word, _)| target.contains(word)).map(|(_, system)| system)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Linux => "Linux",
            Self::MacOs => "macOS",
            Self::Windows => "Windows",
        }
    }

    /// The triple that a client on this system asks for.
    pub(crate) fn triple(self, processor: &str) -> String {
        let rest = match self {
            Self::Linux => "unknown-linux-gnu",
            Self::MacOs => "apple-darwin",
            Self::Windows => "pc-windows-msvc",
        };
        format!("{processor}-{rest}")
    }

    /// The system that a loosely written target or a file name mentions.
    pub(crate) fn mentioned_in(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        text.split(|c: char| !c.is_ascii_alphabetic()).find_map(|word| match word {
            "linux" | "musl" | "ubuntu" => Some(Self::Linux),
            "darwin" | "apple" | "mac" | "macos" | "osx" => Some(Self::MacOs),
            "windows" | "win" | "msvc" | "exe" => Some(Self::Windows),
            _ => None,
        })
    }
}

/// The target that a client on this machine asks for, if the client runs here.
pub fn host_target() -> Option<String> {
    Some(System::mentioned_in(consts::OS)?.triple(consts::ARCH))
}

/// The processor that a loosely written target or a file name mentions.
pub(crate) fn processor_in(text: &str) -> Option<&'static str> {
    let text = text.to_ascii_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    if has(&["aarch64", "arm64"]) {
        return Some("aarch64");
    }
    has(&["x86_64", "x86-64", "amd64", "x64"]).then_some("x86_64")
}

/// Whether names that differ only in letter case are usually one file there.
pub(crate) fn ignores_case(target: &str) -> bool {
    matches!(System::of(target), Some(System::Windows | System::MacOs))
}

/// Whether files have owners and modes there.
pub(crate) fn is_unix(target: &str) -> bool {
    match System::of(target) {
        Some(system) => system != System::Windows,
        None => {
            let is_other = ["wasm", "cygwin", "uefi"].iter().any(|word| target.contains(word));
            is_triple(target) && !is_other
        }
    }
}

pub(crate) fn is_triple(target: &str) -> bool {
    let mut parts = target.splitn(4, '-');
    let [processor, vendor, system, abi] = [(); 4].map(|()| parts.next().unwrap_or_default());
    if matches!(processor, "wasm32" | "wasm64") {
        return !vendor.is_empty();
    }
    let is_processor = PROCESSORS.contains(&processor)
        || PROCESSOR_FAMILIES.iter().any(|family| processor.starts_with(family));
    is_processor
        && match (vendor, system) {
            ("unknown", "linux") => {
                ["gnu", "musl", "uclibc", "ohos"].iter().any(|family| abi.starts_with(family))
            }
            ("linux", system) => system.starts_with("android"),
            ("apple", "darwin") => abi.is_empty(),
            ("pc" | "uwp" | "win7", "windows") => matches!(abi, "msvc" | "gnu" | "gnullvm"),
            _ => OTHER_SYSTEMS.contains(&system),
        }
}

/// The triple that a loosely written target stands for.
pub(crate) fn guess(target: &str) -> Option<String> {
    Some(System::mentioned_in(target)?.triple(processor_in(target)?))
}

/// What to write in place of something that is no triple.
pub(crate) fn advice(target: &str) -> String {
    match guess(target) {
        Some(triple) => format!("write `{triple}`"),
        None => "write a Rust target triple, such as `x86_64-unknown-linux-gnu`".to_owned(),
    }
}
