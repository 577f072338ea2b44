//! Patterns for entries. As in tar, `*` matches `/` too, and a folder stands for all that is in it.

use std::path::Path;
use std::str::FromStr;

use globset::{Glob, GlobMatcher};

use super::error::Error;

/// A glob for paths relative to the top folder.
#[derive(Clone, Debug)]
pub struct Pattern {
    text: String,
    glob: GlobMatcher,
    /// It starts with `/` or `./`.
    is_anchored: bool,
    /// It ends with `/`.
    wants_folder: bool,
}

impl FromStr for Pattern {
    type Err = globset::ErrorKind;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let below_top = text.strip_prefix("./").or(text.strip_prefix('/'));
        let glob = Glob::new(below_top.unwrap_or(text).trim_end_matches('/'));
        Ok(Self {
            text: text.to_owned(),
            glob: glob.map_err(|error| error.kind().clone())?.compile_matcher(),
            is_anchored: below_top.is_some(),
            wants_folder: text.ends_with('/'),
        })
    }
}

impl Pattern {
    fn matches(&self, path: &Path, is_folder: bool) -> bool {
        (is_folder || !self.wants_folder) && self.glob.is_match(path)
    }
}

/// What to leave out of a folder.
#[derive(Clone, Debug, Default)]
pub struct Exclusions(pub Vec<Pattern>);

impl Exclusions {
    /// Whether a pattern matches `inner`, which is a path in the folder `top`, or its last parts.
    /// A pattern of several parts may start with the folder's own name.
    pub fn cover(&self, top: &Path, inner: &Path, is_folder: bool) -> bool {
        self.0.iter().any(|pattern| {
            let matches = |path: &Path| pattern.matches(path, is_folder);
            if pattern.is_anchored {
                return matches(inner);
            }
            let mut rest = inner.components();
            let mut endings = std::iter::from_fn(|| {
                let ending = rest.as_path();
                rest.next().map(|_| ending)
            });
            endings.any(matches)
                || (pattern.glob.glob().glob().contains('/') && matches(&top.join(inner)))
        })
    }
}

/// Picks entries from an archive, and keeps track of the patterns that have picked none.
#[derive(Debug)]
pub struct Selection<'a>(Vec<(&'a Pattern, bool)>);

impl<'a> Selection<'a> {
    /// No pattern at all selects everything.
    pub fn new(patterns: &'a [Pattern]) -> Self {
        Self(patterns.iter().map(|pattern| (pattern, false)).collect())
    }

    /// Whether it selects everything.
    pub fn is_everything(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a pattern matches all of `path`, or of a folder above it.
    pub fn takes(&mut self, path: &Path, is_folder: bool) -> bool {
        let mut taken = self.is_everything();
        for (pattern, has_matched) in &mut self.0 {
            let mut above = path.ancestors().skip(1).filter(|it| it.parent().is_some());
            let matches =
                pattern.matches(path, is_folder) || above.any(|it| pattern.matches(it, true));
            *has_matched |= matches;
            taken |= matches;
        }
        taken
    }

    /// Fails if some pattern has matched nothing.
    pub fn check(&self) -> Result<(), Error> {
        let idle = self.0.iter().find(|(_, has_matched)| !has_matched);
        idle.map_or(Ok(()), |(pattern, _)| Err(Error::NoMatch(pattern.text.clone())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILES: [&str; 5] = ["a", "a.log", "sub/a", "sub/deep/b.log", "topic"];

    fn files_where(test: impl FnMut(&&str) -> bool) -> String {
        FILES.into_iter().filter(test).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn an_exclusion_matches_at_any_depth_unless_it_is_anchored() {
        for (text, expected) in [
            ("a", "a sub/a"),
            ("./a", "a"),
            ("/a", "a"),
            ("a/", ""),
            ("*.log", "a.log sub/deep/b.log"),
            ("deep/*", "sub/deep/b.log"),
            ("top/a", "a"),
            ("top*", "topic"),
        ] {
            let exclusions = Exclusions(vec![text.parse().unwrap()]);
            let covered = files_where(|it| exclusions.cover("top".as_ref(), it.as_ref(), false));
            assert_eq!(covered, expected, "{text}");
        }
    }

    #[test]
    fn a_selection_matches_from_the_top_and_takes_a_folders_content() {
        for (text, expected) in [
            ("a", "a"),
            ("sub/", "sub/a sub/deep/b.log"),
            ("./sub/deep", "sub/deep/b.log"),
            ("*.log", "a.log sub/deep/b.log"),
            ("deep", ""),
        ] {
            let patterns = [text.parse().unwrap()];
            let mut selection = Selection::new(&patterns);
            assert_eq!(files_where(|it| selection.takes(it.as_ref(), false)), expected, "{text}");
            assert_eq!(selection.check().is_ok(), !expected.is_empty(), "{text}");
        }
    }
}
