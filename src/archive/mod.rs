//! Folders: pack, list and extract.
