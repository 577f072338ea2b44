//! All that differs between systems.
