//! Keeps a folder of generated files equal to what its generator gives.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

/// Makes `folder` hold exactly `files` or, with `check`, fails if it does not.
pub(crate) fn sync(
    folder: &str,
    files: &BTreeMap<String, Vec<u8>>,
    check: bool,
    task: &str,
) -> Result<()> {
    let root = xtask::root().join(folder);
    let mut wanted: BTreeMap<PathBuf, Option<&Vec<u8>>> = BTreeMap::new();
    wanted.extend(existing(&root)?.into_iter().map(|path| (path, None)));
    wanted.extend(files.iter().map(|(name, content)| (root.join(name), Some(content))));
    wanted.retain(|path, content| fs::read(path).ok().as_ref() != *content);

    for (path, content) in &wanted {
        let shown = path.strip_prefix(xtask::root())?.display();
        println!("{} {shown}", if check { "stale:" } else { "updated" });
        match content {
            _ if check => {}
            None => fs::remove_file(path)?,
            Some(content) => {
                fs::create_dir_all(path.parent().unwrap_or(&root))?;
                fs::write(path, content)?;
            }
        }
    }
    ensure!(!check || wanted.is_empty(), "{folder} is stale; run `cargo xtask {task}`");
    Ok(())
}

/// Every file below `folder`.
pub(crate) fn existing(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let path = entry?.path();
        if path.is_dir() { found.extend(existing(&path)?) } else { found.push(path) }
    }
    Ok(found)
}
