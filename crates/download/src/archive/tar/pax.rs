//! The records of a pax header: `LENGTH KEY=VALUE` and a line break each.

use std::io;

use super::blocks::decimal;

/// Keys and values, in the order written.
pub(super) struct Records<'r>(Vec<(&'r [u8], &'r [u8])>);

impl<'r> Records<'r> {
    pub(super) fn parse(mut rest: &'r [u8]) -> io::Result<Self> {
        let mut records = Vec::new();
        while rest.first().is_some_and(|byte| *byte != 0) {
            let record = take_record(&mut rest);
            records.push(record.ok_or_else(|| io::Error::other("a pax header is wrong"))?);
        }
        Ok(Self(records))
    }

    pub(super) fn all(&self, key: &str) -> impl Iterator<Item = &'r [u8]> {
        self.0.iter().filter(move |(own, _)| *own == key.as_bytes()).map(|(_, value)| *value)
    }

    /// The last value counts, and an empty one takes the key back.
    pub(super) fn get(&self, key: &str) -> Option<&'r [u8]> {
        self.all(key).last().filter(|value| !value.is_empty())
    }
}

/// Only the length tells where a record ends, as a value may hold any byte.
fn take_record<'r>(rest: &mut &'r [u8]) -> Option<(&'r [u8], &'r [u8])> {
    let (length, _) = split_at_first(b' ', rest)?;
    let record = rest.split_off(..usize::try_from(decimal(length).ok()?).ok()?)?;
    split_at_first(b'=', record.get(length.len() + 1..)?.strip_suffix(b"\n")?)
}

fn split_at_first(separator: u8, bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut parts = bytes.splitn(2, |byte| *byte == separator);
    parts.next().zip(parts.next())
}
