//! The memory that a design takes, counted in numbers of 8 bytes. `tests/memory.rs` holds it against the measured peak.

use super::basis::BATCH;
use super::covariates::MOST_COEFFICIENTS;
use super::{Covariates, Design};
use crate::solver::Invalid;

/// For each column of the table: a covariate's codes and numbers, and the copy of a node that serves as one.
const FOR_EACH_COVARIATE: usize = 4;
/// For each column of the table: the lists of the signals, and one covariate's levels with their names.
const WHILE_READING: usize = 24;
/// Of terms x terms: the Gram matrix, its eigenvectors and the space for finding them.
const SQUARES: usize = 7;

/// Refuses a design before the allocation that would take it past some bytes.
#[derive(Clone, Copy)]
pub struct DesignBudget {
    bytes: u64,
    held: usize,
}

impl DesignBudget {
    pub fn new(bytes: u64) -> Self {
        Self { bytes, held: 0 }
    }

    /// What is left beside these numbers.
    fn take(self, numbers: usize) -> Result<Self, Invalid> {
        let held = self.held.saturating_add(numbers);
        let need = (held as u64).saturating_mul(8);
        if need <= self.bytes {
            return Ok(Self { held, ..self });
        }
        let detail = format!(
            "The covariates take at least {} MB of memory beside the table, which is more than there is. Give fewer \
             covariates or samples, merge rare levels, or raise --max-memory.",
            need.div_ceil(1_000_000)
        );
        Err(Invalid { needs_memory: Some(need), ..Invalid::new("memory_limit", detail).about("covariates") })
    }

    pub(super) fn for_covariates(self, names: &[String], columns: usize) -> Result<Self, Invalid> {
        let Some(longest) = names.iter().map(String::len).max() else { return Ok(self) };
        // Each coefficient of a category repeats its name.
        self.take(
            (FOR_EACH_COVARIATE * names.len() + WHILE_READING) * columns + MOST_COEFFICIENTS * longest.div_ceil(8),
        )
    }

    pub(super) fn for_terms(self, covariates: &Covariates, signals: usize) -> Result<Self, Invalid> {
        self.take((covariates.numbers_for_each_signal() + in_batches(covariates)) * signals)
    }

    pub(super) fn for_directions(self, terms: usize) -> Result<Self, Invalid> {
        self.take(SQUARES * terms * terms)
    }
}

/// For each signal, while a batch of terms is written out.
fn in_batches(covariates: &Covariates) -> usize {
    2 * covariates.names.len().min(BATCH)
}

impl Design {
    /// What it holds itself, for a table with this many columns.
    pub fn numbers(&self, columns: usize) -> usize {
        FOR_EACH_COVARIATE * self.variables().len() * columns
    }

    /// What a graph's basis takes at work, beside its terms. It has a few matrices of terms x nodes at once.
    pub fn numbers_in_basis(&self, graph: usize, nodes: usize) -> usize {
        let Some(covariates) = &self.covariates else { return 0 };
        let terms = self.terms_in_graphs[graph];
        SQUARES * terms * terms
            + 12 * covariates.names.len() * nodes
            + in_batches(covariates) * self.graphs[graph].len()
    }
}
