//! An archive's bytes, and the faults in how they are stored.

use std::io::BufReader;

use manifest_core::files::Stream;

pub(super) const UTF8_FLAG: u16 = 1 << 11;

pub(super) type Input<'f> = BufReader<Box<dyn Stream + 'f>>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ArchiveFault {
    Encrypted,
    Method(&'static str),
    Feature,
    TwoNames,
    Damaged,
}
