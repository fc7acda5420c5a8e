//! What the generators and the end-to-end tests share.

pub mod cases;
pub mod editor;

use std::path::Path;

/// The root of the checkout.
pub fn root() -> &'static Path {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    here.parent().unwrap_or(here)
}

/// A version of ours as a wheel must spell it: `0.2.0-rc.1` is `0.2.0rc1`.
pub fn python_version(version: &str) -> anyhow::Result<String> {
    // To pip, `0.2.0-1` comes after `0.2.0`, and to Cargo before it.
    let parsed = version.parse::<pep440_rs::Version>().ok().filter(|it| !it.is_post());
    let Some(parsed) = parsed else {
        anyhow::bail!(
            "a wheel cannot have the version `{version}`; end it in `-alpha.N`, `-beta.N` or `-rc.N`"
        );
    };
    Ok(parsed.to_string())
}
