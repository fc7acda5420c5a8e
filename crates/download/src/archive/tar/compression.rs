//! The compression around a tar archive.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use crate::archive::error::Error;
use crate::{Content, Download};

/// The dictionary of `xz -9`, four times over.
const XZ_DICTIONARY: u64 = 256 << 20;
/// The decoder needs a little beside its dictionary.
const XZ_MEMORY_KIB: u32 = (XZ_DICTIONARY >> 10) as u32 + (4 << 10);
/// The decoder's own default.
const ZSTD_WINDOW: u64 = 128 << 20;

/// Sets `has_trailing_bytes` when gzip data ends and anything but zeros follows.
pub(super) fn inflate<'i>(
    file: &Download,
    has_trailing_bytes: &'i Cell<bool>,
) -> Result<Box<dyn Read + 'i>, Error> {
    let stream = file.reader()?;
    Ok(match file.content() {
        Content::Gzip => {
            Box::new(Gzip { stream: Some(GzDecoder::new(stream)), has_trailing_bytes })
        }
        Content::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(stream, true, XZ_MEMORY_KIB)),
        #[cfg(not(target_family = "wasm"))]
        Content::Zstd => Box::new(zstd::Decoder::with_buffer(stream)?),
        Content::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(stream)),
        // The oldest kind of tar has no signature.
        Content::Tar | Content::Other => Box::new(stream),
        other => return Err(Error::Mistaken(other)),
    })
}

/// Tells a decoder's refusal to take more memory from damage. Only its words show which it is.
pub(super) fn name_limit(error: Error) -> Error {
    match &error {
        Error::Damaged { cause, .. } if cause.starts_with("needed memory too big") => {
            Error::DictionaryTooLarge(XZ_DICTIONARY)
        }
        Error::Damaged { cause, .. } if cause.starts_with("Frame requires too much memory") => {
            Error::DictionaryTooLarge(ZSTD_WINDOW)
        }
        _ => error,
    }
}

/// Inflates gzip streams that follow one another. Unlike `MultiGzDecoder`, and like `gzip`, it
/// passes over whatever follows the last.
struct Gzip<'g, R> {
    stream: Option<GzDecoder<R>>,
    has_trailing_bytes: &'g Cell<bool>,
}

impl<R: BufRead> Read for Gzip<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.stream {
            let count = stream.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut rest) = self.stream.take().map(GzDecoder::into_inner) else { break };
            // The buffer may end inside the signature.
            if matches!(rest.fill_buf()?, [0x1F] | [0x1F, 0x8B, ..]) {
                self.stream = Some(GzDecoder::new(rest));
            } else {
                let other = rest.bytes().find(|byte| !matches!(byte, Ok(0))).transpose()?;
                self.has_trailing_bytes.set(other.is_some());
            }
        }
        Ok(0)
    }
}
