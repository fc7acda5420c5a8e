//! The compression around a tar archive.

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

pub(super) fn inflate(file: &Download) -> Result<Box<dyn Read>, Error> {
    let stream = file.reader()?;
    Ok(match file.content() {
        Content::Gzip => Box::new(Gzip(Some(GzDecoder::new(stream)))),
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
/// passes over padding after the last.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const FIRST_BYTE: u8 = 0x1F;
        while let Some(stream) = &mut self.0 {
            let count = stream.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = stream.get_mut().fill_buf()?.first() == Some(&FIRST_BYTE);
            let ended = self.0.take().filter(|_| has_more);
            self.0 = ended.map(|stream| GzDecoder::new(stream.into_inner()));
        }
        Ok(0)
    }
}
