//! A design that grows until it fits. A season is no straight line and a plot's number is no slope, and what a line
//! leaves of such an effect would link every node that it moves.

use std::f64::consts::PI;

use super::dependence::Runs;
use super::table::{LocalAssay, Panel, zero_filled};
use crate::solver::data::{CovariateBasis, Depth, Design, FitData, Partition, Variable, normal_scores_of};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::{add_outer, cross_product};
use crate::solver::kernels::distributions::f_tail;
use crate::solver::{Monitor, Stopped, check};

/// The nodes that are looked at.
const NODES: usize = 200;

/// The numbers of cosines that a curve may have.
const CURVES: [usize; 3] = [4, 9, 21];

/// A term joins if it moves a tenth of the nodes, and three, at this p-value.
const P_VALUE: f64 = 1e-3;

/// The most directions that join in all. Each is written out for every signal.
const MOST_ADDED: usize = 200;

/// A way in which the covariates might act, beyond their own terms.
#[derive(Clone, Copy)]
enum Term<'a> {
    Curve(&'a Local<'a>, usize),
    Category(&'a Local<'a>),
    Product(&'a Local<'a>, &'a Local<'a>),
}

/// A covariate over one group's signals.
struct Local<'a> {
    variable: &'a Variable,
    /// Each signal's level, counted among those that the group has.
    codes: Vec<Option<usize>>,
    /// The share of the signals below the middle of each level.
    positions: Vec<f64>,
    /// Centred and scaled, with NaN for a signal that is left out. `None` for a category.
    numbers: Option<Vec<f64>>,
}

/// Adds terms to a group's design, the best first, and gives their names.
///
/// `runs` has the signals that are not independent, and whether they are series.
pub fn grow(
    data: &mut FitData,
    variables: &[Variable],
    assays: &[LocalAssay],
    runs: Option<(Runs, bool)>,
    monitor: &dyn Monitor,
) -> Result<Vec<String>, Stopped> {
    if variables.is_empty() {
        return Ok(Vec::new());
    }
    let panel = Panel::new(data, assays, NODES);
    let scores = &zero_filled(&normal_scores_of(panel.values));
    // A term is judged beside the levels.
    let seen = panel.assays.iter().filter(|assay| assay.depth == Depth::Seen);
    let levels: Vec<f64> =
        seen.flat_map(|assay| Vec::from(scores.select_columns(&assay.nodes).column_mean().data)).collect();
    let levels = Matrix::from_vec(data.signals, levels.len() / data.signals, levels);
    let columns = data.subset.columns;
    let Some(basis) = &mut data.covariates else { return Ok(Vec::new()) };
    let locals: Vec<Local> = variables.iter().map(|variable| Local::new(variable, columns)).collect();
    let mut terms = candidates(&locals);
    let most_rank = (columns.len() / 2).min(basis.rank() + MOST_ADDED);
    let mut added = Vec::new();
    loop {
        let mut with_levels = basis.clone();
        if !levels.is_empty() {
            with_levels.extend(&basis.directions_beyond(levels.clone()));
        }
        let residuals = scores - with_levels.fitted(scores, |_, _| 1.0);
        let design_effect = runs.as_ref().map_or(1.0, |(runs, is_series)| runs.design_effect(&residuals, *is_series));
        let gain = |term: &Term| {
            check(monitor).map(|()| gain(term, &with_levels, residuals.clone(), most_rank, design_effect))
        };
        let gains: Vec<Option<f64>> = terms.iter().map(gain).collect::<Result<_, _>>()?;
        let useful = gains.iter().enumerate().filter_map(|(place, gain)| Some((place, (*gain)?)));
        let Some((best, _)) = useful.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(added) };
        let term = terms.remove(best);
        basis.extend(&basis.directions_beyond(term.values()));
        if !added.contains(&term.name()) {
            added.push(term.name());
        }
    }
}

/// The most directions that could join any graph's design, for an estimate of the memory.
pub fn most_added(design: &Design) -> usize {
    design.graphs.iter().map(|columns| most_added_over(design.variables(), columns)).max().unwrap_or(0)
}

fn most_added_over(variables: &[Variable], columns: &[usize]) -> usize {
    let mut total = 0;
    let mut earlier: Vec<usize> = Vec::new();
    for variable in variables {
        let levels = variable.partition(columns).levels();
        if variable.numbers.is_some() {
            let as_category = levels.saturating_sub(1);
            total += if as_category <= MOST_ADDED { as_category } else { CURVES[CURVES.len() - 1] };
        }
        let terms = own_terms(variable, levels);
        total += earlier.iter().map(|other| other * terms).filter(|&size| size <= MOST_ADDED).sum::<usize>();
        if total >= MOST_ADDED {
            return MOST_ADDED;
        }
        earlier.extend((terms > 0).then_some(terms));
    }
    total
}

