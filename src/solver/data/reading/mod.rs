//! What a table's values are taken for, which decides whether `glen-signed` takes a level out of each signal.
//!
//! Each decision is a vote of the nodes or of the signals, so that no one cell, signal or node decides it.
//! An [`Excerpt`] is the part of the table that votes. [`closure`] finds nodes that sum to a constant, [`encoding`]
//! finds the counts behind proportions and logs, and [`margins`] tells the kinds of an open table apart.

mod closure;
mod encoding;
mod excerpt;
mod margins;

use self::encoding::Encoding;
use self::excerpt::Excerpt;
pub use self::margins::Layout;
use crate::solver::ValueKind;
use crate::solver::kernels::Matrix;

#[derive(Debug)]
pub struct Reading {
    /// That of the largest assay.
    pub kind: ValueKind,
    /// Whether the values nearly had the other answer about a level.
    pub is_close: bool,
    /// The sets of nodes that would each have a level.
    pub assays: Vec<Assay>,
}

#[derive(Debug)]
pub struct Assay {
    /// The table's nodes, in order.
    pub nodes: Vec<usize>,
    kind: ValueKind,
    is_close: bool,
    encoding: Encoding,
    /// Whether the data say nothing at all of the level, because the signals were scaled or the user named the assay.
    pub is_flat: bool,
    /// Whether the decoded values have the noise of counting.
    pub is_counts: bool,
    pub depth: Depth,
}

/// What the decoded values show of each signal's depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    /// It still moves the nodes, so each node's response to it can be measured.
    Seen,
    /// It was divided out.
    Divided,
    /// It was subtracted.
    Subtracted,
}

impl Reading {
    /// Of the fitted `nodes`, which share one level.
    pub fn of_table(values: &Matrix, nodes: &[usize], layout: Layout) -> Self {
        Self::of(vec![Assay::new(values, nodes, layout)])
    }

    /// Of sets of nodes that each have their own level. There is at least one.
    pub fn of_assays(values: &Matrix, assays: &[Vec<usize>], layout: Layout) -> Self {
        let named = |nodes: &Vec<usize>| Assay { is_flat: true, is_close: false, ..Assay::new(values, nodes, layout) };
        Self::of(assays.iter().map(named).collect())
    }

    fn of(assays: Vec<Assay>) -> Self {
        let largest = assays.iter().rev().max_by_key(|assay| assay.nodes.len()).unwrap_or(&assays[0]);
        Self { kind: largest.kind, is_close: largest.is_close, assays }
    }

    /// Whether the signals were scaled, or the user named the assays.
    pub fn is_flat(&self) -> bool {
        self.assays.iter().any(|assay| assay.is_flat)
    }

    /// Whether something was subtracted from each signal.
    pub fn is_centred(&self) -> bool {
        self.assays.iter().any(|assay| assay.depth == Depth::Subtracted)
    }

    /// Whether a level comes out, unless the user says otherwise.
    pub fn has_level(&self) -> bool {
        self.is_flat() || self.kind.has_depth()
    }

    /// Rewrites proportions and logs as the amounts behind them. That scales each signal, so it needs a level.
    pub fn decode(&self, values: &mut Matrix) {
        for assay in &self.assays {
            assay.encoding.decode(values, &assay.nodes);
        }
    }
}

impl Assay {
    fn new(values: &Matrix, nodes: &[usize], layout: Layout) -> Self {
        let all = Excerpt::new(values, nodes);
        let open = margins::verdict(&all, layout);
        let closed = closure::members(&all, open.kind);
        let members = closed.clone().or_else(|| closure::shares(&all));
        let is_scaled = members.is_some();
        let members = members.unwrap_or_else(|| (0..nodes.len()).collect());
        let excerpt = all.select(&members);
        let plain = Self {
            nodes: members.iter().map(|&member| nodes[member]).collect(),
            kind: open.kind,
            is_close: open.is_close,
            encoding: Encoding::Plain,
            is_flat: false,
            is_counts: excerpt.is_counts() && open.kind == ValueKind::Amounts,
            depth: Depth::Seen,
        };
        let scaled = |kind, encoding, depth, is_counts| Self {
            nodes: plain.nodes.clone(),
            kind,
            is_close: false,
            encoding,
            is_flat: true,
            is_counts,
            depth,
        };

        if let Some(counts) = encoding::find_counts(&excerpt) {
            let kind = match (counts.is_logged(), is_scaled) {
                (true, _) if excerpt.is_signed() => ValueKind::LogRatios,
                (true, _) => ValueKind::LogAmounts,
                (false, true) => ValueKind::Proportions,
                (false, false) => ValueKind::Amounts,
            };
            return scaled(kind, Encoding::Counts(counts), Depth::Seen, true);
        }
        if closed.is_some() && excerpt.is_signed() {
            return scaled(margins::centred_kind(&excerpt), Encoding::Plain, Depth::Subtracted, false);
        }
        if is_scaled {
            let encoding = encoding::of_proportions(&excerpt);
            let is_counts = excerpt.is_counts() && matches!(encoding, Encoding::Plain);
            return scaled(ValueKind::Proportions, encoding, Depth::Divided, is_counts);
        }
        if closure::are_logs_of_shares(&excerpt) {
            return scaled(ValueKind::LogRatios, Encoding::Centred, Depth::Subtracted, false);
        }
        plain
    }
}
