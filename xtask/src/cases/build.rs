//! From a case's readable text to its bytes: encodings, archives, digests and signatures.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use anyhow::{Context, Result, bail};
use ed25519_dalek::{Signer, SigningKey};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;

use super::case::{Body, Case};

type Built = BTreeMap<String, Vec<u8>>;

const PLACEHOLDERS: [&str; 4] = ["{{sha256:", "{{size:", "{{signature:", "{{public-key"];

/// The key that signs the fixtures. It comes from a fixed seed, so it protects nothing.
pub fn signing_key() -> SigningKey {
    SigningKey::from_bytes(&Sha256::digest("manifest fixtures").into())
}

impl Case {
    /// The bytes of every file. A name that ends in `/` is a folder.
    pub fn build(&self) -> Result<Built> {
        let mut built = Built::new();
        let mut archives: BTreeMap<&str, Vec<(&str, Vec<u8>)>> = BTreeMap::new();
        let mut quoting = Vec::new();
        for body in &self.files {
            if let Some((archive, member)) = body.name.split_once('!') {
                archives.entry(archive).or_default().push((member, content(body, &built)?));
            } else if PLACEHOLDERS.iter().any(|start| body.text.contains(start)) {
                quoting.push(body);
            } else {
                add(body, &mut built)?;
            }
        }
        for (name, members) in archives {
            let is_tar = name.ends_with(".tar.gz") || name.ends_with(".tgz");
            built.insert(name.to_owned(), if is_tar { tar_gz(&members)? } else { zip(&members)? });
        }
        quoting.into_iter().try_for_each(|body| add(body, &mut built))?;
        Ok(built)
    }
}

fn add(body: &Body, built: &mut Built) -> Result<()> {
    let bytes = content(body, built)?;
    if body.has("signed") {
        built.insert(format!("{}.sig", body.name), format!("{}\n", signature(&bytes)).into());
    }
    built.insert(body.name.clone(), bytes);
    Ok(())
}

fn signature(bytes: &[u8]) -> String {
    hex::encode(signing_key().sign(bytes).to_bytes())
}

fn content(body: &Body, built: &Built) -> Result<Vec<u8>> {
    let mut text = fill(&body.text, built)?;
    if body.has("hex") {
        return Ok(hex::decode(text.split_whitespace().collect::<String>())?);
    }
    if body.has("copy") {
        let path = crate::root().join("fixtures").join(text.trim());
        return std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()));
    }
    if !text.is_empty() && !body.has("no-eol") {
        text.push('\n');
    }
    if body.has("crlf") {
        text = text.replace('\n', "\r\n");
    }
    if body.has("bom") || body.has("utf-16") {
        text.insert(0, '\u{FEFF}');
    }
    Ok(match (body.has("utf-16"), body.has("cp1252")) {
        (true, _) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (_, true) => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        _ => text.into_bytes(),
    })
}

fn fill(text: &str, built: &Built) -> Result<String> {
    let mut text = text.to_owned();
    while let Some(start) = PLACEHOLDERS.iter().find_map(|start| text.find(start)) {
        let end = start + text[start..].find("}}").context("a placeholder is not closed")?;
        let file =
            |name: &str| built.get(name).with_context(|| format!("no file {name} before it"));
        let value = match text[start + 2..end].split_once(':') {
            Some(("sha256", name)) => hex::encode(Sha256::digest(file(name)?)),
            Some(("size", name)) => file(name)?.len().to_string(),
            Some(("signature", name)) => signature(file(name)?),
            None => hex::encode(signing_key().verifying_key().to_bytes()),
            Some((other, _)) => bail!("unknown placeholder {other}"),
        };
        text.replace_range(start..end + 2, &value);
    }
    Ok(text)
}

fn zip(members: &[(&str, Vec<u8>)]) -> Result<Vec<u8>> {
    // Stored, so that the bytes do not depend on the version of a compressor, nor on this system.
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Stored)
        .last_modified_time(zip::DateTime::default())
        .system(zip::System::Unix)
        .unix_permissions(0o755);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        if name.ends_with('/') {
            archive.add_directory(*name, options)?;
        } else {
            archive.start_file(*name, options)?;
            archive.write_all(content)?;
        }
    }
    Ok(archive.finish()?.into_inner())
}

fn tar_gz(members: &[(&str, Vec<u8>)]) -> Result<Vec<u8>> {
    let mut archive =
        tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none()));
    for (name, content) in members {
        let mut header = tar::Header::new_ustar();
        // `set_path` refuses the unsafe names that some cases are about.
        let field = header
            .as_old_mut()
            .name
            .get_mut(..name.len())
            .context("a member's name is too long")?;
        field.copy_from_slice(name.as_bytes());
        header.set_entry_type(if name.ends_with('/') {
            tar::EntryType::Directory
        } else {
            tar::EntryType::Regular
        });
        header.set_size(content.len() as u64);
        header.set_mode(0o755);
        header.set_cksum();
        archive.append(&header, content.as_slice())?;
    }
    Ok(archive.into_inner()?.finish()?)
}
