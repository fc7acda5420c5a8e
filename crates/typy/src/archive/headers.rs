//! Where Python's `zipfile`, which typy uses, and the `zip` crate judge headers differently.

use std::io::{self, Read, Seek, SeekFrom};

use manifest_core::files::TEXT_LIMIT;
use zip::read::OwnedZipFileEntry;

use super::input::{ArchiveFault, Input, UTF8_FLAG};

const ENTRY_SIZE: usize = 46;
const LOCAL_SIZE: usize = 30;
const END_SIZE: usize = 22;
/// The ZIP64 end record and its locator, which stand before the plain one.
const END64_SIZE: usize = 76;
const LOCATOR_SIZE: usize = 20;
const ENTRY_MARK: &[u8] = b"PK\x01\x02";

/// The last version of ZIP that Python reads, in tenths.
const LAST_VERSION: usize = 63;

/// The extra fields that bear on a member's name or data: ZIP64, Unicode path and AES.
const NEEDED_FIELDS: [usize; 3] = [0x0001, 0x7075, 0x9901];

/// The archive, with its directory cleared of faults that Python never looks at: a wrong count of
/// members, disks or comment bytes, and malformed extra fields such as times.
pub(super) struct Lenient<'i, 'f> {
    input: &'i mut Input<'f>,
    /// Where `tail` takes the place of the file.
    start: u64,
    tail: Vec<u8>,
    position: u64,
}

impl<'i, 'f> Lenient<'i, 'f> {
    pub(super) fn new(input: &'i mut Input<'f>) -> io::Result<Self> {
        let length = input.seek(SeekFrom::End(0))?;
        let end = End::find(input, length);
        // The crate would search for a directory that is not where its size says. Python does not.
        if end.as_ref().is_some_and(|end| !end.follows_directory(input)) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mended = end.and_then(|end| end.mended_tail(input, length));
        let (start, tail) = mended.unwrap_or((length, Vec::new()));
        Ok(Self { input, start, tail, position: 0 })
    }
}

