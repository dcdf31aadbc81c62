//! One group's model: the centre `K`, its common factors, and the expansion of the marginal likelihood around them.

mod evidence;
mod factors;
mod levels;
mod precision;
mod start;

use std::sync::Arc;

use rayon::prelude::*;

pub use self::evidence::Evidence;
use self::evidence::ScalePrior;
use self::factors::{CommonFactors, Marginal};
pub use self::levels::Level;
use self::precision::Precision;
use self::start::Link;
pub use self::start::Start;
use super::Params;
use super::sampler::{Expansion, State};
use super::study::Prepared;
use super::tuning::TUNING;
use super::union::{Member, Union};
use crate::solver::data::FitData;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::kernels::{Matrix, column_mut};
use crate::solver::method::Estimate;
use crate::solver::{Monitor, Stopped, check};

/// A step that fails to factorise is cut to a quarter, this many times.
const STEP_TRIES: usize = 10;

/// That of a pair whose nodes are never seen together. A power of 0 would mean that the group lacks one of them.
const LEAST_POWER: f64 = 1e-6;

#[derive(Clone)]
pub struct Model<'a> {
    prepared: &'a Prepared,
    member: &'a Member,
    /// The union's.
    pairs: &'a Pairs,
    evidence: Evidence<'a>,
    scale_prior: ScalePrior,
    factors: CommonFactors,
    centre: Precision,
    /// Of the centre.
    factor: Arc<Factor>,
    /// The sampler's last draw.
    state: Precision,
    /// For each pair, the mean over signals of the product of its nodes' squares, over the product of their means.
    fourth_moments: Vec<f64>,
    /// The negative log marginal likelihood of a signal at the last expansion, less a constant.
    pub objective: f64,
    /// The mean of the pairs' likelihood powers there.
    pub mean_power: f64,
}

impl<'a> Model<'a> {
    /// One for each of the groups that are fitted together.
    pub fn of_groups(starts: Vec<Start<'a>>, pairs: &'a Pairs, monitor: &dyn Monitor) -> Result<Vec<Self>, Stopped> {
        let forest = start::forest(&starts, pairs);
        starts.into_par_iter().map(|start| Self::new(start, &forest, pairs, monitor)).collect()
    }

    /// Of a [`Prepared::excerpt`], on the [`Union::complete`] of its nodes.
    pub fn of_excerpt(
        part: &'a Prepared,
        union: &'a Union,
        params: Params,
        monitor: &dyn Monitor,
    ) -> Result<Self, Stopped> {
        let evidence = Evidence::of_gram(part.gram.as_ref().ok_or_else(Stopped::singular)?);
        let start = Start::new(evidence, part, &union.members[0], params)?;
        let forest = start::forest(std::slice::from_ref(&start), &union.pairs);
        Self::new(start, &forest, &union.pairs, monitor)
    }

    fn new(start: Start<'a>, forest: &[Link], pairs: &'a Pairs, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        let centre = start.precision(forest, pairs);
        let Start { evidence, prepared, member, factors, .. } = start;
        check(monitor)?;
        let factor = Arc::new(Factor::new(centre.own(member, pairs).dense()).ok_or_else(Stopped::singular)?);
        let state = centre.clone();
        Ok(Self {
            prepared,
            member,
            pairs,
            scale_prior: evidence.scale_prior(),
            evidence,
            factors: factors.flattened(),
            centre,
            factor,
            state,
            fourth_moments: Vec::new(),
            objective: 0.0,
            mean_power: 1.0,
        })
    }

    fn own(&self, precision: &Precision) -> SparseSymmetric {
        precision.own(self.member, self.pairs)
    }

