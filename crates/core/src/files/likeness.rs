//! What a file has beside its content, and a file that replaces it must have too.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Gives `new` the owner, permissions and extended attributes of the file at `old`, and says whether
/// it got them all. On Linux an access list is such an attribute.
#[cfg(unix)]
pub(super) fn imitate(old: &Path, found: &Metadata, new: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    const ACCESS_LIST: &str = "system.posix_acl_access";
    // Only root may give a file away.
    let mut is_alike = fchown(new, Some(found.uid()), Some(found.gid())).is_ok();
    // The new file may have inherited a list from its folder.
    let _ = new.remove_xattr(ACCESS_LIST);
    // A file system without attributes refuses to list them.
    for name in xattr::list(old).into_iter().flatten() {
        let value = xattr::get(old, &name).ok().flatten();
        is_alike &= value.is_some_and(|value| new.set_xattr(&name, &value).is_ok());
    }
    new.set_permissions(found.permissions())?;
    Ok(is_alike)
}

/// Gives `new` the permissions that were `found`. Here that is all that can be copied.
#[cfg(not(unix))]
pub(super) fn imitate(_: &Path, found: &Metadata, new: &File) -> io::Result<bool> {
    new.set_permissions(found.permissions()).map(|()| true)
}

/// How many hard links `file` has.
#[cfg_attr(not(any(unix, windows)), expect(unused_variables))]
pub(super) fn names(file: &File) -> io::Result<u64> {
    #[cfg(unix)]
    return Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?));
    #[cfg(windows)]
    return Ok(winapi_util::file::information(file)?.number_of_links());
    #[cfg(not(any(unix, windows)))]
    Ok(1)
}
