//! One format's check and fixes. An input is some files, each after a line `=== PATH`.

use std::path::{Component, Path};

use manifest_check::{Format, Memory, Options, formats};
use manifest_core::testing;

use crate::real;

const HEADER: &[u8] = b"=== ";

pub(crate) fn run(name: &str, input: &[u8]) {
    let files = unpack(input);
    if real::all_parse(&files) {
        testing::survives(&*format(name), &files);
    }
}

pub(crate) fn seeds(name: &str, files: &Memory) -> Vec<Vec<u8>> {
    let report = manifest_core::check(&*format(name), files, Path::new(""));
    Vec::from_iter((!report.packages().is_empty()).then(|| pack(files)))
}

fn format(name: &str) -> Box<dyn Format> {
    formats(&Options::default()).into_iter().find(|format| format.name() == name).unwrap()
}

pub(crate) fn pack(files: &Memory) -> Vec<u8> {
    let packed = files.iter().map(|(path, content)| {
        [HEADER, path.as_os_str().as_encoded_bytes(), b"\n", content].concat()
    });
    packed.collect::<Vec<_>>().join(&b'\n')
}

/// Leaves out what no disk could hold, such as a file inside a file.
pub(crate) fn unpack(input: &[u8]) -> Memory {
    let lines: Vec<_> = input.split(|byte| *byte == b'\n').collect();
    let mut files = Memory::default();
    for file in lines.chunk_by(|_, next| !next.starts_with(HEADER)) {
        let name = file[0].strip_prefix(HEADER).and_then(|name| str::from_utf8(name).ok());
        let path = Path::new(name.unwrap_or_default());
        let is_plain = path.file_name().is_some()
            && path.components().all(|part| matches!(part, Component::Normal(_)));
        let clashes = |(other, _): (&Path, _)| other.starts_with(path) || path.starts_with(other);
        if is_plain && !files.iter().any(clashes) {
            files.insert(path, file[1..].join(&b'\n'));
        }
    }
    files
}
