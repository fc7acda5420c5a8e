//! `registry.pub` and the sidecars. Neither is ever quoted, as a private key may be in its place.

use std::path::Path;

use ed25519_dalek::{Signature, Verifier as _, VerifyingKey};
use manifest_core::files::{Files, ReadError, name_of};
use manifest_core::words::quote;
use manifest_core::{Fix, Location, Report, Rule, Skipped, Source, declare_rules};

use super::key_tables::{self, KeyTables};
use crate::layout::{self, KEY_FILE};

declare_rules! {
    INVALID_KEY = Rule::error("crosspack/invalid-key", "`registry.pub` is missing, or is not a key.")
        .why("Without an Ed25519 public key, as 64 hex digits, the client trusts nothing in the \
              registry. No signature was verified.");
    WEAK_KEY = Rule::warning("crosspack/weak-key", "The registry's key has a small order.")
        .why("The client accepts it, but anyone can forge signatures for such a key.");
    KEY_LINE_END = Rule::warning("crosspack/key-line-end", "`registry.pub` has a CRLF line end.")
        .why("Users pin the digest of the file's exact bytes, so a checkout that converts line ends \
              gives them another fingerprint.");
    MISSING_SIGNATURE = Rule::error("crosspack/missing-signature", "A manifest in a registry has no sidecar.")
        .why("The client then refuses every version of the package, and a registry update fails as \
              a whole. `--allow-unsigned` is for registries that sign after a merge.");
    MALFORMED_SIGNATURE = Rule::error("crosspack/malformed-signature", "A sidecar is not 128 hex digits.")
        .why("The client then refuses every version of the package.");
    INVALID_SIGNATURE = Rule::error("crosspack/invalid-signature", "A signature does not verify.")
        .why("It covers every byte of the file, line ends included. The client refuses every \
              version of the package, and a registry update fails as a whole.");
}

/// The faults that signing cures.
pub(crate) static CURED_BY_SIGNING: [&Rule; 3] =
    [&MISSING_SIGNATURE, &MALFORMED_SIGNATURE, &INVALID_SIGNATURE];

/// The manifests of a registry that were allowed to have no signature, for a run's summary.
pub const UNSIGNED: Skipped =
    Skipped::new("signature", "run `manifest crosspack sign` before you publish");

const WOULD_VOID: &str = "that would void its signature; delete the sidecar, fix, and sign again";
const SIGN: &str = "run `manifest crosspack sign` on the manifest, with the registry's key";
const DELETE: &str = "delete the `.sig` file, so that the manifest is signed after the merge; or run `manifest crosspack sign`, if you have the registry's key";
const REVIEW: &str = "restore the file; or, once you have reviewed it, delete its `.sig` file and sign it after the key is changed";
const BOM: &[u8] = b"\xEF\xBB\xBF";

/// Verifies the files of one registry.
pub(crate) struct Verifier {
    key: Option<VerifyingKey>,
    tables: Option<KeyTables>,
    allow_unsigned: bool,
    /// What to do about a sidecar that does not fit.
    cure: &'static str,
}

impl Verifier {
    pub(super) fn new(
        files: &dyn Files,
        root: &Path,
        allow_unsigned: bool,
        report: &mut Report,
    ) -> Self {
        let cure = if allow_unsigned { DELETE } else { SIGN };
        Self { key: read_key(files, root, report), tables: None, allow_unsigned, cure }
    }

    /// Gets ready to verify `count` files.
    pub(super) fn expecting(mut self, count: usize) -> Self {
        if count >= key_tables::WORTHWHILE_FROM {
            self.tables = self.key.map(KeyTables::new);
        }
        self
    }

    /// For a registry whose key is about to change.
    pub(crate) fn before_new_key(files: &dyn Files, root: &Path, report: &mut Report) -> Self {
        Self { cure: REVIEW, ..Self::new(files, root, false, report) }
    }

