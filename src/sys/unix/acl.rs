//! POSIX access control lists, which dcd does not keep and so must not be misled by.
//!
//! On a file that has one, the group's bits of the mode are a *mask*: the most that any named user
//! or group may do. The group itself may have fewer rights, and a named user fewer than others have.
//! Only Linux's lists are read.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
const ATTRIBUTE: &str = "system.posix_acl_access";
const NOT_OWNER: u32 = 0o077;

/// Where to read a list from.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(super) enum Holder<'a> {
    Open(&'a File),
    At(&'a Path),
}

/// The widest part of `mode` that, without the holder's list, gives no one more than it does with it.
pub(super) fn mode_without_acl(mode: u32, holder: Holder) -> u32 {
    if mode & NOT_OWNER == 0 {
        return mode;
    }
    mode & (shared_rights(holder) | !NOT_OWNER)
}

#[cfg(target_os = "linux")]
fn shared_rights(holder: Holder) -> u32 {
    use rustix::io::Errno;
    let mut list = [0; 1024];
    let len = match holder {
        Holder::Open(file) => rustix::fs::fgetxattr(file, ATTRIBUTE, &mut list),
        Holder::At(path) => rustix::fs::getxattr(path, ATTRIBUTE, &mut list),
    };
    match len {
        Ok(len) => rights_in(&list[..len]),
        Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => NOT_OWNER,
        // There may be a list, and it may say anything.
        Err(_) => 0,
    }
}

#[cfg(not(target_os = "linux"))]
fn shared_rights(_holder: Holder) -> u32 {
    NOT_OWNER
}

/// The bits for the group and for others that everyone in those classes has. `list` is a version
/// of 4 bytes, and then for each entry a tag and rights of 2 bytes and an id of 4.
#[cfg(target_os = "linux")]
fn rights_in(list: &[u8]) -> u32 {
    const NAMED_USER: u8 = 0x02;
    const OWNING_GROUP: u8 = 0x04;
    const NAMED_GROUP: u8 = 0x08;
    const MASK: u8 = 0x10;
    let entries = list.get(4..).unwrap_or_default().as_chunks::<8>().0;
    let least = |tag| entries.iter().filter(move |it| it[0] == tag).map(|it| u32::from(it[2]));
    let mask = least(MASK).next().unwrap_or(0o7);
    let least = |tag| least(tag).fold(0o7, |least, rights| least & rights & mask);
    // A named user may be in either class. A named group adds to the rights of the owning one.
    let users = least(NAMED_USER);
    (users & least(OWNING_GROUP)) << 3 | (users & least(NAMED_GROUP))
}

/// Drops the list that a new file has inherited from its folder, so that its mode alone counts.
pub fn remove_acl(_file: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if rustix::fs::fgetxattr(_file, ATTRIBUTE, &mut [0u8; 0]).is_ok() {
        rustix::fs::fremovexattr(_file, ATTRIBUTE)?;
    }
    Ok(())
}