impl Read for Lenient<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.position.checked_sub(self.start) {
            Some(offset) => {
                let rest = usize::try_from(offset).ok().and_then(|it| self.tail.get(it..));
                rest.unwrap_or_default().read(buffer)?
            }
            None => {
                self.input.seek(SeekFrom::Start(self.position))?;
                self.input.take(self.start - self.position).read(buffer)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Lenient<'_, '_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => (self.start + self.tail.len() as u64).checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// The record after the directory.
struct End {
    offset: u64,
    is_zip64: bool,
    directory_size: usize,
}

impl End {
    fn find(input: &mut Input<'_>, length: u64) -> Option<Self> {
        let searched = length.min((END64_SIZE + END_SIZE + usize::from(u16::MAX)) as u64);
        let last = read_at(input, length - searched, searched as usize)?;
        let plain = last.windows(END_SIZE).rposition(|it| it.starts_with(b"PK\x05\x06"))?;
        let before =
            |size, mark| plain.checked_sub(size).filter(|at| last[*at..].starts_with(mark));
        let is_zip64 = before(LOCATOR_SIZE, b"PK\x06\x07").is_some();
        let (at, directory_size) = match is_zip64 {
            true => before(END64_SIZE, b"PK\x06\x06").map(|at| (at, number(&last, at + 40, 8)))?,
            false => (plain, number(&last, plain + 12, 4)),
        };
        Some(Self {
            offset: length - searched + at as u64,
            is_zip64,
            directory_size: directory_size?,
        })
    }

    fn directory_start(&self) -> Option<u64> {
        self.offset.checked_sub(self.directory_size as u64)
    }

    fn follows_directory(&self, input: &mut Input<'_>) -> bool {
        let mark = self.directory_start().and_then(|at| read_at(input, at, ENTRY_MARK.len()));
        self.directory_size == 0 || mark.is_some_and(|it| it == ENTRY_MARK)
    }

    /// The bytes from the directory on, and where they start. `None` leaves them as they are.
    fn mended_tail(&self, input: &mut Input<'_>, length: u64) -> Option<(u64, Vec<u8>)> {
        let start = self.directory_start().filter(|start| length - start <= TEXT_LIMIT)?;
        let mut tail = read_at(input, start, (length - start) as usize)?;
        let (directory, record) = tail.split_at_mut(self.directory_size);
        let count = mend_entries(directory)?;
        if self.is_zip64 {
            record[24..40].copy_from_slice(&count.to_le_bytes().repeat(2));
        } else {
            record[8..12].copy_from_slice(&u16::try_from(count).ok()?.to_le_bytes().repeat(2));
            // The numbers of the disks, and the comment's length.
            record[4..8].fill(0);
            record[20..22].fill(0);
        }
        Some((start, tail))
    }
}

/// Gives their number.
fn mend_entries(mut rest: &mut [u8]) -> Option<u64> {
    let mut count = 0;
    while rest.starts_with(ENTRY_MARK) {
        let fields_start = ENTRY_SIZE + number(rest, 28, 2)?;
        let fields_end = fields_start + number(rest, 30, 2)?;
        let (entry, later) = rest.split_at_mut_checked(fields_end + number(rest, 32, 2)?)?;
        mask_fields(&mut entry[fields_start..fields_end])?;
        (rest, count) = (later, count + 1);
    }
    rest.is_empty().then_some(count)
}

/// Gives each field that is not needed a kind that nobody knows, so that it is passed over.
fn mask_fields(mut rest: &mut [u8]) -> Option<()> {
    while let Some((kind, size)) = number(rest, 0, 2).zip(number(rest, 2, 2)) {
        if !NEEDED_FIELDS.contains(&kind) {
            rest[..2].fill(0);
        }
        rest = rest.get_mut(4 + size..)?;
    }
    rest.fill(0);
    Some(())
}

/// Why Python refuses a member for its headers alone, if it does.
pub(super) fn fault_of(entry: &OwnedZipFileEntry, input: &mut Input<'_>) -> Option<ArchiveFault> {
    /// Patching and strong encryption.
    const REFUSED_FLAGS: u16 = 1 << 5 | 1 << 6;
    let listed = read_at(input, entry.central_header_start(), ENTRY_SIZE)?;
    if number(&listed, 6, 1)? > LAST_VERSION || entry.flags().as_u16() & REFUSED_FLAGS != 0 {
        return Some(ArchiveFault::Feature);
    }
    // The entry's own name may come from an extra field, which Python does not compare.
    let name = read_next(input, number(&listed, 28, 2)?)?;
    let local = read_at(input, entry.header_start(), LOCAL_SIZE)?;
    let local_name = read_next(input, number(&local, 26, 2)?)?;
    let flags_differ =
        (number(&listed, 8, 2)? ^ number(&local, 6, 2)?) & usize::from(UTF8_FLAG) != 0;
    // In two encodings the same bytes are two names, and other bytes may be one.
    let in_two_encodings = flags_differ && !name.is_ascii() && !local_name.is_ascii();
    (local.starts_with(b"PK\x03\x04") && (name == local_name) == in_two_encodings)
        .then_some(ArchiveFault::TwoNames)
}

fn read_at(input: &mut Input<'_>, offset: u64, size: usize) -> Option<Vec<u8>> {
    input.seek(SeekFrom::Start(offset)).ok()?;
    read_next(input, size)
}

fn read_next(input: &mut Input<'_>, size: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0; size];
    input.read_exact(&mut bytes).ok().map(|()| bytes)
}

/// The little-endian number of `width` bytes at `offset`.
fn number(bytes: &[u8], offset: usize, width: usize) -> Option<usize> {
    let mut digits = bytes.get(offset..offset + width)?.iter().rev();
    digits.try_fold(0_usize, |so_far, byte| Some(so_far.checked_mul(256)? + usize::from(*byte)))
}
