//! A lone file of each kind that slips are mended in.

use std::path::Path;

use manifest_check::{Checker, Memory, Reading, Report, Safety, Selection, Settings};
use manifest_core::testing;

pub(crate) struct Host {
    pub(crate) path: &'static str,
    /// The code of its syntax errors.
    pub(crate) syntax: &'static str,
}

static HOSTS: [Host; 6] = [
    Host { path: "demo/package.yml", syntax: "espanso/syntax" },
    Host { path: "demo/schema.toml", syntax: "kintsu/syntax" },
    Host { path: "demo/manifest.json", syntax: "PKG_E003" },
    Host { path: "espanso/config/default.yml", syntax: "espanso/syntax" },
    Host { path: "demo/manifest.toml", syntax: "foton/syntax" },
    Host { path: "demo/1.0.0.toml", syntax: "crosspack/syntax" },
];

impl Host {
    /// The one that the first byte of an input picks.
    pub(crate) fn picked_by(byte: u8) -> &'static Self {
        &HOSTS[usize::from(byte) % HOSTS.len()]
    }

    /// The byte that picks the host for a file like that at `path`.
    pub(crate) fn byte_for(path: &Path) -> Option<u8> {
        let path_of = |byte: &u8| Path::new(Self::picked_by(*byte).path);
        let by_name = (b'0'..=b'5').find(|it| path_of(it).file_name() == path.file_name());
        by_name.or_else(|| {
            (*b"025").into_iter().find(|it| path_of(it).extension() == path.extension())
        })
    }

    pub(crate) fn check(&self, text: &str) -> Report {
        let report = self.with(text, |checker, selection| checker.check(selection));
        testing::show(&report);
        report
    }

    /// What `--fix --unsafe-fixes` makes of `text`.
    pub(crate) fn mended(&self, text: &str) -> String {
        let fixed = self.with(text, |checker, selection| checker.fix(selection, Safety::Unsafe));
        fixed.changes.get(self.path).map_or(text.into(), String::from_utf8_lossy).into_owned()
    }

    fn with<T>(&self, text: &str, work: impl Fn(&Checker<'_>, &Selection) -> T) -> T {
        let files = Memory::from_iter([(self.path, text)]);
        let checker = Checker::new(&files, Settings::new(""));
        work(&checker, &checker.find(&[self.path], Reading::Named))
    }
}
