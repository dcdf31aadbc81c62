//! One group's model: the centre `K`, its common factors, and the expansion of the marginal likelihood around them.

mod centre;
mod evidence;
mod factors;
mod levels;
mod start;
mod strength;

use std::sync::Arc;

use rayon::prelude::*;

use self::centre::Centre;
pub use self::centre::Step;
pub use self::evidence::Evidence;
use self::evidence::ScalePrior;
use self::factors::{CommonFactors, Marginal};
pub use self::levels::{Level, LevelStart};
use self::start::Link;
pub use self::start::Start;
use super::Params;
use super::expansion::Expansion;
use super::precision::Precision;
use super::study::Prepared;
use super::tuning::{StepBounds, TUNING};
use super::union::{Member, Union};
use crate::solver::data::FitData;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::{Factor, scale_both_sides};
use crate::solver::method::Estimate;
use crate::solver::{Monitor, Stopped, check};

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
    centre: Centre<'a>,
    /// At the centre's anchor. `None` until it is asked for.
    expansion: Option<Expansion>,
    /// How many have been made.
    expansions: usize,
    can_keep_expansion: bool,
    /// The sampler's last draw.
    state: Precision,
    /// For each pair, the mean over signals of the product of its nodes' squares, over the product of their means.
    fourth_moments: Arc<Vec<f64>>,
    /// The negative log marginal likelihood of a signal at the last expansion, less a constant.
    pub objective: f64,
    /// The mean of the pairs' likelihood powers there.
    pub mean_power: f64,
}

/// What a chain has learned of a group, beside its pairs' marginals.
pub struct Learned {
    precision: Precision,
    factors: CommonFactors,
}