    /// Updates the sites and the common factors, and expands `log p(K + D) = dof / 2 (tr G D - tr V D V D / 2)`.
    pub fn expand(&mut self, pass: usize, monitor: &dyn Monitor) -> Result<Expansion, Stopped> {
        let dof = self.prepared.dof;
        let centre = self.own(&self.centre);
        let marginal = Marginal::new(&centre, &self.factor, &self.factors)?;
        check(monitor)?;
        let signals_moved = self.evidence.signals_moved(pass, &self.factors);
        let moments = self.evidence.moments(&marginal, signals_moved, monitor)?;
        self.objective = moments.objective;
        let fourth =
            moments.signals.filter(|_| signals_moved).map(|signals| marginal.fourth_moments(&signals, dof, monitor));
        let fourth = fourth.transpose()?;
        let expected = marginal.expected(moments.unknown.as_ref());
        check(monitor)?;
        self.factors.update(&marginal, &expected, &moments.observed, moments.unknown.as_ref());

        let mut gradient = marginal.without_factors(&expected - &*moments.observed);
        let mut information = marginal.without_factors(moments.information.unwrap_or(expected));
        drop((moments.observed, moments.unknown));
        // How far the signals are shrunk follows the centre, so their fourth moments are kept free of their scale.
        let sizes: Vec<f64> =
            (0..centre.size()).map(|i| (information[(i, i)] - gradient[(i, i)]).abs().max(1e-100)).collect();
        if let Some(fourth) = fourth {
            let of_pair = |pair| self.member.pair(pair).map_or(0.0, |(i, j)| fourth[(j, i)] / (sizes[i] * sizes[j]));
            self.fourth_moments = self.pairs.iter().map(of_pair).collect();
        }
        // Rounding must not leave a node that the data cannot see with a negative variance.
        (0..centre.size()).for_each(|i| information[(i, i)] = information[(i, i)].max(1e-12 / centre.diagonal[i]));
        check(monitor)?;
        gradient -= self.own(&self.state.minus(&self.centre)).sandwiched(&information);
        check(monitor)?;
        let expansion = self.scaled_expansion(&gradient, information, &centre.diagonal, &sizes);
        self.mean_power = expansion.likelihood_powers.iter().sum::<f64>() / self.pairs.len().max(1) as f64;
        Ok(expansion)
    }

    /// The expansion at the sampler's state, in units where the centre's diagonal is 1.
    fn scaled_expansion(
        &self,
        gradient: &Matrix,
        mut information: Matrix,
        diagonal: &[f64],
        sizes: &[f64],
    ) -> Expansion {
        let dof = self.prepared.dof;
        let diagonal_prior = self.scale_prior.signals / dof;
        let at = |matrix: &Option<Matrix>, i: usize, j: usize| matrix.as_ref().map_or(1.0, |matrix| matrix[(j, i)]);
        let roots: Vec<f64> = diagonal.iter().map(|k| k.sqrt()).collect();
        let variances = information.diagonal();

        let mut pair_slopes = vec![0.0; self.pairs.len()];
        let mut likelihood_powers = vec![0.0; self.pairs.len()];
        for (e, (i, j)) in self.pairs.iter().enumerate().filter_map(|(e, pair)| Some((e, self.member.pair(pair)?))) {
            pair_slopes[e] = -gradient[(j, i)] * roots[i] * roots[j];
            // A product that varies more than a Gaussian one would, as when two rare nodes meet once, is worth less.
            let dispersion = self.fourth_moments[e] * sizes[i] * sizes[j]
                / (variances[i] * variances[j] + 2.0 * information[(j, i)].powi(2));
            let dispersion = dispersion * at(&self.prepared.variance_factors, i, j);
            likelihood_powers[e] = (at(&self.prepared.shares, i, j) / dispersion.max(1.0)).max(LEAST_POWER);
        }
        let diagonal_slope = |(node, place): (usize, &Option<usize>)| {
            let k = self.centre.diagonal[node];
            let target = if !self.scale_prior.is_unit || place.is_none() { 1.0 } else { k * k.recip().clamp(0.1, 1.0) };
            let pull = 2.0 - target - self.state.diagonal[node] / k;
            (place.map_or(0.0, |i| gradient[(i, i)] * k) + diagonal_prior * pull) / 2.0
        };
        let diagonal_slopes = self.member.places.iter().enumerate().map(diagonal_slope).collect();
        for (j, root) in roots.iter().enumerate() {
            column_mut(&mut information, j).iter_mut().zip(&roots).for_each(|(v, other)| *v *= root * other);
        }
        Expansion {
            information: self.member.widen(information),
            pair_slopes,
            diagonal_slopes,
            diagonal_prior,
            likelihood_powers,
            dof,
        }
    }

