//! The reader of program headers. An input is a Crosspack artifact that is one program.

use manifest_check::{Checker, Memory, Reading, Settings};
use manifest_core::testing;
use manifest_download::{Downloads, digest_of};

const TRIPLES: [&str; 3] =
    ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"];

pub(crate) fn run(input: &[u8]) {
    let (triple, digest) = (TRIPLES[input.len() % TRIPLES.len()], digest_of(input));
    let manifest = format!(
        "name = 'demo'\nversion = '1.0.0'\n[[artifacts]]\ntarget = '{triple}'\narchive = 'bin'\n\
         url = 'https://example.com/demo'\nsha256 = '{digest}'\n\
         binaries = [{{ name = 'demo', path = 'demo' }}]\n"
    );
    let mut settings = Settings::new("");
    settings.options.downloads =
        Some(Downloads::builder().source_files(&Memory::from_iter([("demo", input)])).build());
    let files = Memory::from_iter([("demo.toml", manifest)]);
    let checker = Checker::new(&files, settings);
    let report = checker.check(&checker.find(&["demo.toml"], Reading::Named));
    testing::show(&report);
    assert_eq!((report.packages().len(), report.skipped().count()), (1, 0), "it was not read");
}

/// The cases hold no whole program, so these start from the first bytes of each kind.
pub(crate) fn seeds(_: &Memory) -> Vec<Vec<u8>> {
    let windows =
        [b"MZ", &[0; 58][..], b"\x40\0\0\0PE\0\0\x64\x86", &[0; 18], b"\x0b\x02"].concat();
    let starts: [&[u8]; 5] = [
        b"\x7fELF\x01\x01\x01",
        b"\x7fELF\x02\x01\x01",
        b"\xcf\xfa\xed\xfe\x0c\0\0\x01",
        b"\xca\xfe\xba\xbe\0\0\0\x02",
        &windows,
    ];
    starts.map(|start| [start, &[0; 256]].concat()).into()
}