fn candidates<'a>(locals: &'a [Local<'a>]) -> Vec<Term<'a>> {
    let mut terms = Vec::new();
    for (place, local) in locals.iter().enumerate() {
        let distinct = local.positions.len();
        if local.variable.numbers.is_some() {
            terms.extend(CURVES.iter().filter(|&&count| 2 * count <= distinct).map(|&count| Term::Curve(local, count)));
            if distinct > 2 && 3 * distinct <= local.codes.len() {
                terms.push(Term::Category(local));
            }
        }
        terms.extend(locals[..place].iter().map(|earlier| Term::Product(earlier, local)));
    }
    terms.retain(|term| (1..=MOST_ADDED).contains(&term.size()));
    terms
}

/// Akaike's criterion for the mean node, if the term moves enough of the nodes.
fn gain(
    term: &Term,
    basis: &CovariateBasis,
    mut residuals: Matrix,
    most_rank: usize,
    design_effect: f64,
) -> Option<f64> {
    let directions = basis.directions_beyond(term.values());
    let (signals, nodes) = residuals.shape();
    let added = directions.ncols();
    if added == 0 || basis.rank() + added > most_rank {
        return None;
    }
    let squares = |residuals: &Matrix| -> Vec<f64> {
        residuals.column_iter().map(|node| node.norm_squared().max(1e-9)).collect()
    };
    let before = squares(&residuals);
    let coordinates = cross_product(&residuals, &directions);
    add_outer(&mut residuals, -1.0, &directions, &coordinates);
    let ratios: Vec<f64> =
        before.iter().zip(squares(&residuals)).map(|(before, after)| (before / after).max(1.0)).collect();
    let (added, rest) = (added as f64, (signals - 1 - basis.rank() - added) as f64 / design_effect);
    let moved = ratios.iter().filter(|&ratio| f_tail((ratio - 1.0) * rest / added, added, rest) < P_VALUE).count();
    let mean_log = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / nodes as f64;
    (moved >= nodes.div_ceil(10).max(3).min(nodes)).then_some(signals as f64 * mean_log - 2.0 * added)
}

impl Term<'_> {
    fn name(self) -> String {
        match self {
            Self::Curve(local, _) => format!("curve({})", local.variable.name),
            Self::Category(local) => format!("factor({})", local.variable.name),
            Self::Product(first, second) => format!("{}:{}", first.variable.name, second.variable.name),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::Curve(_, count) => count,
            Self::Category(local) => local.positions.len() - 1,
            Self::Product(first, second) => first.terms() * second.terms(),
        }
    }

    /// Signals x terms.
    fn values(self) -> Matrix {
        match self {
            // Cosines over the ranks, so that a few far values do not have a curve to themselves.
            Self::Curve(local, count) => {
                by_level(&local.codes, count, |level, k| (PI * (k + 1) as f64 * local.positions[level]).cos())
            }
            Self::Category(local) => by_level(&local.codes, self.size(), indicator),
            Self::Product(first, second) => {
                let across = first.terms();
                let product = |j, k| first.term(j, k % across) * second.term(j, k / across);
                Matrix::from_fn(first.codes.len(), self.size(), product)
            }
        }
    }
}

impl<'a> Local<'a> {
    fn new(variable: &'a Variable, columns: &[usize]) -> Self {
        let Partition { codes, sizes } = variable.partition(columns);
        let count = sizes.iter().sum::<usize>() as f64;
        let mut below = 0.0;
        let position = |&size: &usize| {
            below += size as f64;
            (below - size as f64 / 2.0) / count
        };
        let positions = sizes.iter().map(position).collect();
        let numbers = variable.numbers.as_ref().map(|numbers| {
            let present = || columns.iter().zip(&codes).map(|(&j, code)| code.map_or(f64::NAN, |_| numbers[j]));
            // Centred and scaled, the product of two time stamps loses no digits.
            let mean = present().filter(|x| !x.is_nan()).sum::<f64>() / count;
            let reach = present().map(|x| (x - mean).abs()).fold(1e-300, f64::max);
            present().map(|x| (x - mean) / reach).collect()
        });
        Self { variable, codes, positions, numbers }
    }

    /// The number of its own terms.
    fn terms(&self) -> usize {
        own_terms(self.variable, self.positions.len())
    }

    /// One of those at a signal, which is NaN if that is left out.
    fn term(&self, signal: usize, term: usize) -> f64 {
        match &self.numbers {
            Some(numbers) => numbers[signal],
            None => self.codes[signal].map_or(f64::NAN, |level| indicator(level, term)),
        }
    }
}

fn own_terms(variable: &Variable, levels: usize) -> usize {
    if variable.numbers.is_some() { 1 } else { levels.saturating_sub(1) }
}

/// There is a term for each level but the first.
fn indicator(level: usize, term: usize) -> f64 {
    f64::from(level == term + 1)
}

fn by_level(codes: &[Option<usize>], terms: usize, value: impl Fn(usize, usize) -> f64) -> Matrix {
    Matrix::from_fn(codes.len(), terms, |j, k| codes[j].map_or(f64::NAN, |level| value(level, k)))
}
