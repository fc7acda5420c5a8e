use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use manifest_core::files::relative;

/// Globs, read as `.gitignore` reads them: one without a `/` matches a name at any depth.
#[derive(Clone, Debug)]
pub(crate) struct Globs {
    base: PathBuf,
    set: GlobSet,
    /// For each glob of the set, the index of the pattern that it is a reading of.
    patterns: Vec<usize>,
}

impl Globs {
    /// `patterns` are relative to the folder `base`.
    pub(crate) fn new(base: &Path, patterns: &[impl AsRef<str>]) -> Result<Self, globset::Error> {
        let (mut set, mut indices) = (GlobSetBuilder::new(), Vec::new());
        for (index, pattern) in patterns.iter().enumerate() {
            let pattern = pattern.as_ref().replace(std::path::MAIN_SEPARATOR, "/");
            let pattern = pattern.trim_end_matches('/');
            let anywhere = if pattern.contains('/') { "" } else { "**/" };
            let pattern = pattern.trim_start_matches("./");
            // A leading `/` may be an anchor, or start an absolute path.
            let absolute =
                Path::new(pattern).is_absolute().then(|| relative(pattern.as_ref(), base));
            let readings = std::iter::once(pattern).chain(absolute.as_deref());
            // `old/**` should also cover a package that is the folder `old` itself.
            for form in readings.flat_map(|it| [Some(it), it.strip_suffix("/**")]).flatten() {
                let form = format!("{anywhere}{}", form.trim_start_matches('/'));
                set.add(GlobBuilder::new(&form).literal_separator(true).build()?);
                indices.push(index);
            }
        }
        Ok(Self { base: base.to_owned(), set: set.build()?, patterns: indices })
    }

    /// The same globs, relative to another folder.
    pub(crate) fn rebased(&self, base: &Path) -> Self {
        Self { base: base.to_owned(), ..self.clone() }
    }

    pub(crate) fn matches(&self, path: &Path) -> bool {
        !self.set.is_empty() && self.set.is_match(relative(path, &self.base))
    }

    /// Whether a glob matches `path` or a folder between it and the base.
    pub(crate) fn covers(&self, path: &Path) -> bool {
        self.up_to_base(path).any(|up| self.matches(up))
    }

    /// The indices of the patterns that [cover](Self::covers) `path`, in no set order.
    pub(crate) fn covering(&self, path: &Path) -> impl Iterator<Item = usize> {
        let globs = self.up_to_base(path).flat_map(|up| self.set.matches(relative(up, &self.base)));
        globs.map(|glob| self.patterns[glob])
    }

    fn up_to_base<'p>(&self, path: &'p Path) -> impl Iterator<Item = &'p Path> {
        path.ancestors().take_while(|up| !self.base.starts_with(up))
    }
}