impl Learned {
    /// Moved this share of the way to another.
    pub fn toward(&self, other: &Self, share: f64) -> Self {
        Self {
            precision: self.precision.plus(share, &other.precision.minus(&self.precision)),
            factors: self.factors.toward(&other.factors, share),
        }
    }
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
        // Fits with and without hidden factors are compared, so they must take the same course.
        Ok(Self { can_keep_expansion: false, ..Self::new(start, &forest, &union.pairs, monitor)? })
    }

    fn new(start: Start<'a>, forest: &[Link], pairs: &'a Pairs, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        let centre = start.precision(forest, pairs);
        let Start { evidence, prepared, member, factors, .. } = start;
        check(monitor)?;
        let state = centre.clone();
        Ok(Self {
            prepared,
            member,
            pairs,
            scale_prior: evidence.scale_prior(),
            can_keep_expansion: matches!(evidence, Evidence::Gram(_)) && !factors.has_hidden(),
            evidence,
            factors: factors.flattened(),
            centre: Centre::new(centre, member, pairs)?,
            expansion: None,
            expansions: 0,
            state,
            fourth_moments: Arc::default(),
            objective: 0.0,
            mean_power: 1.0,
        })
    }

    /// Sites and hidden factors take one step with each expansion, and need many, so there every pass expands afresh.
    pub fn can_keep_expansion(&self) -> bool {
        self.can_keep_expansion
    }

    /// With its slopes at the sampler's last draw.
    pub fn expansion(&mut self, monitor: &dyn Monitor) -> Result<&Expansion, Stopped> {
        let mut expansion = self.expansion.take().map_or_else(|| self.expand(monitor), Ok)?;
        check(monitor)?;
        expansion.move_to(self.state.scaled_by(&self.centre.anchor.diagonal, self.pairs), self.pairs);
        Ok(self.expansion.insert(expansion))
    }

    /// Updates the sites and the common factors, and expands `log p(K + D) = dof / 2 (tr G D - tr V D V D / 2)`.
    fn expand(&mut self, monitor: &dyn Monitor) -> Result<Expansion, Stopped> {
        let dof = self.prepared.dof;
        let centre = self.centre.own_anchor();
        let marginal = Marginal::new(&centre, &self.centre.factor, &self.factors)?;
        check(monitor)?;
        let signals_moved = self.evidence.signals_moved(self.expansions, &self.factors);
        self.expansions += 1;
        let moments = self.evidence.moments(&marginal, signals_moved, monitor)?;
        self.objective = moments.objective;
        let fourth =
            moments.signals.filter(|_| signals_moved).map(|signals| marginal.fourth_moments(&signals, dof, monitor));
        let fourth = fourth.transpose()?;
        let expected = marginal.expected(moments.unknown.as_ref());
        check(monitor)?;
        self.factors.update(&marginal, &expected, &moments.observed, moments.unknown.as_ref());

        let gradient = marginal.without_factors(&expected - &*moments.observed);
        let mut information = marginal.without_factors(moments.information.unwrap_or(expected));
        drop((moments.observed, moments.unknown));
        // How far the signals are shrunk follows the centre, so their fourth moments are kept free of their scale.
        let sizes: Vec<f64> =
            (0..centre.size()).map(|i| (information[(i, i)] - gradient[(i, i)]).abs().max(1e-100)).collect();
        if let Some(fourth) = fourth {
            let of_pair = |pair| self.member.pair(pair).map_or(0.0, |(i, j)| fourth[(j, i)] / (sizes[i] * sizes[j]));
            self.fourth_moments = Arc::new(self.pairs.iter().map(of_pair).collect());
        }
        // Rounding must not leave a node that the data cannot see with a negative variance.
        (0..centre.size()).for_each(|i| information[(i, i)] = information[(i, i)].max(1e-12 / centre.diagonal[i]));
        check(monitor)?;
        let expansion = self.scaled_expansion(&gradient, information, &centre.diagonal, &sizes);
        self.mean_power = expansion.likelihood_powers.iter().sum::<f64>() / self.pairs.len().max(1) as f64;
        Ok(expansion)
    }

    /// The expansion at the anchor, in units where its diagonal is 1.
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
            let k = self.centre.anchor.diagonal[node];
            let target = if !self.scale_prior.is_unit || place.is_none() { 1.0 } else { k * k.recip().clamp(0.1, 1.0) };
            (place.map_or(0.0, |i| gradient[(i, i)] * k) + diagonal_prior * (1.0 - target)) / 2.0
        };
        let diagonal_slopes = self.member.places.iter().enumerate().map(diagonal_slope).collect();
        scale_both_sides(&mut information, &roots);
        Expansion {
            information: self.member.widen(information),
            state: self.centre.anchor.scaled_by(&self.centre.anchor.diagonal, self.pairs),
            pair_slopes,
            diagonal_slopes,
            diagonal_prior,
            likelihood_powers,
            dof,
        }
    }

    /// Keeps the sampler's last draw.
    pub fn keep(&mut self, state: &Precision) {
        self.state = state.unscaled(&self.centre.anchor.diagonal, self.pairs);
    }

    /// Becomes another chain's model, but for the sampler's last draw. One expansion serves both.
    pub fn adopt(&mut self, other: &mut Self, monitor: &dyn Monitor) -> Result<(), Stopped> {
        self.expansion = None;
        other.expansion(monitor)?;
        *self = Self { state: self.state.clone(), ..other.clone() };
        Ok(())
    }

    /// Moves the centre toward the `mean` draw as far as the `bounds` allow. Gives `None` if it has stalled: no step
    /// leaves it positive definite.
    pub fn advance(
        &mut self,
        mean: &Precision,
        bounds: StepBounds,
        monitor: &dyn Monitor,
    ) -> Result<Option<Step>, Stopped> {
        let step = self.centre.step(&mean.unscaled(&self.centre.anchor.diagonal, self.pairs), bounds)?;
        if self.can_keep_expansion && self.centre.drift <= TUNING.most_drift {
            return Ok(Some(step));
        }
        self.expansion = None;
        Ok(self.centre.move_anchor(monitor)?.then_some(step))
    }

    pub fn learned(&self) -> Learned {
        Learned { precision: self.centre.precision.clone(), factors: self.factors.clone() }
    }

    /// Anchored at what all chains have learned, for the results.
    pub fn with(mut self, learned: Learned, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        self.centre.precision = learned.precision;
        self.expansion = None;
        self.centre.move_anchor(monitor)?;
        Ok(Self { factors: learned.factors, ..self })
    }

    /// For each node, the share of its own latent variance that the others explain.
    pub fn predictability(&self) -> Vec<f64> {
        let root = self.centre.factor.root();
        let share = |(i, precision): (usize, &f64)| 1.0 - (precision * root.column(i).norm_squared()).recip();
        self.centre.own_anchor().diagonal.iter().enumerate().map(share).map(|share| share.max(0.0)).collect()
    }

    /// The signals and coefficients under the centre, with the nodes the way round that the data have them.
    pub fn into_estimate(mut self, data: &'a FitData, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
        let mut centre = self.centre.own_anchor();
        if let Some(turns) = &self.prepared.turns {
            centre.entries.iter_mut().for_each(|(i, j, entry)| *entry *= turns[*i] * turns[*j]);
            self.centre.factor = Arc::new(Factor::new(centre.dense()).ok_or_else(Stopped::singular)?);
            self.factors.turn(turns);
        }
        let marginal = Marginal::new(&centre, &self.centre.factor, &self.factors.as_measured())?;
        let estimate = self.evidence.into_estimate(data, &marginal, monitor)?;
        Ok(Estimate {
            loadings: self.factors.hidden_loadings(),
            has_flat_level: self.factors.has_flat_level(),
            ..estimate
        })
    }
}
