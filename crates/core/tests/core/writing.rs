//! Changing a user's file loses nothing.

use std::fs;

use manifest_core::files::write::update;

#[test]
fn what_was_saved_since_the_read_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    fs::write(&path, "saved").unwrap();
    assert!(update(&path, b"old", b"new").unwrap_err().to_string().contains("has changed"));
    assert_eq!(fs::read(&path).unwrap(), b"saved");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn both_names_of_a_hard_link_get_the_new_content() {
    let folder = tempfile::tempdir().unwrap();
    let [path, twin] = ["a", "b"].map(|name| folder.path().join(name));
    fs::write(&path, "old").unwrap();
    fs::hard_link(&path, &twin).unwrap();
    for (old, new) in [("old", "longer"), ("longer", "new")] {
        update(&path, old.as_bytes(), new.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(&twin).unwrap(), new);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

/// An access list is stored as such an attribute.
#[cfg(unix)]
#[test]
fn extended_attributes_stay() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    fs::write(&path, "old").unwrap();
    // Some file systems have none, and then there are none to keep.
    let expected = xattr::set(&path, "user.note", b"mine").ok().map(|()| b"mine".to_vec());
    update(&path, b"old", b"new").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(xattr::get(&path, "user.note").ok().flatten(), expected);
}
