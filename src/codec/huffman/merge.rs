//! Huffman's algorithm.

use std::ops::Add;

/// Joins the two lightest nodes until one is left, and reports each join to `on_merge` as
/// (lighter node, other node, joined weight).
///
/// `leaves` holds the weights in rising order. Leaves are numbered from 0, and each join makes the
/// next number. Joined weights rise too, so two queues replace a heap (van Leeuwen, 1976). On a tie
/// the leaf goes first, which gives the shallowest of the optimal trees.
#[inline]
pub fn merge_lightest<W: Copy + Ord + Add<Output = W>>(
    leaves: &[W],
    mut on_merge: impl FnMut(usize, usize, W),
) {
    let mut joined: Vec<W> = Vec::with_capacity(leaves.len());
    let (mut next_leaf, mut next_joined) = (0, 0);
    for _ in 1..leaves.len() {
        let mut take = || match (leaves.get(next_leaf), joined.get(next_joined)) {
            (Some(&leaf), other) if other.is_none_or(|&other| leaf <= other) => {
                next_leaf += 1;
                (next_leaf - 1, leaf)
            }
            _ => {
                next_joined += 1;
                (leaves.len() + next_joined - 1, joined[next_joined - 1])
            }
        };
        let ((first, first_weight), (second, second_weight)) = (take(), take());
        joined.push(first_weight + second_weight);
        on_merge(first, second, first_weight + second_weight);
    }
}
