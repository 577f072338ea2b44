//! Who may read an archive: only those who can read everything in it.
//!
//! Which users are in which groups is not known, so anyone may be in any group but the one that a
//! rule is about. An owner counts as a reader whatever the mode, since they can change it.

use crate::sys::{self, Attributes};

/// The attributes for a folder's archive, which narrow with each entry.
#[derive(Clone, Copy, Debug)]
pub struct Readers(Attributes);

impl Readers {
    /// Starts from the attributes of the top folder.
    pub fn new(top: Attributes) -> Self {
        Self(Attributes { mode: top.mode & 0o666, ..top })
    }

    /// Shuts out whoever may be unable to read this entry.
    pub fn narrow(&mut self, entry: Attributes, is_folder: bool) {
        let needed = if is_folder { 0o5 } else { 0o4 };
        let [group, others] = [3, 0].map(|shift| (entry.mode >> shift) & needed == needed);
        // Mode 0604 lets in everyone but the group.
        let everyone = group && others;
        let same_classes = entry.group == self.0.group;
        for (may_read, bits) in [(group, 0o070), (others, 0o007)] {
            if !(everyone || (may_read && same_classes)) {
                self.0.mode &= !bits;
            }
        }
        if entry.user != self.0.user && !everyone {
            self.0.user = sys::current_user();
        }
    }

    /// What the archive is to get.
    pub fn attributes(self) -> Attributes {
        self.0
    }
}
