//! The headers that stand before one member's content.

use std::io::{self, Read};

use tar::Header;

use super::blocks::{BLOCK, copy_exactly, decimal, padding};
use super::pax::Records;
use super::sparse::Layout;

/// A member's headers are held in memory, so they get only this much.
const ROOM: u64 = 4 << 20;

/// What the headers of one member say together.
pub(super) struct Headers {
    /// The member's own, which follows those that extend it.
    pub(super) last: Header,
    pub(super) name: String,
    /// Where it leads, if it is a link.
    pub(super) target: String,
    pub(super) layout: Layout,
}

impl Headers {
    /// Reads up to the next member's content. Gives `None` at the end of the archive.
    pub(super) fn read(stream: &mut impl Read) -> io::Result<Option<Self>> {
        let mut stream = stream.take(ROOM);
        let headers = Self::gather(&mut stream);
        match stream.limit() {
            0 => Err(io::Error::other("a member's header is too long")),
            _ => headers,
        }
    }

    fn gather(stream: &mut impl Read) -> io::Result<Option<Self>> {
        let (mut long_name, mut long_target, mut pax) = (None, None, None);
        while let Some(header) = next_header(stream)? {
            match header.entry_type().as_byte() {
                b'L' => long_name = Some(extension(&header, stream)?),
                b'K' => long_target = Some(extension(&header, stream)?),
                b'x' | b'X' => pax = Some(extension(&header, stream)?),
                // Settings for the whole archive, as `git archive` writes, and its label.
                b'g' | b'V' => drop(extension(&header, stream)?),
                _ => {
                    let pax = Records::parse(pax.as_deref().unwrap_or_default())?;
                    let name = pax.get("GNU.sparse.name").or(pax.get("path"));
                    let target = pax.get("linkpath").or(long_target.as_deref());
                    let size = pax.get("size").map_or_else(|| size_of(&header), decimal)?;
                    return Ok(Some(Self {
                        name: text(name.or(long_name.as_deref()).unwrap_or(&header.path_bytes())),
                        target: text(
                            target.unwrap_or(&header.link_name_bytes().unwrap_or_default()),
                        ),
                        layout: Layout::read(&header, &pax, size, stream)?,
                        last: header,
                    }));
                }
            }
        }
        match long_name.or(long_target).or(pax) {
            Some(_) => Err(io::Error::other("its last header has no member")),
            None => Ok(None),
        }
    }
}

/// Whether `block` has a header's checksum, or is the zeros that end an archive.
pub(super) fn is_header(block: &[u8]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    if block.len() as u64 != BLOCK {
        return false;
    }
    let written = Header::from_byte_slice(block).cksum().ok().map(i64::from);
    let bytes = block.iter().enumerate();
    let bytes = bytes.map(|(at, byte)| if CHECKSUM.contains(&at) { b' ' } else { *byte });
    // Some old programs add the bytes up as signed numbers.
    written == Some(bytes.clone().map(i64::from).sum())
        || written == Some(bytes.map(|byte| i64::from(byte.cast_signed())).sum())
        || is_zeros(block)
}

fn is_zeros(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == 0)
}

fn next_header(stream: &mut impl Read) -> io::Result<Option<Header>> {
    let mut block = Vec::with_capacity(BLOCK as usize);
    stream.take(BLOCK).read_to_end(&mut block)?;
    if !block.is_empty() && !is_header(&block) {
        return Err(io::Error::other("a header is wrong or cut short"));
    }
    Ok((!is_zeros(&block)).then(|| Header::from_byte_slice(&block).clone()))
}

/// A label leaves its size blank.
fn size_of(header: &Header) -> io::Result<u64> {
    if is_zeros(&header.as_old().size) { Ok(0) } else { header.entry_size() }
}

fn extension(header: &Header, stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let (size, mut content) = (size_of(header)?, Vec::new());
    copy_exactly(stream, size, &mut content)?;
    copy_exactly(stream, padding(size), &mut io::sink())?;
    Ok(content)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next().unwrap_or_default()).into_owned()
}