    /// The sampler's last draw, in units where the centre's diagonal is 1.
    pub fn scaled_state(&self) -> State {
        self.state.scaled_by(&self.centre.diagonal, self.pairs)
    }

    /// Keeps the sampler's last draw, and moves the centre toward the `mean` draw by the share `most` or less.
    /// Gives the centre's relative change, or `None` if it has stalled: no step leaves it positive definite.
    pub fn advance(
        &mut self,
        state: State,
        mean: State,
        most: f64,
        monitor: &dyn Monitor,
    ) -> Result<Option<f64>, Stopped> {
        self.state = Precision::unscaled(state, &self.centre.diagonal, self.pairs);
        let direction = Precision::unscaled(mean, &self.centre.diagonal, self.pairs).minus(&self.centre);
        let own = self.own(&direction);
        let (lowest, highest) = own.extreme_ratios(&self.factor).ok_or_else(Stopped::singular)?;
        let longest = most.min(TUNING.most_fall / (-lowest).max(1e-12)).min(TUNING.most_rise / highest.max(1e-12));
        let moved_by = |length: f64| self.own(&self.centre.plus(length, &direction));
        let Some((length, moved, factor)) = backtrack(longest, moved_by, monitor)? else { return Ok(None) };
        self.centre = self.centre.plus(length, &direction);
        self.factor = Arc::new(factor);
        Ok(Some(length * own.norm(&moved.diagonal) / moved.norm(&moved.diagonal)))
    }

    /// With the mean of two chains' centres and common factors.
    pub fn pooled_with(self, other: Self) -> Self {
        let centre = self.centre.plus(0.5, &other.centre.minus(&self.centre));
        Self { centre, factors: self.factors.pooled_with(&other.factors), ..self }
    }

    /// The signals and coefficients under the centre.
    pub fn into_estimate(self, data: &'a FitData, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
        let centre = self.own(&self.centre);
        let factor = Factor::new(centre.dense()).ok_or_else(Stopped::singular)?;
        let marginal = Marginal::new(&centre, &factor, &self.factors.as_measured())?;
        let estimate = self.evidence.into_estimate(data, &marginal, monitor)?;
        Ok(Estimate {
            loadings: self.factors.hidden_loadings(),
            has_flat_level: self.factors.has_flat_level(),
            ..estimate
        })
    }
}

/// The first of ever shorter steps that ends at a positive definite matrix. The bound on `length` should see to that,
/// but it rests on estimates.
fn backtrack(
    mut length: f64,
    moved_by: impl Fn(f64) -> SparseSymmetric,
    monitor: &dyn Monitor,
) -> Result<Option<(f64, SparseSymmetric, Factor)>, Stopped> {
    for _ in 0..STEP_TRIES {
        check(monitor)?;
        let moved = moved_by(length);
        if let Some(factor) = Factor::new(moved.dense()) {
            return Ok(Some((length, moved, factor)));
        }
        length /= 4.0;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_cut_until_it_factorises_and_a_stall_is_no_step() {
        let length_from = |start: f64| {
            let moved_by = |length: f64| SparseSymmetric { diagonal: vec![1.0, start - length], entries: Vec::new() };
            backtrack(1.0, moved_by, &()).unwrap().map(|(length, ..)| length)
        };
        assert_eq!([2.0, 0.1, 1e-9].map(length_from), [Some(1.0), Some(0.0625), None]);
    }
}
