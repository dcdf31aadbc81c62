//! The sets of pairs that are updated together.

use std::collections::VecDeque;

use rand::seq::SliceRandom;

use super::Random;
use super::screen::Candidate;
use crate::solver::method::signed::tuning::TUNING;

/// Some nodes' diagonal entries, with candidate pairs among those nodes.
pub struct Block {
    pub nodes: Vec<usize>,
    /// Those with the same first end lie together.
    pub pairs: Vec<BlockPair>,
}

#[derive(Clone, Copy)]
pub struct BlockPair {
    /// Its place among the candidates.
    pub candidate: usize,
    /// Its nodes' places in the block.
    pub ends: (usize, usize),
}

/// The most pairs in a patch. It has no more than there are candidates, nor much more than its work allows.
pub fn largest_patch(nodes: usize) -> usize {
    (nodes * nodes / 2).min((1.1 * TUNING.patch_work.cbrt()) as usize)
}

/// For each node, its partners and the places of those pairs among the candidates, in a random order.
pub struct Partners(Vec<Vec<(usize, usize)>>);

impl Partners {
    pub fn new(nodes: usize, candidates: &[Candidate], random: &mut Random) -> Self {
        let mut partners = vec![Vec::new(); nodes];
        for (place, &Candidate { nodes: (i, j), .. }) in candidates.iter().enumerate() {
            partners[i].push((j, place));
            partners[j].push((i, place));
        }
        partners.iter_mut().for_each(|partners| partners.shuffle(random));
        Self(partners)
    }

    /// Each node with its partners. So each pair is in two stars.
    pub fn stars(&self) -> Vec<Block> {
        let mut stars = Vec::new();
        for (node, partners) in self.0.iter().enumerate() {
            let count = partners.len().div_ceil(TUNING.star_pairs).max(1);
            for first in 0..count {
                let chosen = partners.iter().skip(first).step_by(count);
                let nodes = [node].into_iter().chain(chosen.clone().map(|&(partner, _)| partner)).collect();
                let pairs =
                    chosen.zip(1..).map(|(&(_, candidate), end)| BlockPair { candidate, ends: (0, end) }).collect();
                stars.push(Block { nodes, pairs });
            }
        }
        stars
    }

    /// Disjoint sets of neighbouring nodes, each with all the candidates among them.
    pub fn patches(&self, random: &mut Random) -> Vec<Block> {
        let candidates = self.0.iter().map(Vec::len).sum::<usize>() / 2;
        let most = (TUNING.patch_work / candidates.max(1) as f64).sqrt() as usize;
        let mut seeds: Vec<usize> = (0..self.0.len()).collect();
        seeds.shuffle(random);
        // Each node's patch, and its place there.
        let mut homes: Vec<Option<(usize, usize)>> = vec![None; self.0.len()];
        let mut patches = Vec::new();
        for seed in seeds {
            let mut patch = Block { nodes: Vec::new(), pairs: Vec::new() };
            let mut queue = VecDeque::from([seed]);
            while let Some(node) = queue.pop_front().filter(|_| patch.pairs.len() < most) {
                if homes[node].is_some() {
                    continue;
                }
                let place = patch.nodes.len();
                patch.nodes.push(node);
                homes[node] = Some((seed, place));
                for &(partner, candidate) in &self.0[node] {
                    match homes[partner] {
                        Some((home, end)) if home == seed => {
                            patch.pairs.push(BlockPair { candidate, ends: (place, end) })
                        }
                        Some(_) => {}
                        None => queue.push_back(partner),
                    }
                }
            }
            if patch.nodes.len() > 2 {
                patches.push(patch);
            }
        }
        patches
    }
}