    /// Checks the sidecar of the file at `path`, which holds `bytes`.
    pub(crate) fn check(&self, files: &dyn Files, path: &Path, bytes: &[u8], report: &mut Report) {
        let signature = self.read_sidecar(files, path, report);
        let Some((key, signature)) = self.key.as_ref().zip(signature) else {
            // A sidecar that is no signature is void already, so a fix can do it no harm.
            if signature.is_some() || files.is_link(path) {
                protect_if_signed(files, path, report);
            }
            return;
        };
        let verifies = |bytes: &[u8]| match &self.tables {
            Some(tables) => tables.verifies(bytes, &signature),
            None => key.verify(bytes, &signature).is_ok(),
        };
        if verifies(bytes) {
            return report.protect(path, WOULD_VOID);
        }
        let message = format!("the signature of {} does not verify", quote(name_of(path)));
        let found = report.add(&INVALID_SIGNATURE, Location::file(path), message);
        match earlier_form(bytes, verifies) {
            Some((cause, content)) => {
                found.message += &format!(": after signing, {cause}");
                found
                    .hint("undo that, and keep git from converting the file with `*.toml -text` in `.gitattributes`")
                    .safe_fix("Restore the bytes that were signed", Fix::Write { path: path.to_owned(), content });
            }
            None => {
                found.message += ": the file has changed, or another key signed it";
                found.hint(self.cure);
            }
        }
    }

    fn read_sidecar(
        &self,
        files: &dyn Files,
        path: &Path,
        report: &mut Report,
    ) -> Option<Signature> {
        let sidecar = layout::sidecar_of(path);
        let name = || quote(name_of(&sidecar));
        match read_hex(files, &sidecar) {
            Ok(hex) => return Some(Signature::from_bytes(&hex.value)),
            Err(SignatureFault::Unread(ReadError::NotFound)) if self.allow_unsigned => {
                report.skip(UNSIGNED, 1)
            }
            Err(SignatureFault::Unread(ReadError::NotFound)) => {
                let message = format!("the signature {} is missing", name());
                (report.add(&MISSING_SIGNATURE, Location::file(path), message))
                    .hint("run `manifest crosspack sign`; or, if the registry signs after a merge, pass `--allow-unsigned`, or set `signs-after-merge = true` under `[crosspack]` in `.manifest.toml`");
            }
            Err(SignatureFault::Unread(why)) => {
                report.unreadable(Location::file(&sidecar), &why);
            }
            Err(SignatureFault::Malformed(reason)) => {
                let message = format!("{} is not a signature of 128 hex digits: {reason}", name());
                report.add(&MALFORMED_SIGNATURE, Location::file(&sidecar), message).hint(self.cure);
            }
        }
        None
    }
}

pub(crate) fn read_key(
    files: &dyn Files,
    root: &Path,
    report: &mut Report,
) -> Option<VerifyingKey> {
    const RESTORE: &str =
        "write the raw public key as 64 hex digits, as `manifest crosspack keygen` does";
    let path = root.join(KEY_FILE);
    let place = Location::file(&path);
    let (message, hint) = match read_hex(files, &path) {
        Ok(hex) => match VerifyingKey::from_bytes(&hex.value) {
            Ok(key) => {
                check_key(&key, hex.has_crlf, &place, report);
                return Some(key);
            }
            Err(_) => {
                (format!("`{KEY_FILE}` is no Ed25519 key: it is not a point of the curve"), RESTORE)
            }
        },
        Err(SignatureFault::Malformed(reason)) => {
            (format!("`{KEY_FILE}` is not a key of 64 hex digits: {reason}"), RESTORE)
        }
        Err(SignatureFault::Unread(ReadError::NotFound)) => (
            format!("the registry has no `{KEY_FILE}`"),
            "put the registry's public key there, or make a pair with `manifest crosspack keygen`",
        ),
        Err(SignatureFault::Unread(why)) => {
            report.unreadable(place, &why);
            return None;
        }
    };
    report.add(&INVALID_KEY, place, message).hint(hint);
    None
}

fn check_key(key: &VerifyingKey, has_crlf: bool, place: &Location, report: &mut Report) {
    if key.is_weak() {
        let message = format!("`{KEY_FILE}` holds a key of small order, for which anyone can sign");
        report
            .add(&WEAK_KEY, place.clone(), message)
            .hint("make a new pair with `manifest crosspack keygen`");
    }
    if has_crlf {
        let message = format!("`{KEY_FILE}` has a CRLF line end, which changes its fingerprint");
        (report.add(&KEY_LINE_END, place.clone(), message))
            .hint("unless users have pinned these very bytes, restore the LF and put `registry.pub -text` in `.gitattributes`");
    }
}

