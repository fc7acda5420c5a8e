//! Files that are stored without their runs of zeros.

use std::io::{self, Read};
use std::ops::Range;

use tar::{GnuExtSparseHeader, GnuHeader, GnuSparseHeader, Header};

use super::blocks::{BLOCK, copy_exactly, decimal};
use super::pax::Records;

/// Which parts of a file the archive holds: all of it, unless it is sparse.
pub(super) struct Layout {
    /// In order, apart, and within `size`.
    parts: Vec<Range<u64>>,
    size: u64,
}

impl Layout {
    /// Reads the map of a member that takes `stored` bytes, in whichever of its four forms it is.
    pub(super) fn read(
        header: &Header,
        pax: &Records<'_>,
        stored: u64,
        stream: &mut impl Read,
    ) -> io::Result<Self> {
        if header.entry_type().is_gnu_sparse() {
            let header = header.as_gnu().ok_or_else(wrong_map)?;
            return Self::new(&map_in_headers(header, stream)?, header.real_size()?, stored);
        }
        let Some(size) = pax.get("GNU.sparse.realsize").or(pax.get("GNU.sparse.size")) else {
            return Self::new(&[0, stored], stored, stored);
        };
        let mut content = stream.take(stored);
        let map: io::Result<Vec<_>> = match (pax.get("GNU.sparse.major"), pax.get("GNU.sparse.map"))
        {
            (Some(b"1"), _) => map_in_content(&mut content),
            (_, Some(map)) => map.split(|byte| *byte == b',').map(decimal).collect(),
            _ => {
                let pairs = pax.all("GNU.sparse.offset").zip(pax.all("GNU.sparse.numbytes"));
                pairs.flat_map(<[_; 2]>::from).map(decimal).collect()
            }
        };
        Self::new(&map?, decimal(size)?, content.limit())
    }

    /// `map` has the offset and then the length of each part.
    fn new(map: &[u64], size: u64, stored: u64) -> io::Result<Self> {
        let mut layout = Self { parts: Vec::new(), size };
        for &[start, length] in map.as_chunks().0 {
            let is_in_order = layout.parts.last().is_none_or(|last| last.end <= start);
            let end = start.checked_add(length).filter(|end| is_in_order && *end <= size);
            layout.parts.push(start..end.ok_or_else(wrong_map)?);
        }
        if layout.stored() == stored { Ok(layout) } else { Err(wrong_map()) }
    }

    /// The size of the whole file.
    pub(super) fn size(&self) -> u64 {
        self.size
    }

    /// How many of its bytes the archive holds.
    pub(super) fn stored(&self) -> u64 {
        self.parts.iter().map(|part| part.end - part.start).sum()
    }

    /// The whole file, from the bytes that are `stored`.
    pub(super) fn fill(&self, stored: impl Read) -> impl Read {
        Filled { stored, parts: &self.parts, size: self.size, position: 0 }
    }
}

fn wrong_map() -> io::Error {
    io::Error::other("the map of a sparse file is wrong")
}

/// GNU's own format has the map in the header, and in further blocks if it is long.
fn map_in_headers(header: &GnuHeader, stream: &mut impl Read) -> io::Result<Vec<u64>> {
    let mut map = Vec::new();
    let mut add = |parts: &[GnuSparseHeader]| {
        parts.iter().filter(|part| !part.is_empty()).try_for_each(|part| {
            map.extend([part.offset()?, part.length()?]);
            io::Result::Ok(())
        })
    };
    add(&header.sparse)?;
    let mut has_more = header.is_extended();
    while has_more {
        let mut block = GnuExtSparseHeader::new();
        stream.read_exact(block.as_mut_bytes())?;
        add(block.sparse())?;
        has_more = block.is_extended();
    }
    Ok(map)
}

/// The newest pax form starts the content with the number of parts and the map, a number a line.
fn map_in_content(content: &mut impl Read) -> io::Result<Vec<u64>> {
    let (mut count, mut map, mut line) = (None, Vec::new(), Vec::new());
    loop {
        let mut block = Vec::new();
        copy_exactly(content, BLOCK, &mut block)?;
        for byte in block {
            if byte != b'\n' {
                line.push(byte);
                continue;
            }
            let number = decimal(&std::mem::take(&mut line))?;
            match count {
                None => count = Some(number.saturating_mul(2)),
                Some(_) => map.push(number),
            }
            if count == Some(map.len() as u64) {
                return Ok(map);
            }
        }
    }
}

struct Filled<'l, R> {
    stored: R,
    /// Those that have not been passed yet.
    parts: &'l [Range<u64>],
    size: u64,
    position: u64,
}

impl<R: Read> Read for Filled<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let [first, rest @ ..] = self.parts
            && first.end <= self.position
        {
            self.parts = rest;
        }
        let next = self.parts.first().cloned().unwrap_or(self.size..self.size);
        let count = match self.position < next.start {
            true => io::repeat(0).take(next.start - self.position).read(buffer)?,
            false => self.stored.by_ref().take(next.end - self.position).read(buffer)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}
