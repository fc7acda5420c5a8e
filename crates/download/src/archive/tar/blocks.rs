//! The blocks and numbers that a tar archive is made of.

use std::io::{self, Read};

pub(super) const BLOCK: u64 = 512;

/// How many bytes fill the last block after `size` bytes.
pub(super) fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK
}

pub(super) fn copy_exactly(
    from: &mut impl Read,
    count: u64,
    to: &mut impl io::Write,
) -> io::Result<()> {
    let is_whole = io::copy(&mut from.take(count), to)? == count;
    if is_whole { Ok(()) } else { Err(io::Error::other("it ends too soon")) }
}

pub(super) fn decimal(digits: &[u8]) -> io::Result<u64> {
    let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
    number.ok_or_else(|| io::Error::other("a header has a wrong number"))
}
