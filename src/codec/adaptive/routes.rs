//! What a walk through the top of the tree would find, kept ready for each position.
//!
//! A walk is a chain of dependent loads that ends in a branch no CPU can predict. The shape of the
//! tree changes far less often than its weights, so the walks are done when it does.

use super::node::{Node, Position, SLOTS};
use super::weights::Path;

/// The way from the root to a position.
#[derive(Clone, Copy)]
pub struct Route {
    pub path: Path,
    /// The bits that lead there, the first lowest.
    pub code: u8,
    pub depth: u8,
}

#[derive(Clone)]
pub struct Routes {
    /// `None` for positions that no [`Path`] can reach.
    pub to: [Option<Route>; SLOTS],
    /// The last position with a route that these bits lead through, and its depth.
    pub lookup: [(u8, u8); 1 << Path::LEN],
}

impl Routes {
    pub fn new(nodes: &[Node; SLOTS]) -> Self {
        let mut routes = Self { to: [None; _], lookup: [(0, 0); _] };
        routes.to[0] = Some(Route { path: Path::EMPTY, code: 0, depth: 0 });
        routes.refresh(nodes, 0);
        routes
    }

    /// Brings everything below `at` up to date, after what sits there has changed.
    pub fn refresh(&mut self, nodes: &[Node; SLOTS], at: Position) {
        let route = self.to[at];
        let mut goes_on = None;
        if let Node::Parent(first) = nodes[at] {
            let first = usize::from(first);
            goes_on =
                route.filter(|it| usize::from(it.depth) < Path::LEN && first + 1 < Path::POSITIONS);
            if goes_on.is_some() || self.to[first].is_some() {
                for bit in 0..2 {
                    let child = first + usize::from(bit);
                    self.to[child] = goes_on.map(|Route { path, code, depth }| Route {
                        path: path.down_to(child),
                        code: code | bit << depth,
                        depth: depth + 1,
                    });
                    self.refresh(nodes, child);
                }
            }
        }
        if let (Some(Route { code, depth, .. }), None) = (route, goes_on) {
            let mut bits = usize::from(code);
            while let Some(entry) = self.lookup.get_mut(bits) {
                *entry = (at as u8, depth);
                bits += 1 << depth;
            }
        }
    }
}
