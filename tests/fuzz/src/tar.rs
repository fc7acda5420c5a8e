//! The walker of tar archives. An input is an archive, compressed or not.

use std::io::{self, Read};

use flate2::read::GzDecoder;
use manifest_check::Memory;
use manifest_download::Downloads;
use manifest_download::archive::{Archive, Family};

const LIMIT: u64 = 1 << 20;
const BLOCK: usize = 512;
const CHECKSUM: std::ops::Range<usize> = 148..156;

pub(crate) fn run(input: &[u8]) {
    walk(input.to_vec());
    walk(with_checksums(input));
}

fn walk(bytes: Vec<u8>) {
    let downloads = Downloads::builder().source_files(&Memory::from_iter([("a", bytes)])).build();
    let Ok(file) = downloads.get_unpinned(&"https://example.com/a".parse().unwrap(), LIMIT) else {
        return;
    };
    let mut total = 0;
    let members = Archive::new(&file, Family::Tar, LIMIT).read(
        |_| true,
        |member, content| {
            let size = io::copy(content, &mut io::sink())?;
            assert!(size <= member.size, "{size} bytes came out of {member:?}");
            total += size;
            Ok(())
        },
    );
    assert!(members.is_err() || total <= LIMIT, "{total} bytes were inflated");
}

/// A changed header has a wrong checksum, and would end the walk at once.
fn with_checksums(input: &[u8]) -> Vec<u8> {
    let mut bytes = input.to_vec();
    let headers = bytes.chunks_exact_mut(BLOCK).filter(|block| block[257..].starts_with(b"ustar"));
    for header in headers {
        header[CHECKSUM].fill(b' ');
        let sum: u32 = header.iter().map(|byte| u32::from(*byte)).sum();
        header[CHECKSUM].copy_from_slice(format!("{sum:06o}\0 ").as_bytes());
    }
    bytes
}

pub(crate) fn seeds(files: &Memory) -> Vec<Vec<u8>> {
    let both = |(_, packed): (_, &[u8])| {
        let mut plain = Vec::new();
        GzDecoder::new(packed).read_to_end(&mut plain).ok()?;
        Some([packed.to_vec(), plain])
    };
    files.iter().filter_map(both).flatten().collect()
}
