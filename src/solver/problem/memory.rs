//! The memory that a fit needs. `tests/memory.rs` holds these figures against the measured peak.

use super::Problem;
use super::plan::Subproblem;
use crate::solver::Column;
use crate::solver::data::STRING_BYTES;
use crate::solver::method::signed::largest_patch;

impl Problem {
    /// An upper estimate of the bytes that the problem, its fit and its result hold at once.
    pub fn memory(&self) -> u64 {
        let input_columns = self.preparation.cut.as_ref().map_or(0, |cut| cut.places.len());
        let widened = self.config.footprint(&self.design).signals * self.data.values().nrows() * input_columns;
        self.narrow_memory() + 8 * widened as u64
    }

    /// The same for [`Self::solve_narrow`].
    pub(crate) fn narrow_memory(&self) -> u64 {
        let (nodes, columns) = self.data.values().shape();
        let threads = rayon::current_num_threads();
        let footprint = self.config.footprint(&self.design);
        let coefficients = self.design.covariates.as_ref().map_or(0, |covariates| covariates.names.len());
        let sized = usize::from(self.data.sizes().varies_by_node());

        let batches = self.batches(&self.plan.subproblems);
        let most_of = |size: &dyn Fn(&Subproblem) -> usize| {
            let mut sizes: Vec<usize> = batches.iter().map(|batch| batch.iter().map(size).sum()).collect();
            sizes.sort_unstable();
            // A thread that waits inside one fit can start another, so more run at once than there are threads.
            sizes.iter().rev().take(4 * threads).sum::<usize>()
        };
        let at_work = most_of(&|subproblem| {
            let for_each_signal = (footprint.tables + sized) * subproblem.nodes.len() + footprint.design + 8;
            let basis = self.design.numbers_in_basis(subproblem.graph, subproblem.nodes.len());
            let squares = footprint.squares * self.plan.nodes.len().pow(2);
            for_each_signal * subproblem.columns.len() + squares + basis
        });
        // The groups of one batch have patches only one at a time.
        let patches = batches.len().min(4 * threads) * footprint.patches * largest_patch(self.plan.nodes.len()).pow(2);
        // A finished fit keeps its signals and its pairs, which are then copied into the result.
        let graphs = self.design.graphs.len();
        // A drawn edge takes one number in the sampler, and one and a half in the result. Storing it takes two more.
        let drawn = graphs * self.config.drawn_edges(self.plan.nodes.len(), graphs);
        let finished = 3 * drawn
            + footprint.signals * self.plan.nodes.len() * columns
            + footprint.results * graphs * self.plan.nodes.len().pow(2) / 2
            + 2 * coefficients * graphs * self.plan.nodes.len();
        let waiting = if batches.len() > 1 { finished } else { 3 * drawn };
        let result =
            nodes * columns + (footprint.results * graphs + 2) * nodes * nodes + 3 * coefficients * graphs * nodes;
        let assembling =
            finished + drawn + result + footprint.signals.saturating_sub(1) * (nodes - self.plan.nodes.len()) * columns;

        let sizes = self.data.sizes().cells() * if self.holdout.is_some() { 2 } else { 1 };
        let hidden = self.settings.holdout.map_or(0, |share| (6.0 * share * (nodes * columns) as f64) as usize);
        let inputs = (nodes + 8) * columns
            + self.design.numbers(columns)
            + sizes
            + self.initial_graph.as_ref().map_or(0, |graph| graph.len());
        let scratch = 8 * 256 * (self.plan.nodes.len() + 64) * threads;
        let history = 16 * graphs * self.settings.max_iterations.unwrap_or(1);
        let numbers = inputs + (at_work + patches + waiting + hidden).max(assembling) + scratch + history;
        (8 * numbers + self.text_bytes() + (4 << 20)) as u64
    }

    /// The names and the columns of facts. The result has a copy of each but the samples', and each graph of the coefficients'.
    fn text_bytes(&self) -> usize {
        let labels = self.data.labels();
        let pairs = self.settings.allowed_edges.iter().flatten().flatten();
        let names = labels.nodes.iter().chain(&labels.signals).chain(labels.trials.iter().flatten()).chain(pairs);
        let columns = self.node_attributes.iter().chain(&self.unused_columns).map(Column::bytes);
        let bytes = |name: &String| STRING_BYTES + name.len();
        let coefficients: usize =
            self.design.covariates.iter().flat_map(|covariates| &covariates.names).map(bytes).sum();
        2 * (names.map(bytes).sum::<usize>() + columns.sum::<usize>()) + (1 + self.design.graphs.len()) * coefficients
    }
}
