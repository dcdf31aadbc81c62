//! One group's model: the centre `K`, its shared causes, and the expansion of the marginal likelihood around them.

mod causes;
mod evidence;
mod precision;
mod start;

use std::sync::Arc;

pub use self::causes::Level;
use self::causes::{Causes, Marginal};
use self::evidence::Evidence;
use self::precision::Precision;
use super::Params;
use super::sampler::{Expansion, State};
use super::union::Member;
use crate::solver::data::FitData;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::kernels::{Matrix, column_mut};
use crate::solver::method::Estimate;
use crate::solver::method::sites::Sites;
use crate::solver::{Monitor, Stopped, check};

/// The weight, in signals, of the prior on each diagonal entry of a Gaussian model.
const PRIOR_SIGNALS: f64 = 4.0;

/// The same for the other families. It holds a latent variance near 1, which binary and sparse data barely determine.
const SCALE_SIGNALS: f64 = 30.0;

/// In one pass, the precision of no direction may fall or rise by more than these shares.
const MOST_FALL: f64 = 0.3;
const MOST_RISE: f64 = 0.5;

#[derive(Clone)]
pub struct Model<'a> {
    data: &'a FitData<'a>,
    member: &'a Member,
    /// The union's.
    pairs: &'a Pairs,
    evidence: Evidence<'a>,
    causes: Causes,
    centre: Precision,
    /// Of the centre.
    factor: Arc<Factor>,
    /// The sampler's last draw.
    state: Precision,
    /// For each pair, the mean over signals of the product of its nodes' squares.
    fourth_moments: Vec<f64>,
    /// The negative log marginal likelihood of a signal at the last expansion, less a constant.
    pub objective: f64,
}

impl<'a> Model<'a> {
    pub fn new(
        data: &'a FitData,
        member: &'a Member,
        pairs: &'a Pairs,
        params: Params,
        monitor: &dyn Monitor,
    ) -> Result<Self, Stopped> {
        let (sites, moments) = Sites::new(data, monitor)?;
        let moments = moments * (data.divisor() / data.degrees_of_freedom());
        let (evidence, moments) = Evidence::new(data, sites, moments);
        let causes = Causes::new(&moments, params.level, params.hidden_factors)?;
        let centre = start::precision(&moments, &causes, data.degrees_of_freedom(), member, pairs);
        check(monitor)?;
        let factor = Arc::new(Factor::new(centre.own(member, pairs).dense()).ok_or_else(Stopped::singular)?);
        let state = centre.clone();
        Ok(Self {
            data,
            member,
            pairs,
            evidence,
            causes,
            centre,
            factor,
            state,
            fourth_moments: Vec::new(),
            objective: 0.0,
        })
    }

    fn own(&self, precision: &Precision) -> SparseSymmetric {
        precision.own(self.member, self.pairs)
    }

    /// Updates the sites and the shared causes, and expands `log p(K + D) = dof / 2 (tr G D - tr V D V D / 2)`.
    pub fn expand(&mut self, pass: usize, monitor: &dyn Monitor) -> Result<Expansion, Stopped> {
        let dof = self.data.degrees_of_freedom();
        let centre = self.own(&self.centre);
        let marginal = Marginal::new(&centre, &self.factor, &self.causes)?;
        check(monitor)?;
        let signals_moved = self.evidence.signals_moved(pass, &self.causes);
        let moments = self.evidence.moments(&marginal, monitor)?;
        self.objective = moments.objective;
        if signals_moved {
            let fourth = marginal.fourth_moments(&moments.signals, dof, monitor)?;
            let of_pair = |pair| self.member.pair(pair).map_or(0.0, |(i, j)| fourth[(j, i)]);
            self.fourth_moments = self.pairs.iter().map(of_pair).collect();
        }
        let expected = marginal.expected(moments.unknown.as_ref());
        check(monitor)?;
        self.causes.update(&marginal, &expected, &moments.observed, moments.unknown.as_ref());

        let mut gradient = marginal.without_causes(&expected - &*moments.observed);
        let mut information = marginal.without_causes(moments.information.unwrap_or(expected));
        drop((moments.signals, moments.observed, moments.unknown));
        // Rounding must not leave a node that the data cannot see with a negative variance.
        (0..centre.size()).for_each(|i| information[(i, i)] = information[(i, i)].max(1e-12 / centre.diagonal[i]));
        check(monitor)?;
        gradient -= self.own(&self.state.minus(&self.centre)).sandwiched(&information);
        check(monitor)?;
        Ok(self.scaled_expansion(&gradient, information, &centre.diagonal))
    }

