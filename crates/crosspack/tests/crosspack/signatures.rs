//! Keys, sidecars and signing.

use std::path::{Path, PathBuf};

use manifest_core::fix;
use manifest_crosspack::{KeyError, SignError, SigningKey, sign};

use crate::support::{LINUX, Registry, key, lenient, manifest};

const PATH: &str = "index/demo/1.0.0.toml";

fn plan(registry: &Registry) -> fix::Plan {
    fix::plan(&registry.0, &|files| manifest_core::check(&lenient(), files, Path::new("")))
}

#[test]
fn a_conversion_after_signing_is_named_and_undone() {
    let lf = manifest("demo", "1.0.0", "", &[LINUX]);
    let (crlf, marked) = (lf.replace('\n', "\r\n"), format!("\u{FEFF}{lf}"));
    let wide: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let changes: [(&str, &[u8], _); 7] = [
        (&lf, crlf.as_ref(), "from LF to CRLF"),
        (&crlf, lf.as_ref(), "from CRLF to LF"),
        (&lf, marked.as_ref(), "(BOM) was added"),
        (&lf, lf.trim_end().as_ref(), "a final newline was removed"),
        (lf.trim_end(), crlf.as_ref(), "to CRLF, and a final newline was added"),
        (&marked, lf.as_ref(), "(BOM) was removed"),
        (&lf, &wide, "another encoding"),
    ];
    for (signed, stored, cause) in changes {
        let registry = Registry::new().signed(PATH, signed).with(PATH, stored);
        assert!(registry.check("").contains(cause), "{cause}: {}", registry.check(""));
        assert_eq!(plan(&registry).changes.get(PATH), Some(signed.as_bytes()), "{cause}");
    }
}

#[test]
fn a_file_is_fixed_only_if_its_signature_is_absent_or_void() {
    let text = manifest("demo", "1.0.0", "", &[LINUX]).replace("1.0.0", "v1.0.0");
    let signed = plan(&Registry::new().signed(PATH, &text));
    assert_eq!(signed.fixed, 0);
    let withheld = signed.report.diagnostics().iter().find_map(|found| found.fix_withheld);
    assert!(withheld.unwrap().contains("signature"));
    assert_eq!(plan(&Registry::new().with(PATH, &*text)).fixed, 1);
    assert_eq!(plan(&Registry::new().signed(PATH, "other").with(PATH, text)).fixed, 1);
}

#[test]
fn hex_may_be_in_upper_case_between_any_white_space() {
    let text = manifest("demo", "1.0.0", "", &[LINUX]);
    let loosely = |hex: String| format!("\u{2003}\t{}\n", hex.to_uppercase());
    let registry = Registry::new()
        .with("registry.pub", loosely(key().public_text()))
        .with(&format!("{PATH}.sig"), loosely(key().sidecar_text(text.as_bytes())));
    assert_eq!(registry.with(PATH, text).check(""), "");
}

