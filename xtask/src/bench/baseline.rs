//! The least that any checker must do, on one thread and with the usual libraries.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use ed25519_dalek::{Signature, Verifier, VerifyingKey};

use crate::generated::existing;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Baseline {
    Yaml,
    Signatures,
}

fn files_with(extension: &str, tree: &Path) -> Result<Vec<PathBuf>> {
    Ok(existing(tree)?
        .into_iter()
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect())
}

impl Baseline {
    pub(super) fn for_tree(tree: &Path) -> Result<Option<Self>> {
        if tree.join("registry.pub").is_file() {
            return Ok(Some(Self::Signatures));
        }
        Ok((!files_with("yml", tree)?.is_empty()).then_some(Self::Yaml))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Yaml => "yaml",
            Self::Signatures => "signatures",
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Yaml => "load each file into `serde_yaml::Value`",
            Self::Signatures => "parse and verify each file",
        }
    }

    pub(crate) fn run(self, tree: &Path) -> Result<()> {
        match self {
            Self::Yaml => {
                for path in files_with("yml", tree)? {
                    black_box(
                        serde_yaml::from_slice::<serde_yaml::Value>(&fs::read(path)?).is_ok(),
                    );
                }
            }
            Self::Signatures => {
                let unhex = |path: PathBuf| -> Result<Vec<u8>> {
                    Ok(hex::decode(fs::read_to_string(path)?.trim())?)
                };
                let key = VerifyingKey::try_from(unhex(tree.join("registry.pub"))?.as_slice())?;
                for path in files_with("toml", tree)? {
                    let text = fs::read_to_string(&path)?;
                    black_box(toml_edit::Document::parse(text.as_str())?);
                    let signature =
                        Signature::from_slice(&unhex(path.with_extension("toml.sig"))?)?;
                    ensure!(
                        key.verify(text.as_bytes(), &signature).is_ok(),
                        "{} is not signed",
                        path.display()
                    );
                }
            }
        }
        Ok(())
    }
}