    /// The expansion at the sampler's state, in units where the centre's diagonal is 1.
    fn scaled_expansion(&self, gradient: &Matrix, mut information: Matrix, diagonal: &[f64]) -> Expansion {
        let dof = self.data.degrees_of_freedom();
        let gaussian = self.data.family.quadratic();
        let diagonal_prior = if gaussian { PRIOR_SIGNALS } else { SCALE_SIGNALS } / dof;
        let roots: Vec<f64> = diagonal.iter().map(|k| k.sqrt()).collect();
        let variances = information.diagonal();

        let mut pair_slopes = vec![0.0; self.pairs.len()];
        let mut worth = vec![0.0; self.pairs.len()];
        for (e, (i, j)) in self.pairs.iter().enumerate().filter_map(|(e, pair)| Some((e, self.member.pair(pair)?))) {
            pair_slopes[e] = -gradient[(j, i)] * roots[i] * roots[j];
            // A product that varies more than a Gaussian one would, as when two rare nodes meet once, is worth less.
            let excess = self.fourth_moments[e] / (variances[i] * variances[j] + 2.0 * information[(j, i)].powi(2));
            worth[e] = 1.0 / excess.max(1.0);
        }
        let diagonal_slope = |(node, place): (usize, &Option<usize>)| {
            let k = self.centre.diagonal[node];
            let target = if gaussian || place.is_none() { 1.0 } else { k * k.recip().clamp(0.1, 1.0) };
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
            worth,
            dof,
        }
    }

    /// The sampler's last draw, in units where the centre's diagonal is 1.
    pub fn scaled_state(&self) -> State {
        self.state.scaled_by(&self.centre.diagonal, self.pairs)
    }

    /// Keeps the sampler's last draw, and moves the centre toward the `mean` draw by the share `most` or less.
    /// Gives the centre's relative change.
    pub fn advance(&mut self, state: State, mean: State, most: f64, monitor: &dyn Monitor) -> Result<f64, Stopped> {
        self.state = Precision::unscaled(state, &self.centre.diagonal, self.pairs);
        let direction = Precision::unscaled(mean, &self.centre.diagonal, self.pairs).minus(&self.centre);
        let own = self.own(&direction);
        let (lowest, highest) = own.extreme_ratios(&self.factor).ok_or_else(Stopped::singular)?;
        let mut length = most.min(MOST_FALL / (-lowest).max(1e-12)).min(MOST_RISE / highest.max(1e-12));
        // The bound keeps the centre positive definite, but it rests on estimates.
        for _ in 0..10 {
            check(monitor)?;
            let moved = self.centre.plus(length, &direction);
            let own_moved = self.own(&moved);
            if let Some(factor) = Factor::new(own_moved.dense()) {
                self.centre = moved;
                self.factor = Arc::new(factor);
                return Ok(length * own.norm(&own_moved.diagonal) / own_moved.norm(&own_moved.diagonal));
            }
            length /= 4.0;
        }
        Ok(0.0)
    }

    /// With the mean of two chains' centres and shared causes.
    pub fn pooled_with(self, other: Self) -> Self {
        let centre = self.centre.plus(0.5, &other.centre.minus(&self.centre));
        Self { centre, causes: self.causes.pooled_with(&other.causes), ..self }
    }

    /// The signals and coefficients under the centre.
    pub fn into_estimate(self, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
        let centre = self.own(&self.centre);
        let factor = Factor::new(centre.dense()).ok_or_else(Stopped::singular)?;
        let marginal = Marginal::new(&centre, &factor, &self.causes)?;
        let estimate = self.evidence.into_estimate(&marginal, monitor)?;
        Ok(Estimate { loadings: self.causes.loadings(), ..estimate })
    }
}