#[test]
fn a_faulty_key_is_one_finding_that_quotes_none_of_it() {
    let public = key().public_text();
    let keys = [
        key().to_pem().unwrap().as_ref().to_vec(),
        format!("\u{FEFF}{public}").into(),
        format!("0x{public}").into(),
        public[2..].into(),
        format!("02{}", "0".repeat(62)).into(),
        format!("01{}", "0".repeat(62)).into(),
        public.replace('\n', "\r\n").into(),
    ];
    let shown =
        keys.map(|key| Registry::new().index("demo 1.0.0", "").with("registry.pub", key).check(""));
    insta::assert_snapshot!(shown.map(|text| text.lines().step_by(2).collect::<String>()).join("\n"), @"
    registry.pub: error[crosspack/invalid-key]: `registry.pub` is not a key of 64 hex digits: it is a private key, which must never be published
    registry.pub: error[crosspack/invalid-key]: `registry.pub` is not a key of 64 hex digits: it starts with a byte-order mark (BOM)
    registry.pub: error[crosspack/invalid-key]: `registry.pub` is not a key of 64 hex digits: it starts with `0x`
    registry.pub: error[crosspack/invalid-key]: `registry.pub` is not a key of 64 hex digits: it has 62 digits
    registry.pub: error[crosspack/invalid-key]: `registry.pub` is no Ed25519 key: it is not a point of the curve
    registry.pub: warning[crosspack/weak-key]: `registry.pub` holds a key of small order, for which anyone can sign
    registry.pub: warning[crosspack/key-line-end]: `registry.pub` has a CRLF line end, which changes its fingerprint
    ");
}

#[test]
fn a_key_survives_its_pem_form_and_never_shows() {
    let pem = String::from_utf8(key().to_pem().unwrap().as_ref().to_vec()).unwrap();
    let read =
        SigningKey::from_pem(&format!("A remark\n{}\n\n", pem.replace('\n', "\r\n"))).unwrap();
    assert_eq!(read.public_text(), key().public_text());
    assert_eq!(format!("{read:?}"), "SigningKey { .. }");
    let other = |label| SigningKey::from_pem(&pem.replace("PRIVATE", label)).unwrap_err();
    assert_eq!(
        [other("ENCRYPTED PRIVATE"), other("PUBLIC")],
        [KeyError::Encrypted, KeyError::Public]
    );
}

#[test]
fn signing_covers_what_is_named_and_minds_only_its_errors() {
    let registry = Registry::new()
        .split("demo 1.0.0", "", "")
        .with("releases/demo/1.0.0.toml.sig", "stale")
        .with("drafts/next.toml", "[[artifacts]]\ntarget = 7");
    let signed = |registry: &Registry, path: &str| {
        let sidecars = sign(&registry.0, &[path.into()], &key())?;
        Ok::<Vec<_>, SignError>(sidecars.into_iter().map(|sidecar| sidecar.path).collect())
    };
    let both = ["packages/demo.toml.sig", "releases/demo/1.0.0.toml.sig"].map(PathBuf::from);
    assert_eq!(signed(&registry, "").unwrap(), both);

    let registry = registry.split("broken 1.0", "", "");
    assert!(matches!(signed(&registry, ""), Err(SignError::Faults(_))));
    assert_eq!(signed(&registry, "releases/demo/1.0.0.toml").unwrap(), both[1..]);
    assert!(matches!(signed(&registry, "drafts"), Err(SignError::NothingAt(_))));
}

/// A large registry is verified through tables, and one manifest by the library itself.
#[test]
fn a_signature_gets_one_verdict_in_a_registry_of_any_size() {
    // The order of the curve's group. Added to `s`, it gives the same point from a forbidden number.
    const ORDER: &str = "edd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010";
    let paths = Vec::from_iter((0..200).map(|number| format!("index/demo/1.{number}.0.toml")));
    let mut registry = Registry::new();
    for (number, path) in paths.iter().enumerate() {
        let text = manifest("demo", &format!("1.{number}.0"), "", &[LINUX]);
        let mut signature = hex::decode(key().sidecar_text(text.as_bytes()).trim()).unwrap();
        if number == 0 {
            let mut carry = 0;
            for (byte, added) in signature[32..].iter_mut().zip(hex::decode(ORDER).unwrap()) {
                [*byte, carry] =
                    (u16::from(*byte) + u16::from(added) + u16::from(carry)).to_le_bytes();
            }
        } else if number <= 64 {
            signature[number - 1] ^= 1 << (number % 8);
        }
        registry = registry.with(path, text).with(&format!("{path}.sig"), hex::encode(signature));
    }
    let is_refused = |shown: &str, path: &str| {
        shown.contains(&format!("{path}: error[crosspack/invalid-signature]"))
    };
    let together = registry.check("");
    for (number, path) in paths.iter().enumerate() {
        assert_eq!(is_refused(&together, path), number <= 64, "{path}");
    }
    for path in [&paths[0], &paths[1], &paths[64], &paths[65]] {
        assert_eq!(is_refused(&registry.check(path), path), is_refused(&together, path));
    }
}
