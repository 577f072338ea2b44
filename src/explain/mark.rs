//! What a step points at.

/// How much attention something should draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    Plain,
    /// What the step is about.
    Focus,
    /// What it comes from, or also touches.
    Related,
    /// Rejected, or not reached yet.
    Faint,
}

impl Mark {
    /// The mark of item `index` in a list that is being worked through at `current`.
    pub fn progress(index: usize, current: usize) -> Self {
        match index.cmp(&current) {
            std::cmp::Ordering::Less => Self::Plain,
            std::cmp::Ordering::Equal => Self::Focus,
            std::cmp::Ordering::Greater => Self::Faint,
        }
    }
}