struct Hex<const N: usize> {
    value: [u8; N],
    has_crlf: bool,
}

enum SignatureFault {
    Unread(ReadError),
    Malformed(String),
}

fn read_hex<const N: usize>(files: &dyn Files, path: &Path) -> Result<Hex<N>, SignatureFault> {
    let bytes = files.read(path, manifest_core::files::TEXT_LIMIT).map_err(|why| match why {
        ReadError::IsFolder => SignatureFault::Malformed(why.to_string()),
        other => SignatureFault::Unread(other),
    })?;
    let text = str::from_utf8(&bytes)
        .map_err(|_| SignatureFault::Malformed("it is not UTF-8 text".to_owned()))?;
    let mut value = [0; N];
    hex::decode_to_slice(text.trim(), &mut value)
        .map_err(|_| SignatureFault::Malformed(why_not_hex(text.trim())))?;
    Ok(Hex { value, has_crlf: text.contains('\r') })
}

fn why_not_hex(text: &str) -> String {
    let reason = match text {
        "" => "it is empty",
        _ if text.contains("PRIVATE KEY") => "it is a private key, which must never be published",
        _ if text.contains("-----BEGIN") => "it is in PEM form",
        _ if text.starts_with('\u{FEFF}') => "it starts with a byte-order mark (BOM)",
        _ if text.starts_with("0x") => "it starts with `0x`",
        _ if text.contains('\n') => "it has more than one line",
        _ if text.ends_with('=') => "it looks like base64",
        _ if text.contains(|c: char| !c.is_ascii_hexdigit()) => "it has other characters",
        _ => return format!("it has {} digits", text.len()),
    };
    reason.to_owned()
}

/// The bytes that were signed, and what became of them, if only an editor or git changed them.
fn earlier_form(bytes: &[u8], verifies: impl Fn(&[u8]) -> bool) -> Option<(String, Vec<u8>)> {
    let decoded = Source::decode("", bytes.to_vec());
    let text = decoded.text();
    let lf = text.replace("\r\n", "\n");
    let line_ends = [
        (None, text.to_owned()),
        (Some("its line ends were changed from LF to CRLF"), lf.clone()),
        (Some("its line ends were changed from CRLF to LF"), lf.replace('\n', "\r\n")),
    ];
    let marks: [(_, &[u8]); 2] = match bytes.starts_with(BOM) {
        true => [(None, BOM), (Some("a byte-order mark (BOM) was added"), b"")],
        false if decoded.encoding().is_utf8() => {
            [(None, b""), (Some("its byte-order mark (BOM) was removed"), BOM)]
        }
        false => [
            (Some("it was saved in another encoding"), b""),
            (Some("it was saved in another encoding"), BOM),
        ],
    };
    let distinct = line_ends.iter().filter(|(cause, form)| cause.is_none() || form != text);
    for (line_cause, form) in distinct {
        for (end_cause, form) in final_newlines(form) {
            for (mark_cause, mark) in marks {
                let causes: Vec<_> =
                    [*line_cause, mark_cause, end_cause].into_iter().flatten().collect();
                let content = [mark, form.as_bytes()].concat();
                if !causes.is_empty() && verifies(&content) {
                    return Some((causes.join(", and "), content));
                }
            }
        }
    }
    None
}

fn final_newlines(text: &str) -> [(Option<&'static str>, String); 3] {
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    [
        (None, text.to_owned()),
        (Some("a final newline was added"), text.strip_suffix(newline).unwrap_or(text).to_owned()),
        (Some("a final newline was removed"), format!("{text}{newline}")),
    ]
}

/// Keeps fixes from the file at `path` if it has a sidecar.
pub(crate) fn protect_if_signed(files: &dyn Files, path: &Path, report: &mut Report) {
    let is_signed = |path: &Path| files.has_file(&layout::sidecar_of(path));
    // A fix to a link is written to what it leads to.
    let real = || files.is_link(path).then(|| files.canonical(path)).flatten();
    if is_signed(path) || real().is_some_and(|real| is_signed(&real)) {
        report.protect(path, WOULD_VOID);
    }
}
